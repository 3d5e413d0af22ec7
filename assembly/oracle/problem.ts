import { Order } from "../codes";
import { Vec } from "../memory";
import { Pattern } from "../linalg/pattern";
import { allFinite, blend, fill, larger } from "../linalg/vector";
import { Convex } from "../prox/convex";
import { Geometry } from "../prox/geometry";
import { Data } from "./data/data";
import { Point, Query, Term } from "./term";

/** minimise c_0(x) subject to lower_i ≤ c_i(x) ≤ upper_i for i = 1 … m, and x in X. */
@final
export class Problem {
  readonly m: i32;
  readonly terms: Term[] = [];
  readonly data: Data = new Data();
  readonly geometry: Geometry;
  readonly query: Query;
  /** Whether the host computes a part of some function. */
  isHosted: bool = false;
  /** The cost of one evaluation, in rough multiplications. */
  cost: f64 = 0;
  /** Points evaluated so far. */
  evaluations: f64 = 0;

  constructor(
    readonly n: i32,
    readonly convex: Convex,
    readonly pattern: Pattern,
    /** The limits of each function; row 0 has none. */
    readonly lower: Vec,
    readonly upper: Vec,
    first: Point,
  ) {
    this.m = pattern.rows - 1;
    this.geometry = new Geometry(convex);
    this.query = new Query(pattern, first);
  }

  newPoint(): Point {
    return new Point(this.n, this.pattern);
  }

  /** Computes the module's parts at point.x. The host then adds its own, and `complete` follows. */
  evaluate(point: Point, order: Order, sampled: bool): void {
    this.evaluations++;
    fill(point.hosted, 0, this.m + 1);
    this.refine(point, order, sampled);
  }

  /** The same, at a point whose values are known: the host need only add its gradients. */
  refine(point: Point, order: Order, sampled: bool): void {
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
  updateHessian(point: Point, y: Vec): void {
    const weights = this.query.hessian.weights;
    let isCurrent = this.query.point == point && point.order == Order.Hessian;
    for (let i = 0; i <= this.m; i++) {
      if (weights[i] != y[i]) isCurrent = false;
      weights[i] = y[i];
    }
    if (!isCurrent) this.refine(point, Order.Hessian, false);
  }

  /** Sums the parts of the last point evaluated. False if a value or a gradient is not finite. */
  complete(): bool {
    const point = this.query.point;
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
