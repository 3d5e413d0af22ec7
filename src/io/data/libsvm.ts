// A line is "label index:value index:value …".
import { fail, show, unexpected } from "../errors.js";
import { checkFields, FLAG, type Rule } from "../fields.js";
import { decode, type Source } from "../text/decode.js";
import { Lines, parseDecimal } from "../text/lines.js";
import { Column, type Sheet } from "./column.js";
import { DATA_RULES, type DataOptions, type Dataset, makeDataset, type Parsed } from "./dataset.js";
import { Growing } from "./growing.js";
import type { Sparse } from "./matrix.js";

export interface LibsvmOptions extends DataOptions {
  /** The number of features. Default: up to the highest index. */
  columns?: number;
  /** Whether indices start at 0. Default: only if the file has an index 0. */
  zeroBased?: boolean;
}

const MAX_COLUMNS = 2 ** 26;
/** An index above both this and the file's length is more likely a slip than meant. */
const USUAL_COLUMNS = 2 ** 22;

export const LIBSVM_RULES: Record<keyof LibsvmOptions, Rule> = {
  ...DATA_RULES,
  columns: [
    `a whole number from 1 to ${MAX_COLUMNS}`,
    (value) => Number.isInteger(value) && (value as number) >= 1 && (value as number) <= MAX_COLUMNS,
  ],
  zeroBased: FLAG,
};

/** Reads LIBSVM (SVMlight) text into a sparse matrix. Its columns are "label" and the indices. */
export function readLibsvm(source: Source, options: LibsvmOptions = {}): Dataset {
  checkFields("options", options, LIBSVM_RULES);
  const notes: string[] = [];
  const text = decode(source, notes, options.encoding);
  const sheet: Sheet = { lines: new Growing(Int32Array), givenMark: "." };
  const target = new Column("label", 1, sheet);
  const rowStarts = new Growing(Int32Array);
  const indices = new Growing(Int32Array);
  const values = new Growing(Float64Array);
  const usualMost = Math.min(Math.max(USUAL_COLUMNS, text.length), MAX_COLUMNS);
  let base = options.zeroBased ? 0 : 1;
  let highest = { index: 0, line: 0 };

  const lines = new Lines(text);
  rowStarts.push(0);
  for (let words; (words = lines.next()); rowStarts.push(values.length)) {
    sheet.lines.push(lines.number);
    target.add(words[0]);
    for (const [index, value] of parseEntries(words, lines.number)) {
      if (index > (options.columns ?? usualMost))
        fail(
          `line ${lines.number}`,
          `the index ${index} is above ${options.columns ?? usualMost}. If it is meant, raise columns.`,
        );
      if (index === 0 && options.zeroBased === false)
        fail(`line ${lines.number}`, "there is an index 0, but zeroBased is false.");
      if (index === 0) base = 0;
      if (index > highest.index) highest = { index, line: lines.number };
      indices.push(index);
      values.push(value);
    }
    if (options.intercept) {
      indices.push(-1); // Its index is not known until the end.
      values.push(1);
    }
  }

  const rows = sheet.lines.length;
  const count = options.columns ?? highest.index + 1 - base;
  if (rows === 0 || count === 0)
    fail("file", "it has no index:value pairs. The readers take a file's contents, not its name.");
  if (highest.index - base >= count)
    fail(
      `line ${highest.line}`,
      `the index ${highest.index} is too high for ${count} columns that start at 0.`,
    );
  if (base === 0 && !options.zeroBased)
    notes.push("There is an index 0, so the indices were taken to start at 0.");
  const data: Sparse = {
    rows,
    columns: count + (options.intercept ? 1 : 0),
    values: values.view,
    rowStarts: rowStarts.view,
    indices: indices.view.map((index) => (index < 0 ? count : index - base)),
  };
  const raw = options.standardize ? { ...data, values: data.values.slice() } : data;
  const find: Parsed["find"] = (field, name) => {
    if (name === "label") return target;
    const j = Number(name) - base;
    if (!(Number.isInteger(j) && j >= 0 && j < count))
      unexpected(field, `"label" or an index from ${base} to ${count - 1 + base}`, name);
    return { numbers: () => columnOf(raw, j), labels: () => [...columnOf(raw, j)] };
  };
  return makeDataset({ data, notes, target, find }, options);
}

/** The pairs after a line's label, by ascending index. */
export function parseEntries(words: string[], line: number): [index: number, value: number][] {
  const place = (k: number): string => `line ${line}, column ${k + 1}`;
  if (/[:,]/.test(words[0])) unexpected(place(0), "one label, with no colon or comma in it", words[0]);
  const entries: [number, number][] = [];
  for (let k = words[1]?.startsWith("qid:") ? 2 : 1; k < words.length; k++) {
    const colon = words[k].indexOf(":");
    const [index, number] = [words[k].slice(0, Math.max(colon, 0)), words[k].slice(colon + 1)];
    // Programs write these files, with no thousands separators, but some follow the locale's decimal comma.
    const value = parseDecimal(number.replace(",", "."));
    if (!/^\d+$/.test(index) || !Number.isFinite(value))
      unexpected(place(k), "index:value, with a whole index and a finite value", words[k]);
    entries.push([Number(index), value]);
  }
  entries.sort((a, b) => a[0] - b[0]);
  const repeat = entries.find(([index], k) => k > 0 && index === entries[k - 1][0]);
  if (repeat) {
    const k = words.findLastIndex((word) => parseInt(word) === repeat[0]);
    fail(place(k), `${show(words[k])} repeats the index ${repeat[0]}.`);
  }
  return entries;
}

function columnOf({ rows, rowStarts, indices, values }: Sparse, j: number): Float64Array {
  const column = new Float64Array(rows);
  for (let row = 0; row < rows; row++)
    for (let p = rowStarts[row]; p < rowStarts[row + 1]; p++) if (indices[p] === j) column[row] = values[p];
  return column;
}
