// Finds a CSV file's delimiter and header from its first lines.
import Papa from "papaparse";
import { fail } from "../errors.js";
import { isMissing, isNumber } from "./cell.js";

const SAMPLE_LINES = 200;
const MAX_COLUMNS = 500_000;
/** In a tie the earlier wins, since commas also turn up in numbers and in text. */
const DELIMITERS = ["\t", ";", "|", ","];

export interface LayoutOptions {
  /** Default: whichever of tab, ";", "|", "," and " " fits the rows. */
  delimiter?: string;
  /** Whether there is a row of names. Default: found from the first rows. */
  header?: boolean;
  /** Lines to pass over at the top. Titles are found without it. */
  skipLines?: number;
}

export interface Row {
  line: number;
  /** Trimmed. */
  cells: string[];
  /** Up to the last cell that is not empty. */
  width: number;
  hasBadQuotes: boolean;
}

export interface Layout {
  delimiter: string;
  /** Undefined if there is no header. */
  names: string[] | undefined;
  width: number;
  /** The data starts on or after this line. */
  firstLine: number;
}

/** Visits the rows that are not blank. `text` starts after line `skipped`. */
export function forEachRow(
  text: string,
  delimiter: string,
  skipped: number,
  visit: (row: Row) => void,
): void {
  const input = delimiter === " " ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text;
  let line = skipped + 1;
  let lineEnd = input.indexOf("\n");
  Papa.parse<string[]>(input, {
    delimiter,
    newline: "\n",
    step({ data, errors, meta }) {
      const cells = data.map(trim);
      const width = cells.findLastIndex((cell) => cell !== "") + 1;
      if (width > 0 || errors.length > 0) visit({ line, cells, width, hasBadQuotes: errors.length > 0 });
      for (; lineEnd >= 0 && lineEnd < meta.cursor; lineEnd = input.indexOf("\n", lineEnd + 1)) line++;
    },
  });
}

/** A space before the opening quote hides the quotes from the parser. */
function trim(raw: string): string {
  const cell = raw.trim();
  return raw[0] === " " && /^"[^"]*"$/.test(cell) ? cell.slice(1, -1).trim() : cell;
}

/** Where the text goes on after `count` lines. */
export function afterLines(text: string, count: number): number {
  let position = 0;
  for (let k = 0; k < count && position < text.length; k++)
    position = text.indexOf("\n", position) + 1 || text.length;
  return position;
}

/** A lone "#" that has other cells beside it heads a column of row numbers. */
export function isComment({ cells: [first], width }: Row): boolean {
  return first[0] === "#" && (first === "#" ? width === 1 : !isMissing(first));
}

const isWord = (cell: string): boolean => !isMissing(cell) && !isNumber(cell);
const hasNumbers = (row: Row): boolean => row.cells.some(isNumber);

interface Sample {
  delimiter: string;
  rows: Row[];
  /** The commonest width, and the number of rows with the commonest count of cells. */
  width: number;
  votes: number;
}

function commonest(values: number[]): [value: number, count: number] {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
}

function sample(text: string, delimiter: string, skipped: number): Sample {
  const rows: Row[] = [];
  forEachRow(text, delimiter, skipped, (row) => rows.push(row));
  const plain = rows.filter((row) => !row.hasBadQuotes && !isComment(row));
  const sound = plain.length > 1 ? plain : rows.filter((row) => !row.hasBadQuotes);
  const [width] = commonest(sound.map((row) => row.width));
  const [, votes] = commonest(sound.map((row) => row.cells.length));
  return { delimiter, rows, width, votes };
}

/** Where the lines end that the layout is found from. Comments and blank lines at the top, however many, do not count. */
function endOfSample(text: string): number {
  const body = Math.max(text.search(/^[^#\n]/m), 0);
  return body + afterLines(text.slice(body), SAMPLE_LINES);
}

/** Whether this start of a file gives the same layout as all of it would. */
export function showsLayout(text: string): boolean {
  return /^[^#\n]/m.test(text) && endOfSample(text) < text.length;
}

function bestSample(text: string, { delimiter, skipLines = 0 }: LayoutOptions): Sample {
  const start = text.slice(0, endOfSample(text));
  if (delimiter) return sample(start, delimiter, skipLines);
  const samples = DELIMITERS.map((candidate) => sample(start, candidate, skipLines));
  const [best] = samples.filter(({ width }) => width > 1).sort((a, b) => b.votes - a.votes);
  if (best) return best;
  const spaced = sample(start, " ", skipLines);
  return spaced.width > 1 ? spaced : samples[samples.length - 1];
}

/** `asked` are the columns that the caller names, which tell a header from data. */
export function findLayout(text: string, options: LayoutOptions, asked: string[], notes: string[]): Layout {
  const { delimiter, rows, width } = bestSample(text, options);
  if (rows.length === 0) fail("file", "it has no rows.");
  // With no header the columns are named by position, so such names prove nothing.
  const wanted = asked.filter((name) => !(Number(name) <= width));
  const top = findTop(rows, width, wanted);
  const row = rows[top];
  if (row.width > MAX_COLUMNS)
    fail(`line ${row.line}`, `it has ${row.width} columns, and the most is ${MAX_COLUMNS}.`);
  const titles = rows.slice(0, top).filter((above) => !isComment(above));

  if (options.header ?? isHeader(row, rows.slice(top + 1), wanted)) {
    if (titles.length > 0)
      notes.push(`The header is on line ${row.line}, and the lines above it were skipped.`);
    const names = row.cells.slice(0, Math.max(row.width, width)).map((cell) => cell.normalize());
    names[0] = names[0].replace(/^#\s+(?=\S)/, (hash) => (wanted.includes(names[0]) ? hash : ""));
    return { delimiter, names, width: names.length, firstLine: row.line + 1 };
  }
  if (titles.length > 0)
    fail(
      `line ${titles[0].line}`,
      `it has ${titles[0].width} of the ${width} cells that the rows below have. If it is a title, set skipLines. If the rows were split wrongly, set delimiter.`,
    );
  if (options.header === undefined) notes.push(`There is no header, so the columns are named 1 to ${width}.`);
  return { delimiter, names: undefined, width, firstLine: row.line };
}

/** The index of the header, or else of the first row of data. */
function findTop(rows: Row[], width: number, wanted: string[]): number {
  const isWide = (row: Row): boolean => row.width >= width;
  const first = rows.findIndex((row) => isWide(row) && !isComment(row));
  if (first < 0)
    return Math.max(
      0,
      rows.findLastIndex((row) => isWide(row) && !hasNumbers(row)),
    );
  const named = rows.findIndex((row) => isWide(row) && wanted.every((name) => row.cells.includes(name)));
  const isData = (row: Row): boolean => isWide(row) && row.cells.every(isNumber);
  if (wanted.length > 0 && named >= 0 && !hasNumbers(rows[named]) && !rows.slice(0, named).some(isData))
    return named;
  const [above, row, below] = [rows[first - 1], rows[first], rows[first + 1]] as (Row | undefined)[];
  // A header that lacks a name, or that NumPy wrote as a comment.
  if (above && hasNumbers(rows[first]) && !hasNumbers(above))
    if (isComment(above) ? above.width === width : above.width > 1) return first - 1;
  // A title that has delimiters in it, and then a blank line.
  return row && below && !hasNumbers(below) && isWide(below) && below.line > row.line + 1 ? first + 1 : first;
}

function isHeader(row: Row, below: Row[], wanted: string[]): boolean {
  const cells = row.cells.slice(0, row.width);
  if (!hasNumbers(row) || cells.some((cell) => wanted.includes(cell))) return true;
  const hasWordOverNumber = cells.some((cell, j) => isWord(cell) && isNumber(below[0]?.cells[j] ?? ""));
  // pandas numbers unnamed columns from 0, and tables are often headed by years.
  const numbers = cells.filter(isNumber).map(Number);
  const [start] = numbers;
  const isLikely = start === 0 ? numbers.length > 2 : start >= 1900 && start <= 2100 && numbers.length > 1;
  const isCount = isLikely && numbers.every((number, j) => number === start + j);
  if (hasWordOverNumber || isCount)
    fail(`line ${row.line}`, "it may be a header or data. Set header to true or false.");
  return false;
}
