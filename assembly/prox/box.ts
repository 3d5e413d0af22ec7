// The prox step (2.5) for a box with l1 and squared l2 terms, in a diagonal geometry:
//   argmin  g·(u - x) + Σ d_j (u_j - x_j)² / 2 + Σ λ_j |u_j|   over lower ≤ u ≤ upper.
// A squared l2 term is exact here: its gradient is part of g and its curvature part of d.
import { Vec } from "../memory";
import { clamp } from "../linalg/vector";

export function softThreshold(v: f64, threshold: f64): f64 {
  return v - clamp(v, -threshold, threshold);
}

/** `step` holds 1 / d_j. */
export function proxBox(out: Vec, x: Vec, g: Vec, step: Vec, l1: Vec, lower: Vec, upper: Vec, n: i32): void {
  for (let j = 0; j + 1 < n; j += 2) {
    const t = step.pair(j);
    const v = f64x2.sub(x.pair(j), f64x2.mul(t, g.pair(j)));
    const threshold = f64x2.mul(t, l1.pair(j));
    const shrunk = f64x2.sub(v, f64x2.pmin(f64x2.pmax(v, f64x2.neg(threshold)), threshold));
    out.setPair(j, f64x2.pmin(f64x2.pmax(shrunk, lower.pair(j)), upper.pair(j)));
  }
  if (n & 1) {
    const j = n - 1;
    out[j] = clamp(softThreshold(x[j] - step[j] * g[j], step[j] * l1[j]), lower[j], upper[j]);
  }
}

/** -∂u_j / ∂g_j at the prox point u: the step, or 0 where a bound or a kink holds u_j. */
export function slopesOfBox(out: Vec, u: Vec, step: Vec, l1: Vec, lower: Vec, upper: Vec, n: i32): void {
  const zero = f64x2.splat(0);
  for (let j = 0; j + 1 < n; j += 2) {
    const inside = v128.and(f64x2.gt(u.pair(j), lower.pair(j)), f64x2.lt(u.pair(j), upper.pair(j)));
    const smooth = v128.or(f64x2.ne(u.pair(j), zero), f64x2.eq(l1.pair(j), zero));
    out.setPair(j, v128.and(step.pair(j), v128.and(inside, smooth)));
  }
  if (n & 1) {
    const j = n - 1;
    out[j] = u[j] > lower[j] && u[j] < upper[j] && (u[j] != 0 || l1[j] == 0) ? step[j] : 0;
  }
}
