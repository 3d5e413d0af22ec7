// exp(x) = 2^k · 2^(j / 512) · exp(r), with the middle factor from a table and |r| ≤ log(2) / 1024.
import { Vec } from "../memory";
import { madd } from "../linalg/vector";

// V8 rebuilds a literal v128 at each use; a load from a table is quicker.
// prettier-ignore
const CONSTANTS = memory.data<f64>([
  -746, 710, 512 * 1.4426950408889634,
  // Adding 1.5 · 2^52 rounds to an integer, left in the low bits; 2046 is twice the exponent bias.
  6755399441055744.0 + 2046.0 * 512,
  // -log 2 in two parts, the first with trailing zeros so that its multiples are exact.
  -0.6931471803691238 / 512, -1.9082149292705877e-10 / 512,
  1.0 / 2, 1.0 / 6, 1.0 / 24,
  // The same for -x, with the last argument whose result is far from subnormal.
  700, -512 * 1.4426950408889634, 0.6931471803691238 / 512, 1.9082149292705877e-10 / 512, -1.0 / 6,
  6755399441055744.0 + 1023.0 * 512,
]);

const POWERS = memory.data(8 * 512, 16);
for (let j = 0; j < 512; j++) store<f64>(POWERS + 8 * j, Math.pow(2, f64(j) / 512));

/** out = exp(x), within 2 ulp, for an even n. Overflow, subnormals and NaN are as in `Math.exp`. */
export function vectorExp(out: Vec, x: Vec, n: i32): void {
  const c = changetype<Vec>(CONSTANTS);
  const magic = c.splat(3);
  for (; n > 0; n -= 2, x = x.from(2), out = out.from(2)) {
    const t = f64x2.pmin(f64x2.pmax(x.pair(0), c.splat(0)), c.splat(1));
    const biased = madd(magic, t, c.splat(2));
    const steps = f64x2.sub(biased, magic);
    const r = madd(madd(t, steps, c.splat(4)), steps, c.splat(5));
    const square = f64x2.mul(r, r);
    const series = madd(r, square, madd(madd(c.splat(6), r, c.splat(7)), square, c.splat(8)));
    const low = v128.load64_zero((i32x4.extract_lane(biased, 0) & 511) << 3, POWERS);
    const power = v128.load64_lane((i32x4.extract_lane(biased, 2) & 511) << 3, low, 1, POWERS);
    // 2^k in two factors, so that the product overflows and underflows as it should.
    const half = i64x2.shr_u(biased, 10);
    const first = i64x2.shl(half, 52);
    const second = i64x2.shl(i64x2.sub(i64x2.shr_u(biased, 9), half), 52);
    const scaled = f64x2.mul(power, first);
    out.setPair(0, f64x2.mul(madd(scaled, scaled, series), second));
  }
}

/** out = exp(-|x|), as above, but 0 where that is below 1e-304. With no range to guard, it is quicker. */
export function vectorDecay(out: Vec, x: Vec, n: i32): void {
  const c = changetype<Vec>(CONSTANTS);
  const magic = c.splat(14);
  const rate = c.splat(10);
  const stepHigh = c.splat(11);
  const stepLow = c.splat(12);
  const second = c.splat(6);
  const third = c.splat(13);
  const fourth = c.splat(8);
  for (; n > 0; n -= 2, x = x.from(2), out = out.from(2)) {
    const t = f64x2.abs(x.pair(0));
    const biased = madd(magic, t, rate);
    const steps = f64x2.sub(biased, magic);
    const r = madd(madd(t, steps, stepHigh), steps, stepLow);
    const square = f64x2.mul(r, r);
    const series = f64x2.sub(f64x2.mul(square, madd(madd(second, r, third), square, fourth)), r);
    const low = v128.load64_zero((i32x4.extract_lane(biased, 0) & 511) << 3, POWERS);
    const power = v128.load64_lane((i32x4.extract_lane(biased, 2) & 511) << 3, low, 1, POWERS);
    const scaled = f64x2.mul(power, i64x2.shl(i64x2.shr_u(biased, 9), 52));
    out.setPair(0, v128.andnot(madd(scaled, scaled, series), f64x2.gt(t, c.splat(9))));
  }
}
