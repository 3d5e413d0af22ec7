import { BLOCK } from "../../codes";
import { Ints, Vec } from "../../memory";
import { lanes, madd } from "../../linalg/vector";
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
    for (let k = 0; k < count; k++, W = W.from(this.columns), Z = Z.from(BLOCK)) {
      for (let r = 0; r < block.count; r++) {
        const row = this.starts.from(block.at(r));
        let columns = this.indices.from(row[0]);
        let values = this.values.from(row[0]);
        let left = row[1] - row[0];
        let totals = f64x2.splat(0);
        for (; left > 1; left -= 2, columns = columns.from(2), values = values.from(2))
          totals = madd(totals, values.pair(0), f64x2(W[columns[0]], W[columns[1]]));
        Z[r] = lanes(totals) + (left > 0 ? values[0] * W[columns[0]] : 0);
      }
    }
  }

  addTransposed(block: Rows, C: Vec, count: i32, G: Vec): void {
    const d = this.columns;
    for (let k = 0; k < count; k += 2, G = G.from(2 * d), C = C.from(2 * BLOCK)) {
      for (let r = 0; r < block.count; r++) {
        const row = this.starts.from(block.at(r));
        const columns = this.indices.from(row[0]);
        const values = this.values.from(row[0]);
        const length = row[1] - row[0];
        if (k + 1 < count) Entries.addToTwo(G, C[r], G.from(d), C[BLOCK + r], columns, values, length);
        else for (let p = 0, c = C[r]; p < length; p++) G[columns[p]] += c * values[p];
      }
    }
  }

  addGram(block: Rows, w: Vec, H: Vec): void {
    const d = this.columns;
    for (let r = 0; r < block.count; r++) {
      const row = this.starts.from(block.at(r));
      const columns = this.indices.from(row[0]);
      const values = this.values.from(row[0]);
      // Two rows of H at a time, of which the first gains one entry above the diagonal.
      let p = row[1] - row[0] - 1;
      for (; p > 0; p -= 2) {
        const upper = H.from(columns[p - 1] * d);
        Entries.addToTwo(
          upper,
          w[r] * values[p - 1],
          H.from(columns[p] * d),
          w[r] * values[p],
          columns,
          values,
          p + 1,
        );
      }
      if (p == 0) H[columns[0] * (d + 1)] += w[r] * values[0] * values[0];
    }
  }
}

class Entries {
  /** u += a · row, and v += b · row. Sharing the row's loads saves a third of the instructions. */
  @inline static addToTwo(u: Vec, a: f64, v: Vec, b: f64, columns: Ints, values: Vec, length: i32): void {
    const gap = changetype<usize>(v) - changetype<usize>(u);
    for (; length > 0; length--, columns = columns.from(1), values = values.from(1)) {
      const first = u.from(columns[0]);
      const second = changetype<Vec>(changetype<usize>(first) + gap);
      const value = values[0];
      first[0] += a * value;
      second[0] += b * value;
    }
  }
}
