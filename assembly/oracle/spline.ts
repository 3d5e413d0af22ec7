import { Order } from "../codes";
import { clamp, lanes, madd } from "../linalg/vector";
import { Weights } from "../prox/convex";
import { Query, Term } from "./term";

/**
 * Σ w_j q(x_j), where q is even, q(0) = 0, and q'' is 1 for `from` ≤ |t| < `to` and 0 elsewhere.
 * With (0, ∞) it is the squared l2 term. With w < 0 it is the concave part of MCP or SCAD.
 */
export class Spline extends Term {
  constructor(
    private readonly w: Weights,
    private readonly from: f64,
    private readonly to: f64,
  ) {
    super();
  }

  add(query: Query): void {
    const point = query.point;
    const n = this.w.length;
    const w = this.w.values;
    const x = point.x.from(this.w.start);
    const gradient = query.gradient(this.w.row, this.w.start);
    const hasGradient = point.order > Order.Values;
    const from = f64x2.splat(this.from);
    const width = f64x2.splat(this.to - this.from);
    const zero = f64x2.splat(0);
    const minusHalf = f64x2.splat(-0.5);
    let total = zero;
    for (let j = 0; j + 1 < n; j += 2) {
      const size = f64x2.abs(x.pair(j));
      const beyond = f64x2.sub(size, from);
      const slope = f64x2.pmin(f64x2.pmax(beyond, zero), width);
      const weighted = f64x2.mul(w.pair(j), slope);
      total = madd(total, weighted, madd(beyond, minusHalf, slope));
      const signed = v128.xor(weighted, v128.xor(size, x.pair(j)));
      if (hasGradient) gradient.setPair(j, f64x2.add(gradient.pair(j), signed));
    }
    point.own[this.w.row] += lanes(total);
    if (n & 1) {
      const beyond = abs(x[n - 1]) - this.from;
      const slope = clamp(beyond, 0, this.to - this.from);
      point.own[this.w.row] += w[n - 1] * slope * (beyond - slope / 2);
      if (hasGradient) gradient[n - 1] += w[n - 1] * copysign(slope, x[n - 1]);
    }
    if (point.order < Order.Hessian) return;
    const diagonal = query.hessian.diagonal.from(this.w.start);
    const weight = query.hessian.weights[this.w.row];
    for (let j = 0; j < n; j++) {
      if (abs(x[j]) >= this.from && abs(x[j]) < this.to) diagonal[j] += weight * w[j];
    }
  }
}
