import { Order } from "../codes";
import { Ints, ints, Vec, zeros } from "../memory";
import { Pattern } from "../linalg/pattern";
import { accumulate, copy, fill, multiply } from "../linalg/vector";
import { Random } from "../math/random";

/** The functions at x. Row 0 is the objective, and rows 1 to m are the constraints. */
@final
export class Point {
  @host readonly x: Vec;
  /** The smooth parts that the module computes. */
  readonly own: Vec;
  /** The parts that the host computes. */
  @host readonly hosted: Vec;
  /** The sum of both, and of the simple convex terms. */
  @host readonly values: Vec;
  /** Gradients of the smooth parts, in the problem's pattern. The host adds its own. */
  @host readonly jacobian: Vec;
  /** Σ |v ∂c/∂v| over a formula's intermediate values v: its rounding error, over the unit roundoff. Comes with gradients. */
  @host readonly conditioning: Vec;
  @host order: Order = Order.Values;

  constructor(
    private readonly n: i32,
    private readonly pattern: Pattern,
  ) {
    this.x = zeros(n);
    this.own = zeros(pattern.rows);
    this.hosted = zeros(pattern.rows);
    this.values = zeros(pattern.rows);
    this.conditioning = zeros(pattern.rows);
    this.jacobian = zeros(pattern.size);
  }

  copyFrom(other: Point): void {
    copy(this.x, other.x, this.n);
    copy(this.own, other.own, this.pattern.rows);
    copy(this.hosted, other.hosted, this.pattern.rows);
    copy(this.values, other.values, this.pattern.rows);
    copy(this.jacobian, other.jacobian, this.pattern.size);
    copy(this.conditioning, other.conditioning, this.pattern.rows);
    this.order = other.order;
  }
}

/** Σ_i weights_i ∇²c_i: a diagonal, plus entries below it, plus a dense lower triangle. */
@final
export class Hessian {
  @host readonly weights: Vec;
  @host readonly diagonal: Vec;
  /** n × n, if `isDense`. */
  readonly dense: Vec;
  /** Whether the objective is a sum of squares. */
  isLeastSquares: bool = false;
  /** Whether to leave out its residuals' own curvature, and to count that of each row of data as positive. */
  isGaussNewton: bool = false;
  count: i32 = 0;
  rows: Ints = ints(0);
  columns: Ints = ints(0);
  @host entries: Vec = zeros(0);

  constructor(
    readonly n: i32,
    functions: i32,
    readonly isDense: bool,
  ) {
    this.weights = zeros(functions);
    this.diagonal = zeros(n);
    this.dense = zeros(isDense ? n : 0, n);
  }

  clear(): void {
    fill(this.diagonal, 0, this.n);
    fill(this.entries, 0, this.count);
    if (this.isDense) fill(this.dense, 0, this.n * this.n);
  }

  /** Adds to entries (i, j) and (j, i) of the dense part; twice over if i = j. */
  addPair(i: i32, j: i32, value: f64): void {
    this.dense[max(i, j) * this.n + min(i, j)] += i == j ? 2 * value : value;
  }

  /** Writes the lower triangle to an n × n array. */
  expand(out: Vec): void {
    const n = this.n;
    if (this.isDense) copy(out, this.dense, n * n);
    else fill(out, 0, n * n);
    for (let j = 0; j < n; j++) out[j * n + j] += this.diagonal[j];
    for (let e = 0; e < this.count; e++) out[this.rows[e] * n + this.columns[e]] += this.entries[e];
  }

  /** out = H v */
  @host times(out: Vec, v: Vec): void {
    multiply(out, this.diagonal, v, this.n);
    for (let e = 0; e < this.count; e++) {
      out[this.rows[e]] += this.entries[e] * v[this.columns[e]];
      out[this.columns[e]] += this.entries[e] * v[this.rows[e]];
    }
    for (let i = 0; i < this.n && this.isDense; i++) {
      const row = this.dense.from(i * this.n);
      accumulate(out, v[i], row, i);
      for (let j = 0; j <= i; j++) out[i] += row[j] * v[j];
    }
  }
}

/** What an evaluation is asked for. */
@final
export class Query {
  /** The point that is being evaluated. */
  @host point: Point;
  /** Whether sampled terms draw a mini-batch; otherwise they take all their rows. */
  @host sampled: bool = false;
  /** What the host's prox operator is to move in place, and its step. */
  @host proxPoint: Vec = changetype<Vec>(0);
  @host proxStep: f64 = 0;
  @host hessian: Hessian;
  readonly random: Random = new Random(0);

  constructor(
    readonly pattern: Pattern,
    point: Point,
  ) {
    this.point = point;
    this.hessian = new Hessian(0, 0, false);
  }

  /** Where the derivatives of function `row` start, for the variables from `start` on. */
  gradient(row: i32, start: i32): Vec {
    return this.point.jacobian.from(this.pattern.find(row, start));
  }
}

/** A smooth part of one or more functions. */
export abstract class Term {
  /** Adds values, and derivatives up to the point's order. */
  abstract add(query: Query): void;
}
