// Lines 3 and 4 of Algorithm 4.
import { Vec } from "../memory";
import { blend, lanes, larger, madd, scale } from "../linalg/vector";

/** s = (1 + θ) F - θ F₋: constraint extrapolation. */
export function extrapolate(s: Vec, F: Vec, previous: Vec, theta: f64, m: i32): void {
  blend(s, 1 + theta, F, -theta, previous, m);
}

/**
 * Projects y + s / τ on {y ≥ floor, ‖y‖₂ ≤ B}. A floor is 0, or -∞ for a free sign.
 * Returns the norm before the ball cut it, so a result above B means that the bound binds.
 */
export function projectDual(out: Vec, y: Vec, s: Vec, tau: f64, floor: Vec, B: f64, m: i32): f64 {
  const step = f64x2.splat(1 / tau);
  let squares = f64x2.splat(0);
  for (let i = 0; i + 1 < m; i += 2) {
    const moved = f64x2.pmax(madd(y.pair(i), step, s.pair(i)), floor.pair(i));
    out.setPair(i, moved);
    squares = madd(squares, moved, moved);
  }
  let last: f64 = 0;
  if (m & 1) {
    last = larger(y[m - 1] + (1 / tau) * s[m - 1], floor[m - 1]);
    out[m - 1] = last;
  }
  const norm = sqrt(lanes(squares) + last * last);
  if (norm > B) scale(out, B / norm, out, m);
  return norm;
}
