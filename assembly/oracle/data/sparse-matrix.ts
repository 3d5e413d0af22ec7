import { BLOCK } from "../../codes";
import { Ints, Vec } from "../../memory";
import { Matrix, Rows } from "./matrix";

/** CSR, with columns ascending in each row. */
export class SparseMatrix extends Matrix {
  constructor(
    rows: i32,
    columns: i32,
    readonly starts: Ints,
    readonly indices: Ints,
    readonly values: Vec,
  ) {
    super(rows, columns);
    for (let p = 0, end = starts[rows]; p < end; p++) this.squares[indices[p]] += values[p] * values[p];
  }

  multiply(block: Rows, W: Vec, count: i32, Z: Vec): void {
    const indices = this.indices;
    const values = this.values;
    for (let k = 0; k < count; k++, W = W.from(this.columns), Z = Z.from(BLOCK)) {
      for (let r = 0; r < block.count; r++) {
        const row = this.starts.from(block.at(r));
        let total: f64 = 0;
        for (let p = row[0], end = row[1]; p < end; p++) total += values[p] * W[indices[p]];
        Z[r] = total;
      }
    }
  }

  addTransposed(block: Rows, C: Vec, count: i32, G: Vec): void {
    const indices = this.indices;
    const values = this.values;
    for (let k = 0; k < count; k++, G = G.from(this.columns), C = C.from(BLOCK)) {
      for (let r = 0; r < block.count; r++) {
        const row = this.starts.from(block.at(r));
        const c = C[r];
        for (let p = row[0], end = row[1]; p < end; p++) G[indices[p]] += c * values[p];
      }
    }
  }

  addGram(block: Rows, w: Vec, H: Vec): void {
    const indices = this.indices;
    const values = this.values;
    for (let r = 0; r < block.count; r++) {
      const row = this.starts.from(block.at(r));
      const start = row[0];
      for (let p = start, end = row[1]; p < end; p++) {
        const out = H.from(indices[p] * this.columns);
        const c = w[r] * values[p];
        for (let q = start; q <= p; q++) out[indices[q]] += c * values[q];
      }
    }
  }
}

