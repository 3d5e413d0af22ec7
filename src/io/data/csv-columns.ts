// Reads the body of a CSV file into columns.
import type { DecimalMark } from "./cell.js";
import { Column, type Sheet } from "./column.js";
import { Body } from "./csv-body.js";
import { forEachRow, type Layout } from "./csv-layout.js";
import { Growing } from "./growing.js";

export function readColumns(
  text: string,
  layout: Layout,
  { skipLines = 0, decimal }: { skipLines?: number; decimal?: DecimalMark },
  notes: string[],
): { columns: Column[]; rows: number } {
  const { delimiter, names, width } = layout;
  const sheet: Sheet = { lines: new Growing(Int32Array), givenMark: decimal };
  const columns = Array.from({ length: width }, (_, j) => new Column(names?.[j], j + 1, sheet));
  const body = new Body(layout);
  forEachRow(text, delimiter, skipLines, (row) => {
    if (!body.isData(row)) return;
    sheet.lines.push(row.line);
    for (let j = 0; j < width; j++) columns[j].add(row.cells[j]);
  });
  body.end(notes);
  sheet.usualMark = findUsualMark(columns, delimiter, new Set());
  return { columns, rows: sheet.lines.length };
}

/** The decimal mark of a column that shows none. Those that these columns show are added to the file's `marks`. */
export function findUsualMark(
  columns: Column[],
  delimiter: string,
  marks: Set<DecimalMark>,
): DecimalMark | undefined {
  for (const { shownMark } of columns) if (shownMark) marks.add(shownMark);
  if (marks.size > 0) return marks.size === 1 ? [...marks][0] : undefined;
  // Semicolons are what spreadsheets write where the decimal mark is a comma, so there 1.234 may be either.
  return delimiter !== ";" && !columns.some((column) => column.hasCommas) ? "." : undefined;
}
