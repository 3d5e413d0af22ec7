// Data matrices, seen a block of rows at a time. Per-row vectors of a block are BLOCK apart.
import { BLOCK } from "../../codes";
import { Ints, ints, Vec, zeros } from "../../memory";
import { addDots, addProducts, addRows, multiplyMatrices } from "../../linalg/dense";
import { allFinite, copy, dot, fill, multiply } from "../../linalg/vector";

/** Up to BLOCK rows: those from `first` on, or, if `first` is -1, the `drawn` ones. */
@final
export class Rows {
  first: i32 = 0;
  count: i32 = 0;
  readonly drawn: Ints = ints(BLOCK);
  /** A dense matrix's entries for these rows, by columns. */
  panel: Vec = zeros(0);
  /** Room for one panel, where mini-batches or Hessians need it. */
  spare: Vec = zeros(0);

  @inline at(r: i32): i32 {
    return this.first < 0 ? this.drawn[r] : this.first + r;
  }
}

export abstract class Matrix {
  /** Σ_r A_rj² for each column j. */
  readonly squares: Vec;

  constructor(
    readonly rows: i32,
    readonly columns: i32,
  ) {
    this.squares = zeros(columns);
  }

  /** Z_k = A W_k for k < count. Call it first on each block. */
  abstract multiply(block: Rows, W: Vec, count: i32, Z: Vec): void;
  /** G_k += Aᵀ C_k for k < count. */
  abstract addTransposed(block: Rows, C: Vec, count: i32, G: Vec): void;
  /** H += Aᵀ diag(w) A, in the lower triangle. */
  abstract addGram(block: Rows, w: Vec, H: Vec): void;
  /** The size of `Rows.spare`. */
  abstract spareSize(): i32;
}

/** Stored as panels of BLOCK rows, each by columns, so that lanes fill however narrow it is. */
export class DenseMatrix extends Matrix {
  constructor(
    rows: i32,
    columns: i32,
    private readonly values: Vec,
  ) {
    super(rows, columns);
  }

  /** Takes the panel that starts at row `first` from row-major values. False if a square is not finite. */
  setPanel(first: i32, source: Vec): bool {
    const count = min(BLOCK, this.rows - first);
    const d = this.columns;
    const panel = this.values.from(first * d);
    for (let j = 0; j + 1 < d; j += 2) {
      const out = panel.from(j * count);
      let from = source.from(j);
      for (let r = 0; r + 1 < count; r += 2, from = from.from(2 * d)) {
        const upper = from.pair(0);
        const lower = from.pair(d);
        out.setPair(r, v128.shuffle<f64>(upper, lower, 0, 2));
        out.setPair(count + r, v128.shuffle<f64>(upper, lower, 1, 3));
      }
    }
    if (d & 1) for (let r = 0; r < count; r++) panel[(d - 1) * count + r] = source[r * d + d - 1];
    if (count & 1) for (let j = 0; j < d; j++) panel[j * count + count - 1] = source[(count - 1) * d + j];
    for (let j = 0; j < d; j++) this.squares[j] += dot(panel.from(j * count), panel.from(j * count), count);
    return allFinite(this.squares, d);
  }

  multiply(block: Rows, W: Vec, count: i32, Z: Vec): void {
    block.panel = block.first < 0 ? this.gather(block) : this.values.from(block.first * this.columns);
    if (count > 1) multiplyMatrices(Z, BLOCK, W, count, block.panel, this.columns, block.count);
    else {
      fill(Z, 0, block.count);
      addRows(Z, block.panel, this.columns, block.count, W, block.count);
    }
  }

  private gather(block: Rows): Vec {
    for (let r = 0; r < block.count; r++) {
      const first = block.drawn[r] & -BLOCK;
      const stride = min(BLOCK, this.rows - first);
      const row = this.values.from(first * this.columns + block.drawn[r] - first);
      for (let j = 0; j < this.columns; j++) block.spare[j * block.count + r] = row[j * stride];
    }
    return block.spare;
  }

  addTransposed(block: Rows, C: Vec, count: i32, G: Vec): void {
    const d = this.columns;
    const length = block.count;
    const even = count & ~1;
    addProducts(G, d, 1, C, even, BLOCK, block.panel, d, length, length, false);
    if (count & 1) addDots(G.from(even * d), block.panel, d, length, C.from(even * BLOCK), length);
  }

  addGram(block: Rows, w: Vec, H: Vec): void {
    const d = this.columns;
    const length = block.count;
    for (let j = 0; j < d; j++)
      multiply(block.spare.from(j * length), block.panel.from(j * length), w, length);
    addProducts(H, d, 1, block.spare, d, length, block.panel, d, length, length, true);
  }

  spareSize(): i32 {
    return BLOCK * this.columns;
  }
}

/** CSR, with columns ascending in each row. */
export class SparseMatrix extends Matrix {
  constructor(
    rows: i32,
    columns: i32,
    private readonly starts: Ints,
    private readonly indices: Ints,
    private readonly values: Vec,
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

  spareSize(): i32 {
    return 0;
  }
}

/** out = the block's entries of a per-row array. */
export function gatherColumn(out: Vec, column: Vec, block: Rows): void {
  if (block.first >= 0) copy(out, column.from(block.first), block.count);
  else for (let r = 0; r < block.count; r++) out[r] = column[block.drawn[r]];
}
