// Dense linear and quadratic forms, on the variables from `start` on.
import { Order } from "../codes";
import { Vec, zeros } from "../memory";
import { addSymmetric, padded, symmetricEntry } from "../linalg/symmetric";
import { accumulate, copy, dot, fill } from "../linalg/vector";
import { Weights } from "../prox/convex";
import { Query, Term } from "./term";

/** w · x */
export class Linear extends Term {
  constructor(private readonly w: Weights) {
    super();
  }

  add(query: Query): void {
    const w = this.w;
    query.point.own[w.row] += dot(w.values, query.point.x.from(w.start), w.length);
    if (query.point.order > Order.Values) accumulate(query.gradient(w.row, w.start), 1, w.values, w.length);
  }
}

/** The part of weight · xᵀQx / 2 that comes from a strip of the rows of Q's lower triangle. */
@final
export class Quadratic {
  private readonly x: Vec;
  private readonly product: Vec;

  constructor(
    private readonly row: i32,
    private readonly start: i32,
    private readonly n: i32,
    private readonly packed: Vec,
    private readonly weight: f64,
    /** The strip's limits, which are multiples of 4. */
    private readonly from: i32,
    private readonly to: i32,
  ) {
    this.x = zeros(padded(n));
    this.product = zeros(padded(n));
  }

  /** The heavy part, which any thread may do. */
  multiply(x: Vec): void {
    copy(this.x, x.from(this.start), this.n);
    fill(this.product, 0, padded(this.n));
    addSymmetric(this.product, this.packed, this.x, this.from, this.to);
  }

  add(query: Query): void {
    const point = query.point;
    point.own[this.row] += (this.weight * dot(this.product, this.x, this.n)) / 2;
    if (point.order == Order.Values) return;
    accumulate(query.gradient(this.row, this.start), this.weight, this.product, this.n);
    if (point.order == Order.Gradients) return;
    const H = query.hessian;
    const weight = this.weight * H.weights[this.row];
    for (let i = this.from; i < min(this.to, this.n); i++) {
      const row = H.dense.from((this.start + i) * H.n + this.start);
      for (let j = 0; j <= i; j++) row[j] += weight * symmetricEntry(this.packed, i, j);
    }
  }
}
