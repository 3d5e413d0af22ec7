// A symmetric matrix as T + Tᵀ: half the memory, and half the reading. T is its lower triangle of
// 4 × 4 blocks, with those on the diagonal halved. Each strip of four rows is stored two columns at a
// time, so that a product reads one stream. The order is padded to a multiple of 4.
import { allocate, Vec } from "../memory";
import { fold, madd } from "./vector";

export function padded(n: i32): i32 {
  return (n + 3) & ~3;
}

function placeOf(i: i32, j: i32): i32 {
  const top = i & ~3;
  return (top * (top + 4)) / 2 + 4 * (j & ~1) + 2 * (i & 3) + (j & 1);
}

/** Entry (i, j), for j ≤ i. */
export function symmetricEntry(T: Vec, i: i32, j: i32): f64 {
  return T[placeOf(i, j)] * (i >> 2 == j >> 2 ? 2 : 1);
}

/** Packs (Q + Qᵀ) / 2, for a row-major Q. Returns null if an entry is not finite. */
export function packSymmetric(Q: Vec, n: i32): Vec | null {
  const T = changetype<Vec>(allocate(4 * f64(padded(n)) * f64(padded(n) + 4)));
  const half = f64x2.splat(0.5);
  let faults = f64x2.splat(0);
  for (let top = 0, out = T; top < n; top += 4) {
    const whole = top + 4 <= n ? top : 0;
    for (let j = 0; j < whole; j += 2, out = out.from(8)) {
      for (let r = 0; r < 4; r += 2) {
        const across = Q.from((top + r) * n + j);
        const down = Q.from(j * n + top + r);
        const first = madd(
          f64x2.mul(half, across.pair(0)),
          half,
          v128.shuffle<f64>(down.pair(0), down.pair(n), 0, 2),
        );
        const second = madd(
          f64x2.mul(half, across.pair(n)),
          half,
          v128.shuffle<f64>(down.pair(0), down.pair(n), 1, 3),
        );
        out.setPair(2 * r, first);
        out.setPair(2 * r + 2, second);
        faults = v128.or(faults, f64x2.add(f64x2.sub(first, first), f64x2.sub(second, second)));
      }
    }
    for (let j = whole; j < top + 4; j++) {
      for (let i = top; i < top + 4; i++) {
        const entry = i < n && j < n ? 0.5 * Q[i * n + j] + 0.5 * Q[j * n + i] : 0;
        if (!isFinite(entry)) return null;
        T[placeOf(i, j)] = j < top ? entry : entry / 2;
      }
    }
    out = T.from(placeOf(top + 4, 0));
  }
  return v128.any_true(faults) ? null : T;
}

/** out += (T + Tᵀ) x, for T's rows from `first` up to `end`. Both vectors have the padded length. */
export function addSymmetric(out: Vec, T: Vec, x: Vec, first: i32, end: i32): void {
  T = T.from(placeOf(first, 0));
  for (let top = first; top < end; top += 4) {
    const x0 = x.splat(top);
    const x1 = x.splat(top + 1);
    const x2 = x.splat(top + 2);
    const x3 = x.splat(top + 3);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (
      let left = top + 4, from = x, to = out;
      left > 0;
      left -= 2, T = T.from(8), from = from.from(2), to = to.from(2)
    ) {
      const v = from.pair(0);
      const t0 = T.pair(0);
      const t1 = T.pair(2);
      s0 = madd(s0, t0, v);
      s1 = madd(s1, t1, v);
      const upper = madd(madd(to.pair(0), t0, x0), t1, x1);
      const t2 = T.pair(4);
      const t3 = T.pair(6);
      s2 = madd(s2, t2, v);
      s3 = madd(s3, t3, v);
      to.setPair(0, madd(madd(upper, t2, x2), t3, x3));
    }
    out.setPair(top, f64x2.add(out.pair(top), fold(s0, s1)));
    out.setPair(top + 2, f64x2.add(out.pair(top + 2), fold(s2, s3)));
  }
}
