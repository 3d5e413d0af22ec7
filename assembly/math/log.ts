// log(2^k (1 + f)) = k log 2 + 2 atanh(s), with s = f / (2 + f) and 1 + f in [√½, √2).
import { Vec } from "../memory";
import { madd } from "../linalg/vector";

const TABLE = memory.data<f64>([
  1,
  2,
  0.6931471805599453,
  1e-300,
  1e300,
  0.7071067811865476,
  // 2^52, and 2^52 plus the exponent bias: they turn an integer lane into a float.
  4503599627370496.0,
  4503599627370496.0 + 1023.0,
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
]);

/** out = log(x), or log(1 + x) with `plusOne`, within 3 ulp, for an even n. `out` is not `x`. */
export function vectorLog(out: Vec, x: Vec, n: i32, plusOne: bool): void {
  const c = changetype<Vec>(TABLE);
  const shift = f64x2.splat(plusOne ? 1 : 0);
  let ordinary = i64x2.splat(-1);
  for (let i = 0; i < n; i += 2) {
    const u = f64x2.add(x.pair(i), shift);
    const lost = f64x2.sub(x.pair(i), f64x2.sub(u, shift));
    ordinary = v128.and(ordinary, v128.and(f64x2.gt(u, c.splat(3)), f64x2.lt(u, c.splat(4))));
    const one = c.splat(0);
    const exponent = i64x2.shr_u(i64x2.add(i64x2.sub(u, c.splat(5)), one), 52);
    const inverse = i64x2.sub(i64x2.add(one, one), i64x2.shl(exponent, 52));
    const k = f64x2.sub(v128.or(exponent, c.splat(6)), c.splat(7));
    const f = madd(f64x2.sub(f64x2.mul(u, inverse), one), lost, inverse);
    const s = f64x2.div(f, f64x2.add(f, c.splat(1)));
    const z = f64x2.mul(s, s);
    const w = f64x2.mul(z, z);
    const even = madd(
      c.splat(8),
      w,
      madd(c.splat(10), w, madd(c.splat(12), w, madd(c.splat(14), w, c.splat(16)))),
    );
    const odd = madd(c.splat(9), w, madd(c.splat(11), w, madd(c.splat(13), w, c.splat(15))));
    // 2s = f - s f keeps the leading term exact.
    const tail = f64x2.sub(f64x2.mul(z, madd(even, z, odd)), f);
    out.setPair(i, madd(madd(f, s, tail), k, c.splat(2)));
  }
  if (i64x2.all_true(ordinary)) return;
  for (let i = 0; i < n; i++) {
    const u = x[i] + (plusOne ? 1 : 0);
    if (!(u > c[3] && u < c[4])) out[i] = Math.log(u);
  }
}
