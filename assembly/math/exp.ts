// exp(x) = 2^k exp(r) with |r| ≤ log(2) / 2, and the (6, 6) Padé approximant of exp(r).
import { Vec } from "../memory";
import { madd } from "../linalg/vector";

// V8 rebuilds a literal v128 at each use; a load from a table is quicker.
const TABLE = memory.data<f64>([
  -746,
  710,
  1.4426950408889634,
  // Adding 1.5 · 2^52 rounds to an integer, left in the low bits; 2046 is twice the exponent bias.
  6755399441055744.0 + 2046.0,
  // -log 2 in two parts, the first with trailing zeros so that k times it is exact.
  -0.6931471803691238,
  -1.9082149292705877e-10,
  1.0 / 665280,
  1.0 / 792,
  5.0 / 44,
  1,
  1.0 / 15840,
  1.0 / 66,
  0.5,
]);

/** out = exp(x), within 2 ulp, for an even n. Overflow, subnormals and NaN are as in `Math.exp`. */
export function vectorExp(out: Vec, x: Vec, n: i32): void {
  const c = changetype<Vec>(TABLE);
  for (; n > 0; n -= 2, x = x.from(2), out = out.from(2)) {
    const t = f64x2.pmin(f64x2.pmax(x.pair(0), c.splat(0)), c.splat(1));
    const magic = c.splat(3);
    const biased = madd(magic, t, c.splat(2));
    const k = f64x2.sub(biased, magic);
    const r = madd(madd(t, k, c.splat(4)), k, c.splat(5));
    const z = f64x2.mul(r, r);
    const one = c.splat(9);
    const even = madd(one, z, madd(c.splat(8), z, madd(c.splat(7), z, c.splat(6))));
    const odd = f64x2.mul(r, madd(c.splat(12), z, madd(c.splat(11), z, c.splat(10))));
    const reduced = f64x2.add(one, f64x2.div(f64x2.add(odd, odd), f64x2.sub(even, odd)));
    // 2^k in two factors, so that the product overflows and underflows as it should.
    const half = i64x2.shr_u(biased, 1);
    const first = i64x2.shl(half, 52);
    const second = i64x2.shl(i64x2.sub(biased, half), 52);
    out.setPair(0, f64x2.mul(f64x2.mul(reduced, first), second));
  }
}
