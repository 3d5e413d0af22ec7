// Turns the rows of each piece of a CSV stream into numbers, by the rules for a whole file.
import { type DecimalMark, isMissing } from "../data/cell.js";
import { Column, type Sheet } from "../data/column.js";
import { finder, findUsualMark, noteThousands } from "../data/csv-columns.js";
import type { Layout } from "../data/csv-layout.js";
import type { Row } from "../data/csv-split.js";
import type { ColumnName } from "../data/dataset.js";
import { Growing } from "../data/growing.js";
import { noteDropped, noteFilled } from "../data/missing.js";
import { fail, show } from "../errors.js";

interface TableOptions {
  features: readonly ColumnName[];
  target?: ColumnName;
  perRow?: Record<string, ColumnName>;
  decimal?: DecimalMark;
  missing?: "drop" | number;
}

const REMEDY = 'Fill it in, leave out the column, or set missing to "drop" or to a number to fill with.';

/** A column that is in use, and what the pieces so far have shown of it. */
interface Used {
  column: Column;
  sheet: Sheet;
  /** Whether a row that lacks it is dropped. */
  isNeeded: boolean;
  gaps: number;
}

export class PieceTable {
  private readonly used: Used[];
  private readonly features: Column[];
  private readonly perRow: Column[];
  private readonly target: Column | undefined;
  private readonly shownMarks = new Set<DecimalMark>();
  private rows = 0;
  private dropped = 0;

  constructor(
    private readonly layout: Layout,
    private readonly options: TableOptions,
    private readonly notes: string[],
  ) {
    const { features, target, perRow = {}, decimal, missing } = options;
    const lines = new Growing(Float64Array);
    const sheets = Array.from({ length: layout.width }, (): Sheet => ({
      lines,
      givenMark: decimal,
      remedy: REMEDY,
    }));
    const find = finder(sheets.map((sheet, j) => new Column(layout.names?.[j], j + 1, sheet)));
    this.target = target === undefined ? undefined : find("target", target);
    this.features = features.map((name) => find("features", name));
    this.perRow = Object.values(perRow).map((name) => find("perRow", name));
    if (this.target && this.features.includes(this.target))
      fail("features", `${show(this.target.name)} is the target.`);
    const neverFilled = [...this.perRow, ...(this.target ? [this.target] : [])];
    this.used = [...new Set([...this.features, ...neverFilled])].map((column) => ({
      column,
      sheet: sheets[column.position - 1],
      isNeeded: missing === "drop" || (missing !== undefined && neverFilled.includes(column)),
      gaps: 0,
    }));
  }

  read(all: Row[]): { rows: number; values: Float64Array[]; others: Float64Array[]; labels?: Column } {
    const { missing } = this.options;
    const rows = missing === undefined ? all : all.filter((row) => this.keeps(row));
    const lines = new Growing(Float64Array);
    for (const { line } of rows) lines.push(line);
    for (const { column, sheet } of this.used) {
      sheet.lines = lines;
      column.clear();
      for (const { cells } of rows) column.add(cells[column.position - 1]);
    }
    this.settleMarks();
    const numbersOf = (column: Column): Float64Array =>
      typeof missing === "number"
        ? column.numbers("", true).map((value) => (Number.isNaN(value) ? missing : value))
        : column.numbers();
    return {
      rows: rows.length,
      values: this.features.map(numbersOf),
      others: this.perRow.map(numbersOf),
      labels: this.target,
    };
  }

  /** Call it after the file's last row. */
  end(): void {
    const counts = (isNeeded: boolean): [string, number][] =>
      this.used.filter((each) => each.isNeeded === isNeeded).map(({ column, gaps }) => [column.name, gaps]);
    noteDropped(this.dropped, this.rows, counts(true), this.notes);
    noteFilled(this.options.missing, counts(false), this.notes);
  }

  /** Counts what the row lacks. */
  private keeps({ cells }: Row): boolean {
    const lacking = this.used.filter(({ column }) => isMissing(cells[column.position - 1]));
    const isKept = !lacking.some(({ isNeeded }) => isNeeded);
    for (const each of lacking) if (isKept || each.isNeeded) each.gaps++;
    this.rows++;
    if (!isKept) this.dropped++;
    return isKept;
  }

  /** Holds each column to the decimal mark that it was first read with, so that no piece is read unlike another. */
  private settleMarks(): void {
    const columns = this.used.map(({ column }) => column);
    const usual = findUsualMark(columns, this.layout.delimiter, this.shownMarks);
    for (const { sheet } of this.used) sheet.usualMark = usual;
    noteThousands(columns, this.notes);
    for (const { column, sheet } of this.used)
      sheet.givenMark ??= column.shownMark ?? (column.isInDoubt ? usual : undefined);
  }
}
