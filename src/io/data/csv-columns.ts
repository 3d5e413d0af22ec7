// Reads the body of a CSV file into columns.
import { fail, show, showAll } from "../errors.js";
import type { DecimalMark } from "./cell.js";
import { Column, type Sheet } from "./column.js";
import { Body } from "./csv-body.js";
import type { Layout } from "./csv-layout.js";
import { forEachRow, type Row } from "./csv-split.js";
import type { ColumnName } from "./dataset.js";
import { Growing } from "./growing.js";
import { noteDropped } from "./missing.js";

export class Table {
  readonly sheet: Sheet;
  readonly columns: Column[];
  readonly find: ReturnType<typeof finder>;
  /** Each row's place among the file's rows of data, from 1. */
  rowNumbers = new Growing(Int32Array);
  private isDropped: Uint8Array | undefined;

  constructor(
    private readonly text: string,
    readonly layout: Layout,
    private readonly options: { skipLines?: number; decimal?: DecimalMark },
  ) {
    this.sheet = {
      lines: new Growing(Int32Array),
      givenMark: options.decimal,
      reread: (position) => {
        const cells: string[] = [];
        this.forEachRow([], (row) => cells.push(row.cells[position - 1]));
        return cells;
      },
    };
    this.columns = Array.from(
      { length: layout.width },
      (_, j) => new Column(layout.names?.[j], j + 1, this.sheet),
    );
    this.find = finder(this.columns);
  }

  read(notes: string[]): void {
    const { columns, sheet } = this;
    this.forEachRow(notes, ({ line, cells }, number) => {
      sheet.lines.push(line);
      this.rowNumbers.push(number);
      for (let j = 0; j < columns.length; j++) columns[j].add(cells[j]);
    });
  }

  /** Leaves out the rows that lack a value in any of these columns. */
  dropIncomplete(needed: Column[], notes: string[]): void {
    const gaps = needed.map((column) => column.missingRows);
    const isDropped = new Uint8Array(this.rowNumbers.length);
    for (const rows of gaps) for (const row of rows) isDropped[row] = 1;
    const count = isDropped.reduce((sum, flag) => sum + flag, 0);
    if (count === 0) return;
    noteDropped(
      count,
      isDropped.length,
      needed.map(({ name }, j) => [name, gaps[j].length]),
      notes,
    );
    this.isDropped = isDropped;
    this.sheet.lines = new Growing(Int32Array);
    this.rowNumbers = new Growing(Int32Array);
    for (const column of this.columns) column.clear();
    this.read([]);
  }

  private forEachRow(notes: string[], visit: (row: Row, number: number) => void): void {
    const body = new Body(this.layout);
    let count = 0;
    forEachRow(this.text, this.layout.delimiter, this.options.skipLines ?? 0, (row) => {
      if (!body.isData(row)) return;
      count++;
      if (!this.isDropped?.[count - 1]) visit(row, count);
    });
    body.end(notes);
  }
}

const foldName = (name: string): string => name.normalize().trim().toLowerCase().replace(/\s+/g, " ");

/** Finds a column by its exact name, or else by one that differs only in case. */
export function finder(columns: Column[]): {
  (field: string, name: ColumnName): Column;
  has(name: string): boolean;
} {
  const alike = new Map<string, Column[]>();
  for (const column of columns) {
    const key = foldName(column.name);
    if (!alike.get(key)?.push(column)) alike.set(key, [column]);
  }
  const find = (field: string, name: ColumnName): Column => {
    const near =
      typeof name === "string" ? (alike.get(foldName(name)) ?? []) : [columns[name - 1] ?? []].flat();
    const found = near.length > 1 ? near.filter((column) => column.name === name) : near;
    if (found.length === 1) return found[0];
    if (near.length > 1)
      fail(field, `${near.length} columns are named ${show(name)}. Give a position from 1.`);
    fail(
      field,
      `there is no column ${show(name)}. There are ${showAll(columns.map((column) => column.name))}.`,
    );
  };
  return Object.assign(find, { has: (name: string) => alike.has(foldName(name)) });
}

/**
 * The decimal mark of a column that shows none. Only columns that are `used` as numbers have a say,
 * and the marks that they show are added to the file's `marks`.
 */
export function findUsualMark(
  used: Column[],
  delimiter: string,
  marks: Set<DecimalMark>,
  hint?: DecimalMark,
): DecimalMark | undefined {
  for (const { shownMark } of used) if (shownMark) marks.add(shownMark);
  if (marks.size > 0) return marks.size === 1 ? [...marks][0] : undefined;
  // Semicolons are what spreadsheets write where the decimal mark is a comma, so there 1.234 may be either.
  return hint ?? (delimiter !== ";" && !used.some((column) => column.hasCommas) ? "." : undefined);
}

/** Says where a cell such as 1,234 is read as thousands on no evidence from its own column. */
export function noteThousands(used: Column[], notes: string[]): void {
  for (const { name, assumedThousands: cell } of used) {
    if (!cell) continue;
    const note = `In the column ${show(name)}, ${show(cell)} was read as ${cell.replace(/[.,]/, "")}, by the decimal mark of other cells. If that is wrong, set decimal.`;
    if (!notes.includes(note)) notes.push(note);
  }
}
