// CSV output, in which text from files stays text.
import { escapeControls } from "../errors.js";

/** What a spreadsheet would run as a formula, also after blanks or in full width. */
const FORMULA = /^\s*[=+\-@＝＋－＠]/;

function formatCell(cell: string | number): string {
  if (typeof cell === "number") return String(cell);
  // The output may go to a terminal, so control characters are spelt out, line breaks too.
  const text = escapeControls(cell).replace(/\p{Cc}/gu, (c) => JSON.stringify(c).slice(1, -1));
  const inert = FORMULA.test(text) ? `'${text}` : text;
  // Where the list separator is a semicolon, a bare one would start a new cell.
  return /[",;]|^[\s#]|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function formatCsvRow(cells: readonly (string | number)[]): string {
  return `${cells.map(formatCell).join(",")}\n`;
}
