// sin(k π/2 + r) is ±sin r or ±cos r, by k modulo 4. For |r| ≤ π/4, eight terms of each series are enough.
import { Vec } from "../memory";
import { madd } from "../linalg/vector";

/** Beyond this the three parts of π/2 are too short, and a number goes the scalar way. */
const LARGEST: f64 = 1e5;

// prettier-ignore
const CONSTANTS = memory.data<f64>([
  // 2/π, and 1.5 · 2^52: adding that rounds to an integer, left in the low bits.
  0.6366197723675814, 6755399441055744.0,
  // -π/2 in three parts, the first two with trailing zeros so that their multiples are exact.
  -1.5707963267341256, -6.077100506303966e-11, -2.0222662487959506e-21,
  1, LARGEST,
  -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800.0,
  -1.0 / 1307674368000.0, 1.0 / 355687428096000.0,
  -1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600,
  -1.0 / 87178291200.0, 1.0 / 20922789888000.0,
]);

class Series {
  /** c₀ + c₁ z + … + c₇ z⁷, in pairs of terms so that fewer products wait for each other. */
  @inline static at(c: Vec, z: v128, square: v128): v128 {
    let total = madd(c.splat(6), z, c.splat(7));
    total = madd(madd(c.splat(4), z, c.splat(5)), square, total);
    total = madd(madd(c.splat(2), z, c.splat(3)), square, total);
    return madd(c.splat(0), z, madd(c.splat(1), z, total));
  }
}

/**
 * out = sin(x) and ahead = cos(x), within 2 ulp, for an even n. With `isCosine` both are a quarter turn further.
 * Neither array is `x`. Pass `out` twice to do without `ahead`.
 */
export function vectorSine(out: Vec, ahead: Vec, x: Vec, n: i32, isCosine: bool): void {
  const c = changetype<Vec>(CONSTANTS);
  const shift = i64x2.splat(i64(isCosine));
  let ordinary = i64x2.splat(-1);
  for (let i = 0; i < n; i += 2) {
    const t = x.pair(i);
    ordinary = v128.and(ordinary, f64x2.lt(f64x2.abs(t), c.splat(6)));
    const biased = madd(c.splat(1), t, c.splat(0));
    const k = f64x2.sub(biased, c.splat(1));
    const exact = madd(t, k, c.splat(2));
    const middle = f64x2.mul(k, c.splat(3));
    const rounded = f64x2.add(exact, middle);
    const lost = f64x2.add(f64x2.sub(exact, rounded), middle);
    const r = f64x2.add(rounded, madd(lost, k, c.splat(4)));
    const z = f64x2.mul(r, r);
    const square = f64x2.mul(z, z);
    const sine = madd(r, f64x2.mul(r, z), Series.at(c.from(7), z, square));
    const cosine = madd(c.splat(5), z, Series.at(c.from(15), z, square));
    const quadrant = i64x2.add(biased, shift);
    const isOdd = i64x2.neg(i64x2.shr_u(i64x2.shl(quadrant, 63), 63));
    const sign = i64x2.shl(i64x2.shr_u(quadrant, 1), 63);
    // A quarter turn takes (sin, cos) to (cos, -sin).
    ahead.setPair(i, v128.xor(v128.bitselect(f64x2.neg(sine), cosine, isOdd), sign));
    out.setPair(i, v128.xor(v128.bitselect(cosine, sine, isOdd), sign));
  }
  if (i64x2.all_true(ordinary)) return;
  for (let i = 0; i < n; i++) {
    if (abs(x[i]) < LARGEST) continue;
    ahead[i] = isCosine ? -Math.sin(x[i]) : Math.cos(x[i]);
    out[i] = isCosine ? Math.cos(x[i]) : Math.sin(x[i]);
  }
}
