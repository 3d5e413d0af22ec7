// Reads the body of a CSV file into columns.
import { fail, show } from "../errors.js";
import { type DecimalMark, isNumber } from "./cell.js";
import { Column, type Sheet } from "./column.js";
import { forEachRow, isComment, type Layout, type Row } from "./csv-layout.js";
import { Growing } from "./growing.js";

const TOTAL = /^(?:grand )?(?:totals?|sum):?$/i;

export function readColumns(
  text: string,
  { delimiter, names, width, firstLine }: Layout,
  { skipLines = 0, decimal }: { skipLines?: number; decimal?: DecimalMark },
  notes: string[],
): { columns: Column[]; rows: number } {
  const sheet: Sheet = { lines: new Growing(Int32Array), givenMark: decimal };
  const columns = Array.from({ length: width }, (_, j) => new Column(names?.[j], j + 1, sheet));
  const refuse = ({ line, cells, width: filled }: Row): never => {
    const count = cells.length < width ? cells.length : filled;
    const cause =
      count < width
        ? "A cell is missing, or the file is cut short"
        : `A cell that holds ${show(delimiter)} needs quotes`;
    fail(
      `line ${line}, column ${Math.min(count, width) + 1}`,
      `expected ${width} cells, but got ${count}. ${cause}.`,
    );
  };

  let previousLine = firstLine - 1;
  /** Text after a blank line, which is a footnote if no data follows. */
  let footnote: Row | undefined;
  /** A row that starts with "Total". Among several, that is only a label. */
  let total: Row | undefined;
  forEachRow(text, delimiter, skipLines, (row) => {
    const { line, cells } = row;
    if (row.hasBadQuotes)
      fail(`line ${line}`, "a quote is not closed, or has more text after it. The file may be cut short.");
    const isSetApart = footnote !== undefined || line > previousLine + 1;
    previousLine = line;
    if (line < firstLine || names?.every((name, j) => name === cells[j])) return;
    const fits = cells.length >= width && row.width <= width;
    // A row of data may start with "#12" or "#N/A".
    if (isComment(row) && (!fits || (/^#\s/.test(cells[0]) && !cells.some(isNumber)))) return;
    if (isSetApart && row.width === 1 && width > 1 && !/^[+-]?\d/.test(cells[0]))
      return void (footnote ??= row);
    if (footnote) refuse({ ...footnote, cells: footnote.cells.slice(0, 1) });
    if (!fits) refuse(row);
    if (TOTAL.test(cells[0])) total ??= row;
    sheet.lines.push(line);
    for (let j = 0; j < width; j++) columns[j].add(cells[j]);
  });

  const rows = sheet.lines.length;
  if (rows === 0) fail("file", "it has no rows of data. The readers take a file's contents, not its name.");
  if (total?.line === sheet.lines.view[rows - 1])
    fail(
      `line ${total.line}, column 1`,
      `${show(total.cells[0])} starts a row of totals, which is not data. Delete it.`,
    );
  if (footnote) notes.push(`The text from line ${footnote.line} on was skipped.`);
  // Semicolons are what spreadsheets write where the decimal mark is a comma, so there 1.234 may be either.
  const marks = new Set(columns.flatMap((column) => column.shownMark ?? []));
  if (marks.size === 1) [sheet.usualMark] = marks;
  else if (marks.size === 0 && delimiter !== ";" && !columns.some((column) => column.hasCommas))
    sheet.usualMark = ".";
  return { columns, rows };
}
