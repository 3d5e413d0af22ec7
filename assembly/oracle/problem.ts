import { Order, Signal } from "../codes";
import { Coroutine } from "../coroutine";
import { Vec, zeros } from "../memory";
import { Pattern } from "../linalg/pattern";
import { allFinite, blend, fill, larger } from "../linalg/vector";
import { Convex } from "../prox/convex";
import { Geometry } from "../prox/geometry";
import { Data } from "./data/data";
import { Point, Query, Term } from "./term";

/** Work between pauses, in the units of `Problem.cost`: about a millisecond. */
const SLICE: f64 = 2e6;

/** minimise c_0(x) subject to lower_i ≤ c_i(x) ≤ upper_i for i = 1 … m, and x in X. */
@final
export class Problem {
  readonly m: i32;
  @host readonly convex: Convex;
  readonly terms: Term[] = [];
  @host readonly data: Data = new Data();
  readonly geometry: Geometry;
  @host readonly query: Query;
  @host readonly coroutine: Coroutine = new Coroutine();
  /** Whether the host computes a part of some function. */
  isHosted: bool = false;
  /** The cost of one evaluation, in rough multiplications. */
  cost: f64 = 0;
  /** Points evaluated so far. */
  @host evaluations: f64 = 0;
  /** Whether any gradient is sampled, and whether any constraint's value is. */
  hasSampledGradients: bool = false;
  hasSampledValues: bool = false;
  /** False if a formula or a loss has a kink. */
  isSmooth: bool = true;
  /** The host's last step of a finite difference in each variable, or 0. */
  @host readonly differenceSteps: Vec;
  /** Work since the last pause. */
  private work: f64 = 0;

  constructor(
    readonly n: i32,
    convex: Convex,
    readonly pattern: Pattern,
    /** The limits of each function; row 0 has none. */
    readonly lower: Vec,
    readonly upper: Vec,
    first: Point,
  ) {
    this.m = pattern.rows - 1;
    this.convex = convex;
    this.differenceSteps = zeros(n);
    this.geometry = new Geometry(convex);
    this.query = new Query(pattern, first);
  }

  newPoint(): Point {
    return new Point(this.n, this.pattern);
  }

  /** Evaluates all functions at point.x, from one sample if `sampled`. False if something is not finite. */
  @host evaluate(point: Point, order: Order, sampled: bool = false): bool {
    this.requestValues(point, order, sampled);
    if (this.isHosted && order > Order.Values) this.coroutine.suspend(Signal.Gradients);
    return this.complete(point);
  }

  /** The same, but the host's gradients, which may be dear, wait for `differentiate`. */
  evaluateValues(point: Point, order: Order): bool {
    this.requestValues(point, order, false);
    return this.complete(point);
  }

  /** Brings the point that `evaluateValues` took last up to `order`. */
  differentiate(point: Point, order: Order): bool {
    if (point.order < order) this.compute(point, order, false);
    if (this.isHosted) this.coroutine.suspend(Signal.Gradients);
    return this.complete(point);
  }

  private requestValues(point: Point, order: Order, sampled: bool): void {
    this.evaluations++;
    this.work += this.cost;
    fill(point.hosted, 0, this.m + 1);
    this.compute(point, order, sampled);
    if (this.isHosted) this.coroutine.suspend(Signal.Values);
  }

  /** Counts the points that the host has evaluated on its own, for finite differences or a mean of samples. */
  @host count(points: f64): void {
    this.evaluations += points;
  }

  /** Lets the host look at its clock, if a slice of work has been done since it last could. */
  pause(): void {
    if (this.work < SLICE) return;
    this.work = 0;
    this.coroutine.suspend(Signal.Paused);
  }

  /** The prox step (2.5), which the host finishes if h is its own. */
  prox(out: Vec, x: Vec, g: Vec, step: Vec, bregman: bool): void {
    this.convex.prox(out, x, g, step, bregman);
    if (this.convex.hosted) this.applyHostProx(out, step[0]);
  }

  applyHostProx(x: Vec, step: f64): void {
    this.query.proxPoint = x;
    this.query.proxStep = step;
    this.coroutine.suspend(Signal.Prox);
  }

  /** The module's own parts. */
  private compute(point: Point, order: Order, sampled: bool): void {
    const query = this.query;
    query.point = point;
    query.sampled = sampled;
    point.order = order;
    fill(point.own, 0, this.m + 1);
    if (order > Order.Values) fill(point.jacobian, 0, this.pattern.size);
    if (order == Order.Hessian) query.hessian.clear();
    this.data.add(query);
    for (let k = 0; k < this.terms.length; k++) this.terms[k].add(query);
  }

  /** Brings the Hessian to a point, weighed by y, unless it is there already. */
  @host updateHessian(point: Point, y: Vec): void {
    const weights = this.query.hessian.weights;
    let isCurrent = this.query.point == point && point.order == Order.Hessian;
    for (let i = 0; i <= this.m; i++) {
      if (weights[i] != y[i]) isCurrent = false;
      weights[i] = y[i];
    }
    if (!isCurrent) this.compute(point, Order.Hessian, false);
  }

  /** Sums the parts. False if a value or a gradient is not finite. */
  private complete(point: Point): bool {
    blend(point.values, 1, point.own, 1, point.hosted, this.m + 1);
    this.convex.addValues(point.values, 1, point.x);
    point.isFinite =
      allFinite(point.values, this.m + 1) &&
      allFinite(point.x, this.n) &&
      (point.order == Order.Values || allFinite(point.jacobian, this.pattern.size));
    return point.isFinite;
  }

  /** How far `value` is outside the limits of function i. */
  @inline violation(i: i32, value: f64): f64 {
    return larger(larger(0, value - this.upper[i]), this.lower[i] - value);
  }

  /** out = Σ_i y_i ∇c_i, over the smooth parts; y[0] weighs the objective. */
  lagrangianGradient(out: Vec, point: Point, y: Vec): void {
    fill(out, 0, this.n);
    this.pattern.addRows(out, y, point.jacobian);
  }
}
