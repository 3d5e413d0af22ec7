// Splits delimited text into rows of cells.
import Papa from "papaparse";
import { isMissing } from "./cell.js";

/** A cell with more quotes in it keeps its padding, since each takes room on the regular expression's stack. */
const MAX_INNER_QUOTES = 2 ** 16;

export interface Row {
  line: number;
  /** Trimmed. */
  cells: string[];
  /** Up to the last cell that is not empty, so 0 for a blank row. */
  width: number;
  hasBadQuotes: boolean;
}

/** `text` starts after line `skipped`. */
export function forEachRow(
  text: string,
  delimiter: string,
  skipped: number,
  visit: (row: Row) => void,
): void {
  const spaced = delimiter === " " ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text;
  const input = spaced.includes('"') ? tidyQuotes(spaced, delimiter) : spaced;
  let line = skipped + 1;
  let lineEnd = input.indexOf("\n");
  Papa.parse<string[]>(input, {
    delimiter,
    newline: "\n",
    step({ data, errors, meta }) {
      const cells = data.map((cell) => cell.trim());
      const width = cells.findLastIndex((cell) => cell !== "") + 1;
      // The parser takes the end of the last line for the start of a row.
      if (lineEnd >= 0 || data.length > 1 || data[0] !== "" || errors.length > 0)
        visit({ line, cells, width, hasBadQuotes: errors.length > 0 });
      for (; lineEnd >= 0 && lineEnd < meta.cursor; lineEnd = input.indexOf("\n", lineEnd + 1)) line++;
    },
  });
}

const isOpen = (line: string): boolean => line.split('"').length % 2 === 0;

/** Takes the padding from around quoted cells, and from comments the quotes that would run on into the rows below. */
function tidyQuotes(text: string, delimiter: string): string {
  if (!/[ \t]"|"[ \t]|^[ \t]*#/m.test(text)) return text;
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const pad = delimiter === " " ? "" : delimiter === "\t" ? " *" : "[ \\t]*";
  // In a stream's piece, a cell may be cut off by the end of the text.
  const quoted = `(?<=^|${mark})${pad}("[^"]*(?:""[^"]*){0,${MAX_INNER_QUOTES}}(?:"|(?![^])))${pad}(?=${mark}|$)`;
  const cell = new RegExp(quoted, "gm");
  const opening = new RegExp(`${mark}${pad}"`);
  const tidy = (line: string): string => {
    const isSound = !isOpen(line) && !line.replace(cell, "").includes('"');
    return isSound ? line.replace(cell, "$1") : line.replaceAll('"', "");
  };
  const pattern = new RegExp(`^[ \\t]*#.*|${quoted}`, "gm");
  const parts: string[] = [];
  let done = 0;
  for (let match; (match = pattern.exec(text));) {
    const [found, inner] = match;
    // A row of data such as #12,"… may have a line break in a cell.
    if (inner === undefined && /^\s*#[a-f]*\d/i.test(found) && opening.test(found) && isOpen(found)) {
      pattern.lastIndex = match.index + 1;
      continue;
    }
    const tidied = inner ?? tidy(found);
    if (tidied === found) continue;
    parts.push(text.slice(done, match.index), tidied);
    done = pattern.lastIndex;
  }
  return parts.join("") + text.slice(done);
}

/** Where the text goes on after `count` lines. */
export function afterLines(text: string, count: number): number {
  let position = 0;
  for (let k = 0; k < count && position < text.length; k++)
    position = text.indexOf("\n", position) + 1 || text.length;
  return position;
}

export function isBlank({ width, hasBadQuotes }: Row): boolean {
  return width === 0 && !hasBadQuotes;
}

/** A lone "#" that has other cells beside it heads a column of row numbers. */
export function isComment({ cells: [first], width }: Row): boolean {
  return first[0] === "#" && (first === "#" ? width === 1 : !isMissing(first));
}
