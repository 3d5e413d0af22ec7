// Data matrices, seen a block of rows at a time. Per-row vectors of a block are BLOCK apart.
import { BLOCK } from "../../codes";
import { Ints, ints, Vec, zeros } from "../../memory";
import { addDots, addProducts, addRows, combineRows } from "../../linalg/dense";
import {
  addPanelColumns,
  addPanelDots,
  multiplyPanel,
  panelPlace,
  weighPanelColumn,
} from "../../linalg/panel";
import { allFinite, copy, dot, fill, madd, multiply } from "../../linalg/vector";

/** Up to BLOCK rows: those from `first` on, or, if `first` is -1, the `drawn` ones. */
@final
export class Rows {
  first: i32 = 0;
  count: i32 = 0;
  readonly drawn: Ints = ints(BLOCK);
  /** A dense matrix's entries for these rows. */
  panel: Vec = zeros(0);
  /** Room for a mini-batch's panel, or for two columns of a Hessian's. */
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

/** Where entry (r, j) is among `count` rows: a full block is a panel, and a shorter one is by columns. */
function placeOf(r: i32, j: i32, count: i32, columns: i32): i32 {
  return count == BLOCK ? panelPlace(r, j, columns) : j * count + r;
}

/** Stored in blocks of rows, with SIMD lanes along the rows, so that they fill however narrow it is. */
export class DenseMatrix extends Matrix {
  constructor(
    rows: i32,
    columns: i32,
    private readonly values: Vec,
  ) {
    super(rows, columns);
  }

  /** Takes the block that starts at row `first` from row-major values. False if a square is not finite. */
  setPanel(first: i32, source: Vec): bool {
    const count = min(BLOCK, this.rows - first);
    const d = this.columns;
    const panel = this.values.from(first * d);
    const paired = count == BLOCK ? d & ~3 : 0;
    for (let j = 0; j < paired; j += 2) {
      let squares = this.squares.pair(j);
      let out = panel.from(panelPlace(0, j, d));
      for (let r = 0, from = source.from(j); r < BLOCK; r += 2, from = from.from(2 * d), out = out.from(8)) {
        const upper = from.pair(0);
        const lower = from.pair(d);
        out.setPair(0, v128.shuffle<f64>(upper, lower, 0, 2));
        out.setPair(2, v128.shuffle<f64>(upper, lower, 1, 3));
        squares = f64x2.add(squares, madd(f64x2.mul(upper, upper), lower, lower));
      }
      this.squares.setPair(j, squares);
    }
    for (let j = paired; j < d; j++) {
      const column = panel.from(j * count);
      for (let r = 0; r < count; r++) column[r] = source[r * d + j];
      this.squares[j] += dot(column, column, count);
    }
    return allFinite(this.squares, d);
  }

  multiply(block: Rows, W: Vec, count: i32, Z: Vec): void {
    const d = this.columns;
    const panel = (block.panel = block.first < 0 ? this.gather(block) : this.values.from(block.first * d));
    const length = block.count;
    if (count > 1 && length == BLOCK) return multiplyPanel(Z, panel, d, W, count);
    if (count > 1) return combineRows(Z, count, W, d, 1, panel, d, length, length);
    fill(Z, 0, length);
    if (length == BLOCK) addPanelColumns(Z, panel, d, W);
    else addRows(Z, panel, d, length, W, length);
  }

  private gather(block: Rows): Vec {
    const d = this.columns;
    for (let r = 0; r < block.count; r++) {
      const first = block.drawn[r] & -BLOCK;
      const count = min(BLOCK, this.rows - first);
      const source = this.values.from(first * d);
      const row = block.drawn[r] - first;
      // In either layout a row's entries are evenly spaced within a group of four columns, as are the groups.
      const fromStep = count == BLOCK ? 2 : count;
      const toStep = block.count == BLOCK ? 2 : block.count;
      let from = source.from(placeOf(row, 0, count, d));
      let to = block.spare.from(placeOf(r, 0, block.count, d));
      for (let left = d; left >= 4; left -= 4, from = from.from(4 * count), to = to.from(4 * block.count)) {
        to[0] = from[0];
        to[toStep] = from[fromStep];
        to[2 * toStep] = from[2 * fromStep];
        to[3 * toStep] = from[3 * fromStep];
      }
      for (let j = d & ~3; j < d; j++) block.spare[j * block.count + r] = source[j * count + row];
    }
    return block.spare;
  }

  addTransposed(block: Rows, C: Vec, count: i32, G: Vec): void {
    const d = this.columns;
    const length = block.count;
    if (length == BLOCK) addPanelDots(G, block.panel, d, d, C, count);
    else {
      const paired = count & ~1;
      addProducts(G, d, 1, C, paired, BLOCK, block.panel, d, length, length, false);
      if (paired < count) addDots(G.from(paired * d), block.panel, d, length, C.from(paired * BLOCK), length);
    }
  }

  addGram(block: Rows, w: Vec, H: Vec): void {
    const d = this.columns;
    const length = block.count;
    const weighted = block.spare;
    for (let i = 0; i < d && length < BLOCK; i++) {
      multiply(weighted, block.panel.from(i * length), w, length);
      addDots(H.from(i * d), block.panel, i + 1, length, weighted, length);
    }
    for (let i = 0; i < d && length == BLOCK; i += 2) {
      const count = min(2, d - i);
      for (let k = 0; k < count; k++) weighPanelColumn(weighted.from(k * BLOCK), block.panel, d, i + k, w);
      addPanelDots(H.from(i * d), block.panel, d, i + count, weighted, count);
    }
  }

  spareSize(): i32 {
    return BLOCK * max(this.columns, 2);
  }
}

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

  spareSize(): i32 {
    return 0;
  }
}

/** out = the block's entries of a per-row array. */
export function gatherColumn(out: Vec, column: Vec, block: Rows): void {
  if (block.first >= 0) copy(out, column.from(block.first), block.count);
  else for (let r = 0; r < block.count; r++) out[r] = column[block.drawn[r]];
}
