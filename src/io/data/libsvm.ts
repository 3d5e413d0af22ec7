// A line is "label index:value index:value …".
import { fail, show, unexpected } from "../errors.js";
import { checkFields, FLAG, type Rule } from "../fields.js";
import { decode, type Source } from "../text/decode.js";
import { Lines, parseDecimal } from "../text/lines.js";
import { Column, type Sheet } from "./column.js";
import { DATA_RULES, type DataOptions, type Dataset, makeDataset, type Parsed } from "./dataset.js";
import { Growing } from "./growing.js";
import { type Sparse, takeColumns } from "./matrix.js";
import { countOf } from "./missing.js";
import { LIBSVM_COLUMNS, MAX_LIBSVM_COLUMNS, schemaOf } from "./schema.js";

export interface LibsvmOptions extends DataOptions {
  /** The number of features. Default: up to the highest index. */
  columns?: number;
  /** Whether indices start at 0. Default: only if the file has an index 0. */
  zeroBased?: boolean;
}

/** An index above both this and the file's length is more likely a slip than meant. */
const USUAL_COLUMNS = 2 ** 22;

export const NO_LABEL = "Fill it in, or leave out the row.";

export const LIBSVM_RULES: Record<keyof LibsvmOptions, Rule> = {
  ...DATA_RULES,
  columns: LIBSVM_COLUMNS,
  zeroBased: FLAG,
};

/** Given the column of each entry, of `count`, returns the only ones to keep, in order, or undefined for all. */
export type ColumnChooser = (indices: Int32Array, count: number) => number[] | undefined;

/** An option for the model reader alone. */
export const CHOOSE_COLUMNS = Symbol("chooseColumns");

/** Reads LIBSVM (SVMlight) text into a sparse matrix. Its columns are "label" and the indices. */
export function readLibsvm(source: Source, options: LibsvmOptions = {}): Dataset {
  checkFields("options", options, LIBSVM_RULES);
  const like = schemaOf(options, "libsvm");
  const { columns, intercept } = like ?? options;
  const zeroBased = like ? Boolean(like.zeroBased) : options.zeroBased;
  const notes: string[] = [];
  const text = decode(source, notes, options.encoding);
  const sheet: Sheet = { lines: new Growing(Int32Array), givenMark: ".", remedy: NO_LABEL };
  const target = new Column("label", 1, sheet);
  const rowStarts = new Growing(Int32Array);
  const indices = new Growing(Int32Array);
  const values = new Growing(Float64Array);
  const usualMost = Math.min(Math.max(USUAL_COLUMNS, text.length), MAX_LIBSVM_COLUMNS);
  let base = zeroBased ? 0 : 1;
  let highest = { index: 0, line: 0 };
  let hasLabels: boolean | undefined;
  let unseen = 0;

  const lines = new Lines(text);
  rowStarts.push(0);
  for (let words; (words = lines.next()); rowStarts.push(values.length)) {
    sheet.lines.push(lines.number);
    hasLabels ??= !like || !words[0].includes(":");
    if (hasLabels) target.add(words[0]);
    for (const [index, value] of parseEntries(words, lines.number, hasLabels)) {
      if (like && index >= like.columns + base) {
        unseen++;
        continue;
      }
      if (index > (columns ?? usualMost))
        fail(
          `line ${lines.number}`,
          `the index ${index} is above ${columns ?? usualMost}. If it is meant, raise columns.`,
        );
      if (index === 0 && zeroBased === false)
        fail(`line ${lines.number}`, "there is an index 0, but zeroBased is false.");
      if (index === 0) base = 0;
      if (index > highest.index) highest = { index, line: lines.number };
      indices.push(index);
      values.push(value);
    }
    if (intercept) {
      indices.push(-1); // Its index is not known until the end.
      values.push(1);
    }
  }

  const rows = sheet.lines.length;
  const count = columns ?? highest.index + 1 - base;
  if (rows === 0 || count === 0)
    fail("file", "it has no index:value pairs. The readers take a file's contents, not its name.");
  if (highest.index - base >= count)
    fail(
      `line ${highest.line}`,
      `the index ${highest.index} is too high for ${count} columns that start at 0.`,
    );
  if (base === 0 && !zeroBased) notes.push("There is an index 0, so the indices were taken to start at 0.");
  const data: Sparse = {
    rows,
    columns: count + (intercept ? 1 : 0),
    values: values.view,
    rowStarts: rowStarts.view,
    indices: indices.view.map((index) => (index < 0 ? count : index - base)),
  };
  const choose = (options as { [CHOOSE_COLUMNS]?: ColumnChooser })[CHOOSE_COLUMNS];
  const kept = like
    ? like.kept
    : choose?.(
        data.indices.filter((j) => j < count),
        count,
      );
  const positions = kept && (intercept ? [...kept, count] : kept);
  const narrow = positions ? takeColumns(data, positions) : data;
  unseen += data.values.length - narrow.values.length;
  if (unseen > 0) notes.push(`${countOf(unseen, "value")} had an unseen index, and so no effect.`);
  if (kept && !like)
    notes.push(`Of ${count} columns, the ${count - kept.length} with no entry were left out.`);
  const encode: Parsed["encode"] = () => ({
    // Scaling works in place.
    data:
      options.standardize || like?.standardization ? { ...narrow, values: narrow.values.slice() } : narrow,
    ...(positions && { features: positions.map((j) => String(j + 1)) }),
    schema: like ?? { format: "libsvm", columns: count, zeroBased: base === 0, ...(kept && { kept }) },
  });
  const find: Parsed["find"] = (field, name) => {
    if (name === "label" && hasLabels) return target;
    const j = Number(name) - base;
    if (!(Number.isInteger(j) && j >= 0 && j < count))
      unexpected(field, `"label" or an index from ${base} to ${count - 1 + base}`, name);
    const values = columnOf(data, j);
    return {
      numbersIn: (some) => (some ? Float64Array.from(some, (row) => values[row]) : values),
      labels: () => [...values],
      name: String(name),
      get cells() {
        return Array.from(values, String);
      },
    };
  };
  const rowNumbers = Int32Array.from({ length: rows }, (_, row) => row + 1);
  return makeDataset(
    { encode, rowNumbers, notes, target: hasLabels ? target : undefined, find },
    options,
    like,
  );
}

/** The pairs after a line's label, by ascending index. */
export function parseEntries(
  words: string[],
  line: number,
  hasLabel: boolean = true,
): [index: number, value: number][] {
  const place = (k: number): string => `line ${line}, column ${k + 1}`;
  if (hasLabel && /[:,]/.test(words[0]))
    unexpected(place(0), "one label, with no colon or comma in it", words[0]);
  const entries: [number, number][] = [];
  const first = hasLabel ? 1 : 0;
  for (let k = words[first]?.startsWith("qid:") ? first + 1 : first; k < words.length; k++) {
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
