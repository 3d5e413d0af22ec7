// A network's first layer on sparse rows. W and G have a row of `units` entries for each column, so
// lanes run along the units, eight of which stay in registers while a row's entries go by.
import { BLOCK } from "../../codes";
import { Vec } from "../../memory";
import { madd } from "../../linalg/vector";
import { Rows } from "./matrix";
import { SparseMatrix } from "./sparse-matrix";

/** Two units' values for one row, which are BLOCK apart. */
class Units {
  @inline static load(at: Vec, k: i32): v128 {
    return f64x2(at[k * BLOCK], at[(k + 1) * BLOCK]);
  }

  @inline static store(at: Vec, k: i32, pair: v128): void {
    at[k * BLOCK] = f64x2.extract_lane(pair, 0);
    at[(k + 1) * BLOCK] = f64x2.extract_lane(pair, 1);
  }
}

/** Z = A W */
export function multiplySparseLayer(Z: Vec, A: SparseMatrix, block: Rows, W: Vec, units: i32): void {
  const indices = A.indices;
  const values = A.values;
  for (let r = 0; r < block.count; r++) {
    const row = A.starts.from(block.at(r));
    const start = row[0];
    const end = row[1];
    let k = 0;
    for (; k + 8 <= units; k += 8) {
      let s0 = f64x2.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      for (let p = start; p < end; p++) {
        const a = values.splat(p);
        const w = W.from(indices[p] * units + k);
        s0 = madd(s0, a, w.pair(0));
        s1 = madd(s1, a, w.pair(2));
        s2 = madd(s2, a, w.pair(4));
        s3 = madd(s3, a, w.pair(6));
      }
      const out = Z.from(k * BLOCK + r);
      Units.store(out, 0, s0);
      Units.store(out, 2, s1);
      Units.store(out, 4, s2);
      Units.store(out, 6, s3);
    }
    for (; k < units; k++) {
      let total: f64 = 0;
      for (let p = start; p < end; p++) total += values[p] * W[indices[p] * units + k];
      Z[k * BLOCK + r] = total;
    }
  }
}

/** G += Aᵀ C */
export function addSparseLayerGradient(G: Vec, A: SparseMatrix, block: Rows, C: Vec, units: i32): void {
  const indices = A.indices;
  const values = A.values;
  for (let r = 0; r < block.count; r++) {
    const row = A.starts.from(block.at(r));
    const start = row[0];
    const end = row[1];
    let k = 0;
    for (; k + 8 <= units; k += 8) {
      const slopes = C.from(k * BLOCK + r);
      const c0 = Units.load(slopes, 0);
      const c1 = Units.load(slopes, 2);
      const c2 = Units.load(slopes, 4);
      const c3 = Units.load(slopes, 6);
      for (let p = start; p < end; p++) {
        const a = values.splat(p);
        const g = G.from(indices[p] * units + k);
        g.setPair(0, madd(g.pair(0), a, c0));
        g.setPair(2, madd(g.pair(2), a, c1));
        g.setPair(4, madd(g.pair(4), a, c2));
        g.setPair(6, madd(g.pair(6), a, c3));
      }
    }
    for (; k < units; k++) {
      const c = C[k * BLOCK + r];
      for (let p = start; p < end; p++) G[indices[p] * units + k] += c * values[p];
    }
  }
}
