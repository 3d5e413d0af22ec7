// Products with a panel: BLOCK rows of a dense matrix. Its columns are stored four at a time, with two
// rows of each in one cache line, so that every kernel reads one stream and the processor can fetch
// ahead. The last one to three columns are stored whole.
// V8 makes all of a loop's loads first, so its sums and loads together must fit 14 registers.
import { BLOCK } from "../codes";
import { Vec } from "../memory";
import { accumulate, dot, fill, fold, madd, multiply, scale } from "./vector";

/** Where entry (r, j) of a panel is. */
export function panelPlace(r: i32, j: i32, columns: i32): i32 {
  return j < (columns & ~3) ? (j & ~3) * BLOCK + 4 * (r & ~1) + 2 * (j & 3) + (r & 1) : j * BLOCK + r;
}

class Line {
  /** total + Σ_j w_j a_j */
  @inline static weigh(total: v128, a: Vec, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
    return madd(madd(madd(madd(total, w0, a.pair(0)), w1, a.pair(2)), w2, a.pair(4)), w3, a.pair(6));
  }

  @inline static addSums(out: Vec, s0: v128, s1: v128, s2: v128, s3: v128): void {
    out.setPair(0, f64x2.add(out.pair(0), fold(s0, s1)));
    out.setPair(2, f64x2.add(out.pair(2), fold(s2, s3)));
  }
}

/** out_j += column_j · c, for one group of columns. */
function addGroupDots(out: Vec, a: Vec, c: Vec): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let rows = BLOCK; rows > 0; rows -= 4, a = a.from(16), c = c.from(4)) {
    const u = c.pair(0);
    const v = c.pair(2);
    s0 = f64x2.add(s0, madd(f64x2.mul(u, a.pair(0)), v, a.pair(8)));
    s1 = f64x2.add(s1, madd(f64x2.mul(u, a.pair(2)), v, a.pair(10)));
    s2 = f64x2.add(s2, madd(f64x2.mul(u, a.pair(4)), v, a.pair(12)));
    s3 = f64x2.add(s3, madd(f64x2.mul(u, a.pair(6)), v, a.pair(14)));
  }
  Line.addSums(out, s0, s1, s2, s3);
}

/** The same for c and the vector after it, whose sums go `stride` further on. */
function addGroupDotsOfTwo(out: Vec, stride: i32, a: Vec, c: Vec): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let t0 = s0;
  let t1 = s0;
  let t2 = s0;
  let t3 = s0;
  for (let rows = BLOCK; rows > 0; rows -= 2, a = a.from(8), c = c.from(2)) {
    const u = c.pair(0);
    const v = v128.load(changetype<usize>(c), 8 * BLOCK);
    let column = a.pair(0);
    s0 = madd(s0, column, u);
    t0 = madd(t0, column, v);
    column = a.pair(2);
    s1 = madd(s1, column, u);
    t1 = madd(t1, column, v);
    column = a.pair(4);
    s2 = madd(s2, column, u);
    t2 = madd(t2, column, v);
    column = a.pair(6);
    s3 = madd(s3, column, u);
    t3 = madd(t3, column, v);
  }
  Line.addSums(out, s0, s1, s2, s3);
  Line.addSums(out.from(stride), t0, t1, t2, t3);
}

/**
 * G_k += Aᵀ C_k for k < count, in at least the first `wanted` columns. G's rows are `columns` apart.
 * C's are BLOCK apart.
 */
export function addPanelDots(G: Vec, A: Vec, columns: i32, wanted: i32, C: Vec, count: i32): void {
  let j = 0;
  for (; j < wanted && j + 4 <= columns; j += 4) {
    const group = A.from(j * BLOCK);
    let k = 0;
    for (; k + 1 < count; k += 2)
      addGroupDotsOfTwo(G.from(k * columns + j), columns, group, C.from(k * BLOCK));
    if (k < count) addGroupDots(G.from(k * columns + j), group, C.from(k * BLOCK));
  }
  for (; j < wanted; j++) {
    for (let k = 0; k < count; k++) G[k * columns + j] += dot(A.from(j * BLOCK), C.from(k * BLOCK), BLOCK);
  }
}

/** out_r = A_rj w_r */
export function weighPanelColumn(out: Vec, A: Vec, columns: i32, j: i32, w: Vec): void {
  let a = A.from(panelPlace(0, j, columns));
  if (j >= (columns & ~3)) multiply(out, a, w, BLOCK);
  else
    for (let rows = BLOCK; rows > 0; rows -= 4, a = a.from(16), w = w.from(4), out = out.from(4)) {
      out.setPair(0, f64x2.mul(a.pair(0), w.pair(0)));
      out.setPair(2, f64x2.mul(a.pair(8), w.pair(2)));
    }
}

/** Z_k = A W_k for k < count. W's rows are `columns` apart, and Z's are BLOCK apart. */
export function multiplyPanel(Z: Vec, A: Vec, columns: i32, W: Vec, count: i32): void {
  const grouped = columns & ~3;
  for (; count > 0; count -= 2, Z = Z.from(2 * BLOCK), W = W.from(2 * columns)) {
    for (let k = 0; k < min(count, 2); k++) {
      const z = Z.from(k * BLOCK);
      const w = W.from(k * columns);
      if (grouped == columns) fill(z, 0, BLOCK);
      else scale(z, w[grouped], A.from(grouped * BLOCK), BLOCK);
      for (let j = grouped + 1; j < columns; j++) accumulate(z, w[j], A.from(j * BLOCK), BLOCK);
    }
    for (let j = 0; j < grouped; j += 4) {
      if (count > 1) addGroupToTwo(Z, A.from(j * BLOCK), W.from(j), W.from(columns + j));
      else addGroup(Z, A.from(j * BLOCK), W.from(j));
    }
  }
}

/** z += A w, for one group of columns. */
function addGroup(z: Vec, a: Vec, w: Vec): void {
  const w0 = w.splat(0);
  const w1 = w.splat(1);
  const w2 = w.splat(2);
  const w3 = w.splat(3);
  for (let left = BLOCK; left > 0; left -= 4, a = a.from(16), z = z.from(4)) {
    z.setPair(0, Line.weigh(z.pair(0), a, w0, w1, w2, w3));
    z.setPair(2, Line.weigh(z.pair(2), a.from(8), w0, w1, w2, w3));
  }
}

/** The same with u for z, and with v for the vector after it. */
function addGroupToTwo(z: Vec, a: Vec, u: Vec, v: Vec): void {
  const u0 = u.splat(0);
  const u1 = u.splat(1);
  const u2 = u.splat(2);
  const u3 = u.splat(3);
  const v0 = v.splat(0);
  const v1 = v.splat(1);
  const v2 = v.splat(2);
  const v3 = v.splat(3);
  for (let left = BLOCK; left > 0; left -= 2, a = a.from(8), z = z.from(2)) {
    const a0 = a.pair(0);
    const a1 = a.pair(2);
    const a2 = a.pair(4);
    const a3 = a.pair(6);
    // The store keeps the second sum's load back until a register is free.
    z.setPair(0, madd(madd(madd(madd(z.pair(0), u0, a0), u1, a1), u2, a2), u3, a3));
    const second = v128.load(changetype<usize>(z), 8 * BLOCK);
    v128.store(
      changetype<usize>(z),
      madd(madd(madd(madd(second, v0, a0), v1, a1), v2, a2), v3, a3),
      8 * BLOCK,
    );
  }
}
