import { Care, Order, Signal } from "../codes";
import { Coroutine } from "../coroutine";
import { ints, Ints, Vec, zeros } from "../memory";
import { Pattern } from "../linalg/pattern";
import { allFinite, blend, clamp, copy, fill } from "../linalg/vector";
import { Convex } from "../prox/convex";
import { Geometry } from "../prox/geometry";
import { Data } from "./data/data";
import { Differences } from "./differences";
import { Point, Query, Term } from "./term";

/** Work between pauses, in the units of `Problem.cost`: about a millisecond. */
const SLICE: f64 = 2e6;

/** About 1 / ε^⅓: a well-chosen central difference takes this many steps to cross the length that it resolves. */
const LENGTH_PER_STEP: f64 = 1e6;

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
  /** Present if the host takes finite differences. */
  differences: Differences | null = null;
  /** Functions that count as flat and satisfied, while a feasible point is sought. */
  private readonly isIgnored: Ints;
  @host ignoresAny: bool = false;
  /** Keeps the host's gradients while the Hessian is computed anew. */
  private spare: Vec = changetype<Vec>(0);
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
    this.isIgnored = ints(pattern.rows);
    this.geometry = new Geometry(convex);
    this.query = new Query(pattern, first);
  }

  newPoint(): Point {
    return new Point(this.n, this.pattern);
  }

  /** Evaluates all functions at point.x, from one sample if `sampled`. False if something is not finite. */
  @host evaluate(point: Point, order: Order, sampled: bool = false): bool {
    this.requestValues(point, order, sampled);
    if (this.isHosted && order > Order.Values && this.complete(point, Order.Values))
      this.coroutine.suspend(Signal.Gradients);
    return this.complete(point, point.order);
  }

  /** The same, but the host's gradients, which may be dear, wait for `differentiate`. */
  evaluateValues(point: Point, order: Order): bool {
    this.requestValues(point, order, false);
    return this.complete(point, point.order);
  }

  /** Brings the point that `evaluateValues` took last up to `order`. */
  differentiate(point: Point, order: Order): bool {
    if (point.order < order) this.compute(point, order, false);
    if (this.isHosted) this.coroutine.suspend(Signal.Gradients);
    const isDefined = this.complete(point, point.order);
    if (this.isHosted && isDefined && point.order == Order.Hessian) this.coroutine.suspend(Signal.Hessian);
    return isDefined;
  }

  /** Takes the point's finite differences again, with the care that a verdict needs. */
  recalibrate(point: Point, y: Vec): bool {
    const differences = this.differences as Differences;
    for (let i = 1; i <= this.m; i++)
      differences.isSlack[i] = f64(
        y[i] == 0 && this.lower[i] < point.values[i] && point.values[i] < this.upper[i],
      );
    differences.care = Care.Utmost;
    const isDefined = this.evaluate(point, Order.Gradients);
    differences.care = Care.Usual;
    return isDefined;
  }

  takeDifferences(care: Care): void {
    const differences = this.differences;
    if (differences) differences.care = care;
  }

  @host useDifferences(): Differences {
    return (this.differences = new Differences(this.n, this.pattern));
  }

  /** The distance over which finite differences have found the functions to bend in x_j, or Infinity. */
  bendingLength(j: i32): f64 {
    const differences = this.differences;
    return differences ? differences.steps[j] * LENGTH_PER_STEP : Infinity;
  }

  /** The measured noise of function i, where that is more than rounding. */
  noise(i: i32): f64 {
    const differences = this.differences;
    return differences ? differences.noise[i] : 0;
  }

  /** Ignores the objective, and each constraint that is not finite at this point. */
  ignoreAllButConstraints(point: Point): void {
    const pattern = this.pattern;
    for (let i = 0; i <= this.m; i++) {
      const isKept =
        i > 0 &&
        isFinite(point.values[i]) &&
        allFinite(point.jacobian.from(pattern.starts[i]), pattern.count(i));
      this.isIgnored[i] = i32(!isKept);
    }
    this.ignoresAny = true;
  }

  ignoreNone(): void {
    for (let i = 0; i <= this.m; i++) this.isIgnored[i] = 0;
    this.ignoresAny = false;
  }

  private flattenIgnored(point: Point): void {
    for (let i = 0; i <= this.m; i++) {
      if (!this.isIgnored[i]) continue;
      point.own[i] = clamp(0, this.lower[i], this.upper[i]);
      point.hosted[i] = point.conditioning[i] = 0;
      fill(point.jacobian.from(this.pattern.starts[i]), 0, this.pattern.count(i));
    }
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

  /** Counts work other than evaluations, in the same units. */
  spend(work: f64): void {
    this.work += work;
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
    if (order > Order.Values) {
      fill(point.jacobian, 0, this.pattern.size);
      fill(point.conditioning, 0, this.m + 1);
    }
    if (order == Order.Hessian) query.hessian.clear();
    if (order == Order.Hessian && this.isIgnored[0]) query.hessian.weights[0] = 0;
    this.data.add(query, this.coroutine);
    for (let k = 0; k < this.terms.length; k++) this.terms[k].add(query);
  }

  /** Brings the Hessian to a point, weighed by y, unless it is there already. */
  @host updateHessian(point: Point, y: Vec, isGaussNewton: bool): void {
    const weights = this.query.hessian.weights;
    let isCurrent =
      this.query.point == point &&
      point.order == Order.Hessian &&
      this.query.hessian.isGaussNewton == isGaussNewton;
    this.query.hessian.isGaussNewton = isGaussNewton;
    for (let i = 0; i <= this.m; i++) {
      if (weights[i] != y[i]) isCurrent = false;
      weights[i] = y[i];
    }
    if (isCurrent) return;
    const size = this.isHosted ? this.pattern.size : 0;
    if (size > 0 && changetype<usize>(this.spare) == 0) this.spare = zeros(size);
    copy(this.spare, point.jacobian, size);
    this.compute(point, Order.Hessian, false);
    copy(point.jacobian, this.spare, size);
    if (this.isHosted) this.coroutine.suspend(Signal.Hessian);
  }

  /** Sums the parts. False if a value or a gradient is not finite. */
  private complete(point: Point, order: Order): bool {
    if (this.ignoresAny) this.flattenIgnored(point);
    blend(point.values, 1, point.own, 1, point.hosted, this.m + 1);
    this.convex.addValues(point.values, 1, point.x);
    return (
      allFinite(point.values, this.m + 1) &&
      allFinite(point.x, this.n) &&
      (order == Order.Values || allFinite(point.jacobian, this.pattern.size))
    );
  }

  /** How far `value` is outside the limits of function i. */
  /** In lanes, which need no branch on the sign of an equality's error. */
  violation(i: i32, value: f64): f64 {
    const both = f64x2.splat(value);
    const above = f64x2.pmax(f64x2.splat(0), f64x2.sub(both, this.upper.splat(i)));
    return f64x2.extract_lane(f64x2.pmax(above, f64x2.sub(this.lower.splat(i), both)), 0);
  }

  totalViolation(values: Vec): f64 {
    let total: f64 = 0;
    for (let i = 1; i <= this.m; i++) total += this.violation(i, values[i]);
    return total;
  }

  /** out = Σ_i y_i ∇c_i, over the smooth parts; y[0] weighs the objective. */
  lagrangianGradient(out: Vec, point: Point, y: Vec): void {
    fill(out, 0, this.n);
    this.pattern.addRows(out, y, point.jacobian);
  }
}
