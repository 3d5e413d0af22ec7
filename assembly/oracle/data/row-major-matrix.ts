import { BLOCK } from "../../codes";
import { Vec } from "../../memory";
import { addDots, combineRows, transpose } from "../../linalg/dense";
import { accumulate, fill } from "../../linalg/vector";
import { DenseMatrix } from "./dense-matrix";
import { Rows } from "./matrix";

/** From this many columns on, lanes along a row fill well enough to spare making a panel. */
const WIDE = 24;

/** Dense rows as the user wrote them. `values` holds all of them, or the window that the host has just filled. */
@final
export class RowMajorMatrix extends DenseMatrix {
  private rowsOf(block: Rows): Vec {
    return this.values.from(((block.first / BLOCK) % this.window) * BLOCK * this.columns);
  }

  protected panelOf(block: Rows): Vec {
    this.makePanel(block.spare, this.rowsOf(block), block.count, block.spare.from(BLOCK * this.columns));
    return block.spare;
  }

  multiply(block: Rows, W: Vec, count: i32, Z: Vec): void {
    const d = this.columns;
    if (count > 1 || d < WIDE || block.count < BLOCK) return super.multiply(block, W, count, Z);
    block.panel = this.rowsOf(block);
    // Four rows that are far apart make four long streams, which the processor can fetch ahead.
    const quarter = BLOCK / 4;
    const sums = block.weighted;
    fill(sums, 0, BLOCK);
    for (let r = 0; r < quarter; r++)
      addDots(sums.from(4 * r), block.panel.from(r * d), 4, quarter * d, W, d);
    transpose(Z, sums, quarter, 4);
  }

  addTransposed(block: Rows, C: Vec, count: i32, G: Vec): void {
    const d = this.columns;
    if (block.panel == block.spare) return super.addTransposed(block, C, count, G);
    const sums = block.weighted;
    for (let k = 0; k < count; k += 2) {
      for (let j = 0; j < d; j += BLOCK) {
        const length = min(BLOCK, d - j);
        const pair = min(2, count - k);
        combineRows(sums, pair, C.from(k * BLOCK), BLOCK, 1, block.panel.from(j), block.count, d, length);
        for (let l = 0; l < pair; l++) accumulate(G.from((k + l) * d + j), 1, sums.from(l * BLOCK), length);
      }
    }
  }

  addGram(block: Rows, w: Vec, H: Vec): void {
    if (block.panel != block.spare) block.panel = this.panelOf(block);
    super.addGram(block, w, H);
  }

  spareSize(_isDrawn: bool): i32 {
    return (BLOCK + 1) * this.columns;
  }
}
