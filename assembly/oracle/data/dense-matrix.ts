import { BLOCK } from "../../codes";
import { Vec } from "../../memory";
import { addDots, addProducts, addRows, combineRows } from "../../linalg/dense";
import { addPanelDots, multiplyPanel, panelPlace, weighPanelColumn } from "../../linalg/panel";
import { allFinite, dot, fill, madd, multiply } from "../../linalg/vector";
import { Matrix, Rows } from "./matrix";

/** Where entry (r, j) is among `count` rows: a full block is a panel, and a shorter one is by columns. */
function placeOf(r: i32, j: i32, count: i32, columns: i32): i32 {
  return count == BLOCK ? panelPlace(r, j, columns) : j * count + r;
}

/** Stored in blocks of rows, with SIMD lanes along the rows, so that they fill however narrow it is. */
export class DenseMatrix extends Matrix {
  constructor(
    rows: i32,
    columns: i32,
    protected readonly values: Vec,
  ) {
    super(rows, columns);
  }

  /** Takes the block that starts at row `first` from row-major values. False if a square is not finite. */
  setPanel(first: i32, source: Vec): bool {
    this.makePanel(
      this.values.from(first * this.columns),
      source,
      min(BLOCK, this.rows - first),
      this.squares,
    );
    return allFinite(this.squares, this.columns);
  }

  /** From `count` row-major rows, whose squares are added to those of their columns. */
  protected makePanel(panel: Vec, source: Vec, count: i32, totals: Vec): void {
    const d = this.columns;
    const paired = count == BLOCK ? d & ~3 : 0;
    for (let j = 0; j < paired; j += 2) {
      let squares = totals.pair(j);
      let out = panel.from(panelPlace(0, j, d));
      for (let r = 0, from = source.from(j); r < BLOCK; r += 2, from = from.from(2 * d), out = out.from(8)) {
        const upper = from.pair(0);
        const lower = from.pair(d);
        out.setPair(0, v128.shuffle<f64>(upper, lower, 0, 2));
        out.setPair(2, v128.shuffle<f64>(upper, lower, 1, 3));
        squares = f64x2.add(squares, madd(f64x2.mul(upper, upper), lower, lower));
      }
      totals.setPair(j, squares);
    }
    for (let j = paired; j < d; j++) {
      const column = panel.from(j * count);
      for (let r = 0; r < count; r++) column[r] = source[r * d + j];
      totals[j] += dot(column, column, count);
    }
  }

  protected panelOf(block: Rows): Vec {
    return block.first < 0 ? this.gather(block) : this.values.from(block.first * this.columns);
  }

  multiply(block: Rows, W: Vec, count: i32, Z: Vec): void {
    const d = this.columns;
    const panel = (block.panel = this.panelOf(block));
    const length = block.count;
    if (length == BLOCK) return multiplyPanel(Z, panel, d, W, count);
    if (count > 1) return combineRows(Z, count, W, d, 1, panel, d, length, length);
    fill(Z, 0, length);
    addRows(Z, panel, d, length, W, length);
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
    const weighted = block.weighted;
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

  spareSize(isDrawn: bool): i32 {
    return isDrawn ? BLOCK * this.columns : 0;
  }
}
