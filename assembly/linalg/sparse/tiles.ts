// The products of a front. Matrices are by columns, an even `stride` apart. The tiles have no edge cases:
// they read and write past the last row and column, where a front has nothing that counts.
// Their inner loops load from raw addresses, since only so does an offset become part of the instruction.
import { Vec } from "../../memory";
import { storeTile } from "../dense";
import { madd } from "../vector";

/** sum - a b */
export function msub(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}

/** out = c - L w, eight rows at a time. L has `width` columns, and w is a row of a matrix like it. */
export function subtractColumns(
  out: Vec,
  c: Vec,
  L: Vec,
  w: Vec,
  height: i32,
  width: i32,
  stride: i32,
): void {
  for (let i = 0; i < height; i += 8) {
    const from = changetype<usize>(c.from(i));
    let s0 = v128.load(from);
    let s1 = v128.load(from, 16);
    let s2 = v128.load(from, 32);
    let s3 = v128.load(from, 48);
    for (let left = width, l = L.from(i), u = w; left > 0; left--, l = l.from(stride), u = u.from(stride)) {
      const factor = u.splat(0);
      s0 = msub(s0, factor, v128.load(changetype<usize>(l)));
      s1 = msub(s1, factor, v128.load(changetype<usize>(l), 16));
      s2 = msub(s2, factor, v128.load(changetype<usize>(l), 32));
      s3 = msub(s3, factor, v128.load(changetype<usize>(l), 48));
    }
    inline.always(storeTile(out.from(i), s0, s1, s2, s3));
  }
}

/** Copies A in strips of four rows, each of which is then one run of memory. Returns the end of the copy. */
export function pack(out: Vec, A: Vec, height: i32, width: i32, stride: i32): Vec {
  for (; height > 0; height -= 4, A = A.from(4)) {
    for (let left = width, a = A; left > 0; left--, a = a.from(stride), out = out.from(4)) {
      out.setPair(0, a.pair(0));
      out.setPair(2, a.pair(2));
    }
  }
  return out;
}

/** C -= L Wᵀ for four columns of C, from packed strips: one of W, and L's down the `height`. */
export function subtractProduct(C: Vec, L: Vec, W: Vec, height: i32, width: i32, stride: i32): void {
  const end = changetype<usize>(W.from(4 * width));
  for (let l = changetype<usize>(L); height > 0; height -= 4, C = C.from(4)) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let t0 = s0;
    let t1 = s0;
    let t2 = s0;
    let t3 = s0;
    for (let w = changetype<usize>(W); w != end; l += 32, w += 32) {
      const upper = v128.load(l);
      const lower = v128.load(l, 16);
      let factor = v128.load64_splat(w);
      s0 = madd(s0, upper, factor);
      t0 = madd(t0, lower, factor);
      factor = v128.load64_splat(w, 8);
      s1 = madd(s1, upper, factor);
      t1 = madd(t1, lower, factor);
      factor = v128.load64_splat(w, 16);
      s2 = madd(s2, upper, factor);
      t2 = madd(t2, lower, factor);
      factor = v128.load64_splat(w, 24);
      s3 = madd(s3, upper, factor);
      t3 = madd(t3, lower, factor);
    }
    inline.always(subtractFour(C, s0, t0));
    inline.always(subtractFour(C.from(stride), s1, t1));
    inline.always(subtractFour(C.from(2 * stride), s2, t2));
    inline.always(subtractFour(C.from(3 * stride), s3, t3));
  }
}

function subtractFour(out: Vec, upper: v128, lower: v128): void {
  out.setPair(0, f64x2.sub(out.pair(0), upper));
  out.setPair(2, f64x2.sub(out.pair(2), lower));
}
