// Data matrices, seen a block of rows at a time. Per-row vectors of a block are BLOCK apart.
import { BLOCK } from "../../codes";
import { Ints, ints, Vec, zeros } from "../../memory";
import { copy } from "../../linalg/vector";

/** Up to BLOCK rows: those from `first` on, or, if `first` is -1, the `drawn` ones. */
@final
export class Rows {
  first: i32 = 0;
  count: i32 = 0;
  readonly drawn: Ints = ints(BLOCK);
  /** A dense matrix's entries for these rows. */
  panel: Vec = zeros(0);
  /** Room for two columns, weighted for a Hessian. */
  readonly weighted: Vec = zeros(2, BLOCK);
  /** Room for a panel that is made as it is needed. */
  spare: Vec = zeros(0);

  @inline at(r: i32): i32 {
    return this.first < 0 ? this.drawn[r] : this.first + r;
  }
}

export abstract class Matrix {
  /** Σ_r A_rj² for each column j. */
  readonly squares: Vec;
  /** The blocks that are in memory at a time. */
  window: i32 = i32.MAX_VALUE;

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
  spareSize(_isDrawn: bool): i32 {
    return 0;
  }
}

/** out = the block's entries of a per-row array. */
export function gatherColumn(out: Vec, column: Vec, block: Rows): void {
  if (block.first >= 0) copy(out, column.from(block.first), block.count);
  else for (let r = 0; r < block.count; r++) out[r] = column[block.drawn[r]];
}
