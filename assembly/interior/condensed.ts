import { ints, Ints, Vec, zeros } from "../memory";
import { CONDENSE_FROM, DENSE_BLOCK, SHORT_ROW } from "./parameters";
import { StandardForm } from "./standard-form";

/**
 * Inequalities that far outnumber the variables leave the KKT matrix, and add Jᵀ D⁻¹ J to its first block.
 * Long rows stay, since each would fill that block.
 */
@final
export class Condensed {
  /** By function. */
  readonly isOut: Ints;
  /** Entries of Jᵀ J below the diagonal. Those of variable j start at `starts[j]`. */
  count: i32 = 0;
  private readonly starts: Ints;
  private others: Ints = ints(0);
  /** The condensed rows of J by column: each entry's row, and its place in J. */
  private readonly columnStarts: Ints;
  private rows: Ints = ints(0);
  private places: Ints = ints(0);
  private readonly work: Vec;

  constructor(private readonly form: StandardForm) {
    const n = form.columns;
    const longest = n <= DENSE_BLOCK ? n : SHORT_ROW;
    const isOut = ints(form.m + 1);
    let rows = 0;
    for (let i = 1; i <= form.problem.m; i++) {
      isOut[i] = i32(!form.isFixed(form.slackOf(i)) && form.pattern.count(i) <= longest);
      rows += isOut[i];
    }
    const isWorthwhile = rows > CONDENSE_FROM * n && rows > DENSE_BLOCK;
    this.isOut = isWorthwhile ? isOut : ints(form.m + 1);
    this.starts = ints(n + 1);
    this.columnStarts = ints(n + 2);
    this.work = zeros(isWorthwhile ? n : 0);
    if (isWorthwhile) this.analyse();
  }

  private analyse(): void {
    this.transpose();
    this.connect(false);
    this.others = ints(this.count);
    this.connect(true);
  }

  /** Writes the entries' places. */
  list(rows: Ints, columns: Ints): void {
    for (let j = 0; j < this.form.columns; j++) {
      for (let e = this.starts[j]; e < this.starts[j + 1]; e++) {
        rows[e] = j;
        columns[e] = this.others[e];
      }
    }
  }

  /** Writes Σ weight_i J_iᵀ J_i, with variable j in units of unit_j, to `entries`, and adds it to `diagonal`. */
  assemble(entries: Vec, diagonal: Vec, weight: Vec, unit: Vec): void {
    const pattern = this.form.pattern;
    const J = this.form.J;
    const work = this.work;
    for (let j = 0; j < this.form.columns; j++) {
      for (let q = this.columnStarts[j]; q < this.columnStarts[j + 1]; q++) {
        const place = this.places[q];
        const factor = weight[this.rows[q]] * J[place] * unit[j];
        diagonal[j] += factor * J[place] * unit[j];
        for (let p = pattern.starts[this.rows[q]]; p < place; p++) work[pattern.columns[p]] += factor * J[p];
      }
      for (let e = this.starts[j]; e < this.starts[j + 1]; e++) {
        entries[e] = work[this.others[e]] * unit[this.others[e]];
        work[this.others[e]] = 0;
      }
    }
  }

  private transpose(): void {
    const pattern = this.form.pattern;
    const next = this.columnStarts.from(1);
    for (let i = 1; i < pattern.rows; i++)
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1] && this.isOut[i]; p++)
        next[pattern.columns[p] + 1] += 1;
    for (let j = 0; j < this.form.columns; j++) next[j + 1] += next[j];
    this.rows = ints(next[this.form.columns]);
    this.places = ints(next[this.form.columns]);
    for (let i = 1; i < pattern.rows; i++) {
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1] && this.isOut[i]; p++) {
        const q = next[pattern.columns[p]];
        next[pattern.columns[p]] = q + 1;
        this.rows[q] = i;
        this.places[q] = p;
      }
    }
  }

  /** Counts the distinct pairs of variables that share a row, and lists them if there is room. */
  private connect(hasRoom: bool): void {
    const pattern = this.form.pattern;
    const seen = ints(this.form.columns, -1);
    this.count = 0;
    for (let j = 0; j < this.form.columns; j++) {
      for (let q = this.columnStarts[j]; q < this.columnStarts[j + 1]; q++) {
        for (let p = pattern.starts[this.rows[q]]; p < this.places[q]; p++) {
          if (seen[pattern.columns[p]] == j) continue;
          seen[pattern.columns[p]] = j;
          if (hasRoom) this.others[this.count] = pattern.columns[p];
          this.count++;
        }
      }
      this.starts[j + 1] = this.count;
    }
  }
}
