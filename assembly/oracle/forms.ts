// Dense linear and quadratic forms, on the variables from `start` on.
import { Order } from "../codes";
import { allocate, Vec, zeros } from "../memory";
import { addSymmetric } from "../linalg/dense";
import { accumulate, dot, fill } from "../linalg/vector";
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

const TILE = 32;

/** The lower triangle of (Q + Qᵀ) / 2, packed by rows: half the memory, and half the reading. */
export function packSymmetric(Q: Vec, n: i32): Vec {
  const packed = changetype<Vec>(allocate(4 * (n as f64) * ((n + 1) as f64)));
  for (let top = 0; top < n; top += TILE) {
    for (let left = 0; left <= top; left += TILE) {
      for (let i = top; i < min(top + TILE, n); i++) {
        const row = packed.from((i * (i + 1)) >> 1);
        const across = Q.from(i * n);
        let down = Q.from(left * n + i);
        for (let j = left, end = min(left + TILE, i + 1); j < end; j++, down = down.from(n)) {
          row[j] = 0.5 * across[j] + 0.5 * down[0];
        }
      }
    }
  }
  return packed;
}

/** weight · xᵀQx / 2 */
export class Quadratic extends Term {
  private readonly product: Vec;

  constructor(
    private readonly row: i32,
    private readonly start: i32,
    private readonly n: i32,
    private readonly packed: Vec,
    private readonly weight: f64,
  ) {
    super();
    this.product = zeros(n);
  }

  add(query: Query): void {
    const point = query.point;
    const x = point.x.from(this.start);
    fill(this.product, 0, this.n);
    addSymmetric(this.product, this.packed, x, this.n);
    point.own[this.row] += (this.weight * dot(this.product, x, this.n)) / 2;
    if (point.order == Order.Values) return;
    accumulate(query.gradient(this.row, this.start), this.weight, this.product, this.n);
    if (point.order == Order.Gradients) return;
    const H = query.hessian;
    const weight = this.weight * H.weights[this.row];
    for (let i = 0; i < this.n; i++) {
      const row = H.dense.from((this.start + i) * H.n + this.start);
      accumulate(row, weight, this.packed.from((i * (i + 1)) >> 1), i + 1);
    }
  }
}
