// log(2^k m) = k log 2 + log c + log(1 + r), with m in [√½, √2), c the multiple of 1/512 nearest to
// m, and r = (m - c) / c. A table has 1 / c and log c.
import { Vec } from "../memory";
import { madd } from "../linalg/vector";

// prettier-ignore
const CONSTANTS = memory.data<f64>([
  1, 0.6931471805599453, 1e-300, 1e300, 0.7071067811865476,
  // 2^52, and 2^52 plus the exponent bias: they turn an integer lane into a float.
  4503599627370496.0, 4503599627370496.0 + 1023.0,
  // Adding 2^43 rounds to a multiple of 1/512, whose number is left in the low bits.
  8796093022208.0,
  -1.0 / 2, 1.0 / 3, -1.0 / 4, 1.0 / 5, -1.0 / 6,
]);

/** The entry for c = j / 512 is at j modulo 512. */
const TABLE = memory.data(16 * 512, 16);
for (let j = 362; j <= 724; j++) {
  v128.store(TABLE + 16 * (j & 511), f64x2(512 / f64(j), Math.log(f64(j) / 512)));
}

/** out = log(x), or log(1 + x) with `plusOne`, within 3 ulp, for an even n. `out` is not `x`. */
export function vectorLog(out: Vec, x: Vec, n: i32, plusOne: bool): void {
  const c = changetype<Vec>(CONSTANTS);
  const shift = f64x2.splat(plusOne ? 1 : 0);
  const one = c.splat(0);
  const two = i64x2.add(one, one);
  const offset = i64x2.sub(one, c.splat(4));
  let ordinary = i64x2.splat(-1);
  for (let left = n, from = x, to = out; left > 0; left -= 2, from = from.from(2), to = to.from(2)) {
    const u = f64x2.add(from.pair(0), shift);
    const lost = f64x2.sub(from.pair(0), f64x2.sub(u, shift));
    ordinary = v128.and(ordinary, v128.and(f64x2.gt(u, c.splat(2)), f64x2.lt(u, c.splat(3))));
    const exponent = i64x2.shr_u(i64x2.add(u, offset), 52);
    const inverse = i64x2.sub(two, i64x2.shl(exponent, 52));
    const k = f64x2.sub(v128.or(exponent, c.splat(5)), c.splat(6));
    const m = f64x2.mul(u, inverse);
    const rounded = f64x2.add(m, c.splat(7));
    const first = v128.load((i32x4.extract_lane(rounded, 0) & 511) << 4, TABLE);
    const second = v128.load((i32x4.extract_lane(rounded, 2) & 511) << 4, TABLE);
    const gap = madd(f64x2.sub(m, f64x2.sub(rounded, c.splat(7))), lost, inverse);
    const r = f64x2.mul(gap, v128.shuffle<f64>(first, second, 0, 2));
    const square = f64x2.mul(r, r);
    const tail = madd(madd(c.splat(10), r, c.splat(11)), square, c.splat(12));
    const series = madd(r, square, madd(madd(c.splat(8), r, c.splat(9)), square, tail));
    to.setPair(0, f64x2.add(madd(v128.shuffle<f64>(first, second, 1, 3), k, c.splat(1)), series));
  }
  if (i64x2.all_true(ordinary)) return;
  for (let i = 0; i < n; i++) {
    const u = x[i] + (plusOne ? 1 : 0);
    if (!(u > c[2] && u < c[3])) out[i] = Math.log(u);
  }
}
