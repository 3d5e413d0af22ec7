// Finds a CSV file's delimiter and header from its first lines.
import { fail } from "../errors.js";
import { isMissing, isNumber } from "./cell.js";
import { afterLines, forEachRow, isBlank, isComment, type Row } from "./csv-split.js";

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

export interface Layout {
  delimiter: string;
  /** Undefined if there is no header. */
  names: string[] | undefined;
  width: number;
  /** The data starts on or after this line. */
  firstLine: number;
}

const isWord = (cell: string): boolean => !isMissing(cell) && !isNumber(cell);
const hasNumbers = (row: Row): boolean => row.cells.some(isNumber);

interface Sample {
  delimiter: string;
  rows: Row[];
  /** The commonest width, and the number of rows with the commonest count of cells. */
  width: number;
  votes: number;
  /** The commonest count of cells, empty ones too. */
  cells: number;
}

function commonest(values: number[]): [value: number, count: number] {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
}

function sample(text: string, delimiter: string, skipped: number): Sample {
  const rows: Row[] = [];
  forEachRow(text, delimiter, skipped, (row) => isBlank(row) || rows.push(row));
  const plain = rows.filter((row) => !row.hasBadQuotes && !isComment(row));
  const sound = plain.length > 1 ? plain : rows.filter((row) => !row.hasBadQuotes);
  const [width] = commonest(sound.map((row) => row.width));
  const [cells, votes] = commonest(sound.map((row) => row.cells.length));
  return { delimiter, rows, width, votes, cells };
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

function bestSample(text: string, { delimiter, skipLines = 0 }: LayoutOptions, asked: string[]): Sample {
  const start = text.slice(0, endOfSample(text));
  if (delimiter) return sample(start, delimiter, skipLines);
  const samples = DELIMITERS.map((candidate) => sample(start, candidate, skipLines));
  const [best] = samples.filter(({ width }) => width > 1).sort((a, b) => b.votes - a.votes);
  if (best) return best;
  // Every column but the first may be mostly empty.
  const sparse = samples.find(({ cells, rows }) => cells > 1 && rows.some((row) => row.width > 1));
  if (sparse) return sparse;
  const spaced = sample(start, " ", skipLines);
  // A lone column may have spaces in its name or its cells.
  const isLone =
    asked.length > 0 && samples[0].rows.some(({ cells }) => asked.every((name) => name === cells[0]));
  return spaced.width > 1 && !isLone ? spaced : samples[samples.length - 1];
}

/** `asked` are the columns that the caller names, which tell a header from data. */
export function findLayout(text: string, options: LayoutOptions, asked: string[], notes: string[]): Layout {
  const { delimiter, rows, width } = bestSample(text, options, asked);
  if (rows.length === 0) fail("file", "it has no rows.");
  // With no header the columns are named by position, so such names prove nothing.
  const wanted = new Set(asked.filter((name) => !(Number(name) <= width)));
  const short = options.header === false ? undefined : findShortHeader(rows, width);
  const isQuoted = ({ line }: Row): boolean =>
    text[afterLines(text, line - 1 - (options.skipLines ?? 0))] === '"';
  if (short && hasRowNames(short, delimiter, wanted, isQuoted)) {
    const { line, cells } = short.header;
    if (rows.some((row) => row.line < line && !isComment(row))) notes.push(skippedAbove(line));
    notes.push(
      "The header is one name short, so each row was taken to start with its name, as R writes them.",
    );
    return { delimiter, names: ["", ...cells.map((cell) => cell.normalize())], width, firstLine: line + 1 };
  }
  const top = findTop(rows, width, wanted);
  const row = rows[top];
  if (row.width > MAX_COLUMNS)
    fail(`line ${row.line}`, `it has ${row.width} columns, and the most is ${MAX_COLUMNS}.`);
  const titles = rows.slice(0, top).filter((above) => !isComment(above));

  if (options.header ?? isHeader(row, rows.slice(top + 1), wanted, notes)) {
    if (titles.length > 0) notes.push(skippedAbove(row.line));
    const names = row.cells.slice(0, Math.max(row.width, width)).map((cell) => cell.normalize());
    names[0] = names[0].replace(/^#\s+(?=\S)/, (hash) => (wanted.has(names[0]) ? hash : ""));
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

function skippedAbove(line: number): string {
  return `The header is on line ${line}, and the lines above it were skipped.`;
}

interface ShortHeader {
  header: Row;
  below: Row[];
}

/** A row of names that has one cell fewer than the rows of data under it. */
function findShortHeader(rows: Row[], width: number): ShortHeader | undefined {
  const plain = rows.filter((row) => !isComment(row));
  const first = plain.findIndex((row) => row.width >= width);
  const header = plain[first - 1] as Row | undefined;
  if (!header || header.cells.length !== width - 1 || header.width !== width - 1) return undefined;
  return hasNumbers(header) ? undefined : { header, below: plain.slice(first) };
}

/** A title, or decimal commas with no quotes, may look the same, so it takes R's quotes or a known name. */
function hasRowNames(
  { header, below }: ShortHeader,
  delimiter: string,
  wanted: Set<string>,
  isQuoted: (row: Row) => boolean,
): boolean {
  if (new Set(below.map(({ cells }) => cells[0])).size < below.length) return false;
  if (below[0].cells.some((cell) => wanted.has(cell))) return false;
  const isKnown = header.cells.some((cell) => wanted.has(cell));
  if (isQuoted(header) && isQuoted(below[0])) return isKnown || hasNumbers(below[0]);
  const looksNamed = below.every(({ cells: [name] }) => /^\d+$/.test(name) || !isNumber(name));
  return /\s/.test(delimiter) && looksNamed && isKnown;
}

/** The index of the header, or else of the first row of data. */
function findTop(rows: Row[], width: number, wanted: Set<string>): number {
  const isWide = (row: Row): boolean => row.width >= width;
  let first = rows.findIndex((row) => isWide(row) && !isComment(row));
  if (first < 0)
    return Math.max(
      0,
      rows.findLastIndex((row) => isWide(row) && !hasNumbers(row)),
    );
  const named = rows.findIndex(
    (row) => isWide(row) && new Set(row.cells.filter((cell) => wanted.has(cell))).size === wanted.size,
  );
  const isData = (row: Row): boolean => isWide(row) && row.cells.every(isNumber);
  if (wanted.size > 0 && named >= 0 && !hasNumbers(rows[named]) && !rows.slice(0, named).some(isData))
    return named;
  // The first rows of data may end in empty cells, or start with such a cell as #f00.
  const isAlike = (row: Row): boolean =>
    row.cells.length === rows[first].cells.length &&
    row.width > 1 &&
    hasNumbers(row) &&
    !/^#\s/.test(row.cells[0]);
  while (
    first > 0 &&
    hasNumbers(rows[first]) &&
    isAlike(rows[first - 1]) &&
    rows[first - 1].line === rows[first].line - 1
  )
    first--;
  const [above, row, below] = [rows[first - 1], rows[first], rows[first + 1]] as (Row | undefined)[];
  // A header that lacks a name, or that NumPy wrote as a comment.
  if (above && hasNumbers(rows[first]) && !hasNumbers(above))
    if (isComment(above) ? above.width === width : above.width > 1) return first - 1;
  // A title that has delimiters in it, and then a blank line.
  return row && below && !hasNumbers(below) && isWide(below) && below.line > row.line + 1 ? first + 1 : first;
}

function isHeader(row: Row, below: Row[], wanted: Set<string>, notes: string[]): boolean {
  const cells = row.cells.slice(0, row.width);
  if (cells.some((cell) => wanted.has(cell))) return true;
  if (!hasNumbers(row)) return wanted.size > 0 || isHeaderOfText(row, below, notes);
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

/** Names stand over numbers, and do not turn up again in their own columns as labels do. */
function isHeaderOfText({ cells, line, width }: Row, below: Row[], notes: string[]): boolean {
  const others = below.filter((row) => row.cells.some((cell, j) => cell !== cells[j]));
  const count = (holds: (name: string, cell: string) => boolean): number =>
    cells.filter((name, j) => isWord(name) && others.some((row) => holds(name, row.cells[j] ?? ""))).length;
  const overNumbers = count((_, cell) => isNumber(cell));
  const recurring = count((name, cell) => name === cell);
  const words = cells.slice(0, width).filter(isWord).length;
  if (overNumbers === 0 && 2 * recurring >= words && others.length > 0) return false;
  if (overNumbers === 0 || recurring > 0)
    notes.push(`Line ${line} was taken for the header. If it is data, set header to false.`);
  return true;
}
