// Register-tiled products. A matrix is `count` rows of `length` values, `stride` apart.
import { BLOCK } from "../codes";
import { Vec } from "../memory";
import { accumulate, dot, fold, madd } from "./vector";

/** out_k += A_k · v */
export function addDots(out: Vec, A: Vec, count: i32, stride: i32, v: Vec, length: i32): void {
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    let a0 = A.from(k * stride);
    let a1 = a0.from(stride);
    let a2 = a1.from(stride);
    let a3 = a2.from(stride);
    let p = v;
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let left = length;
    for (; left >= 4; left -= 4) {
      const v0 = p.pair(0);
      const v1 = p.pair(2);
      s0 = f64x2.add(s0, madd(f64x2.mul(a0.pair(0), v0), a0.pair(2), v1));
      s1 = f64x2.add(s1, madd(f64x2.mul(a1.pair(0), v0), a1.pair(2), v1));
      s2 = f64x2.add(s2, madd(f64x2.mul(a2.pair(0), v0), a2.pair(2), v1));
      s3 = f64x2.add(s3, madd(f64x2.mul(a3.pair(0), v0), a3.pair(2), v1));
      a0 = a0.from(4);
      a1 = a1.from(4);
      a2 = a2.from(4);
      a3 = a3.from(4);
      p = p.from(4);
    }
    out.setPair(k, f64x2.add(out.pair(k), fold(s0, s1)));
    out.setPair(k + 2, f64x2.add(out.pair(k + 2), fold(s2, s3)));
    for (let i = 0; i < left; i++) {
      out[k] += a0[i] * p[i];
      out[k + 1] += a1[i] * p[i];
      out[k + 2] += a2[i] * p[i];
      out[k + 3] += a3[i] * p[i];
    }
  }
  for (; k < count; k++) out[k] += dot(A.from(k * stride), v, length);
}

/** out += Σ_k w_k A_k */
export function addRows(out: Vec, A: Vec, count: i32, stride: i32, w: Vec, length: i32): void {
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    let a0 = A.from(k * stride);
    let a1 = a0.from(stride);
    let a2 = a1.from(stride);
    let a3 = a2.from(stride);
    const w0 = w.splat(k);
    const w1 = w.splat(k + 1);
    const w2 = w.splat(k + 2);
    const w3 = w.splat(k + 3);
    let p = out;
    let left = length;
    for (; left >= 4; left -= 4) {
      const low = madd(madd(p.pair(0), w0, a0.pair(0)), w1, a1.pair(0));
      p.setPair(0, madd(madd(low, w2, a2.pair(0)), w3, a3.pair(0)));
      const high = madd(madd(p.pair(2), w0, a0.pair(2)), w1, a1.pair(2));
      p.setPair(2, madd(madd(high, w2, a2.pair(2)), w3, a3.pair(2)));
      a0 = a0.from(4);
      a1 = a1.from(4);
      a2 = a2.from(4);
      a3 = a3.from(4);
      p = p.from(4);
    }
    for (let i = 0; i < left; i++) {
      p[i] += w[k] * a0[i] + w[k + 1] * a1[i] + w[k + 2] * a2[i] + w[k + 3] * a3[i];
    }
  }
  for (; k < count; k++) accumulate(out, w[k], A.from(k * stride), length);
}

/** C_ij += α P_i · Q_j for two rows of P and four of Q. */
function addTile(C: Vec, ldc: i32, alpha: f64, P: Vec, ldp: i32, Q: Vec, ldq: i32, length: i32): void {
  let p0 = P;
  let p1 = P.from(ldp);
  let q0 = Q;
  let q1 = q0.from(ldq);
  let q2 = q1.from(ldq);
  let q3 = q2.from(ldq);
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s02 = s00;
  let s03 = s00;
  let s10 = s00;
  let s11 = s00;
  let s12 = s00;
  let s13 = s00;
  for (let left = length; left >= 2; left -= 2) {
    const a = p0.pair(0);
    const b = p1.pair(0);
    let q = q0.pair(0);
    s00 = madd(s00, a, q);
    s10 = madd(s10, b, q);
    q = q1.pair(0);
    s01 = madd(s01, a, q);
    s11 = madd(s11, b, q);
    q = q2.pair(0);
    s02 = madd(s02, a, q);
    s12 = madd(s12, b, q);
    q = q3.pair(0);
    s03 = madd(s03, a, q);
    s13 = madd(s13, b, q);
    p0 = p0.from(2);
    p1 = p1.from(2);
    q0 = q0.from(2);
    q1 = q1.from(2);
    q2 = q2.from(2);
    q3 = q3.from(2);
  }
  s00 = fold(s00, s01);
  s02 = fold(s02, s03);
  s10 = fold(s10, s11);
  s12 = fold(s12, s13);
  if (length & 1) {
    const left = f64x2(q0[0], q1[0]);
    const right = f64x2(q2[0], q3[0]);
    s00 = madd(s00, p0.splat(0), left);
    s02 = madd(s02, p0.splat(0), right);
    s10 = madd(s10, p1.splat(0), left);
    s12 = madd(s12, p1.splat(0), right);
  }
  const both = f64x2.splat(alpha);
  const below = C.from(ldc);
  C.setPair(0, madd(C.pair(0), both, s00));
  C.setPair(2, madd(C.pair(2), both, s02));
  below.setPair(0, madd(below.pair(0), both, s10));
  below.setPair(2, madd(below.pair(2), both, s12));
}

/** C += α P Qᵀ. With `lower`, tiles wholly above the diagonal are skipped. */
export function addProducts(
  C: Vec,
  ldc: i32,
  alpha: f64,
  P: Vec,
  rows: i32,
  ldp: i32,
  Q: Vec,
  columns: i32,
  ldq: i32,
  length: i32,
  lower: bool,
): void {
  for (let i = 0; i < rows; i += 2) {
    const height = min(2, rows - i);
    const width = lower ? min(columns, i + height) : columns;
    let j = 0;
    for (; height == 2 && j < width && j + 4 <= columns; j += 4) {
      addTile(C.from(i * ldc + j), ldc, alpha, P.from(i * ldp), ldp, Q.from(j * ldq), ldq, length);
    }
    for (; j < width; j++) {
      for (let r = i; r < i + height; r++) {
        C[r * ldc + j] += alpha * dot(P.from(r * ldp), Q.from(j * ldq), length);
      }
    }
  }
}

/**
 * Z_k = Σ_j W[k down + j across] A_j, for k < count and j < terms. Z's rows are BLOCK apart. It goes
 * eight entries at a time, so it reads and writes up to seven beyond `length`.
 */
export function combineRows(
  Z: Vec,
  count: i32,
  W: Vec,
  down: i32,
  across: i32,
  A: Vec,
  terms: i32,
  stride: i32,
  length: i32,
): void {
  for (let k = 0; k < count; k += 2) {
    // An odd last row is computed twice, which spares a second kernel.
    const other = min(k + 1, count - 1);
    for (let r = 0; r < length; r += 8) {
      let s0 = f64x2.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      let t0 = s0;
      let t1 = s0;
      let t2 = s0;
      let t3 = s0;
      let u = W.from(k * down);
      let v = W.from(other * down);
      let a = A.from(r);
      for (let left = terms; left > 0; left--, a = a.from(stride), u = u.from(across), v = v.from(across)) {
        const upper = u.splat(0);
        const lower = v.splat(0);
        let pair = a.pair(0);
        s0 = madd(s0, upper, pair);
        t0 = madd(t0, lower, pair);
        pair = a.pair(2);
        s1 = madd(s1, upper, pair);
        t1 = madd(t1, lower, pair);
        pair = a.pair(4);
        s2 = madd(s2, upper, pair);
        t2 = madd(t2, lower, pair);
        pair = a.pair(6);
        s3 = madd(s3, upper, pair);
        t3 = madd(t3, lower, pair);
      }
      storeTile(Z.from(k * BLOCK + r), s0, s1, s2, s3);
      storeTile(Z.from(other * BLOCK + r), t0, t1, t2, t3);
    }
  }
}

export function storeTile(out: Vec, a: v128, b: v128, c: v128, d: v128): void {
  out.setPair(0, a);
  out.setPair(2, b);
  out.setPair(4, c);
  out.setPair(6, d);
}

/** out = Aᵀ */
export function transpose(out: Vec, A: Vec, rows: i32, columns: i32): void {
  for (let i = 0; i < rows; i++, A = A.from(columns)) {
    for (let j = 0, to = out.from(i); j < columns; j++, to = to.from(rows)) to[0] = A[j];
  }
}
