// A CSV file as a stream of dense batches.
import type { Column } from "../data/column.js";
import { CSV_RULES, type CsvOptions } from "../data/csv.js";
import type { LayoutOptions } from "../data/csv-layout.js";
import type { ColumnName } from "../data/dataset.js";
import { fail, unexpected } from "../errors.js";
import { checkFields, isObject, type Rule } from "../fields.js";
import { Batcher } from "./batcher.js";
import { CsvRows } from "./csv-rows.js";
import { PieceTable } from "./csv-table.js";
import { STREAM_RULES, type StreamOptions, targetReader } from "./options.js";
import { type Chunks, type FileStream, type Parser, readInBatches } from "./stream.js";

export interface CsvStreamOptions
  extends StreamOptions, LayoutOptions, Pick<CsvOptions, "target" | "decimal"> {
  /** The columns of each batch's `data`, in order. */
  features: readonly ColumnName[];
  /** Columns of numbers for a loss formula, by the names that it uses. */
  perRow?: Record<string, ColumnName>;
  /** Drops the rows that lack a value, or fills a feature's with this number. Default: refuses them. */
  missing?: "drop" | number;
}

const { target, features, delimiter, decimal, header, skipLines } = CSV_RULES;
const RULES: Record<keyof CsvStreamOptions, Rule> = {
  target,
  features,
  perRow: [
    "an object of columns by name",
    (value) => isObject(value) && Object.values(value).every(target[1]),
  ],
  missing: [
    '"drop" or a finite number, since a stream cannot measure a mean or a median',
    (value) => value === "drop" || Number.isFinite(value),
  ],
  ...STREAM_RULES,
  delimiter,
  decimal,
  header,
  skipLines,
};

/** Reads a table of delimited text a batch at a time, in constant memory. */
export function streamCsv(source: Chunks, options: CsvStreamOptions): FileStream {
  checkFields("options", options, RULES);
  const count = options.features?.length;
  if (!count)
    unexpected(
      "options.features",
      "the columns to read, which a stream cannot find for itself",
      options.features,
    );
  if (options.target === undefined && (options.positive !== undefined || options.classes))
    fail("target", "positive and classes need a target column.");
  const readTargets = targetReader(options, count, false);
  const notes: string[] = [];
  return {
    columns: count + (options.intercept ? 1 : 0),
    perRow: Object.keys(options.perRow ?? {}),
    batches: readInBatches(source, options.encoding, () => newParser(options, readTargets, notes)),
    notes,
  };
}

function newParser(
  options: CsvStreamOptions,
  readTargets: (column: Column) => Float64Array,
  notes: string[],
): Parser {
  const { features, target, perRow = {} } = options;
  const wanted = [target, ...features, ...Object.values(perRow)].filter((name) => typeof name === "string");
  const found: string[] = [];
  const reader = new CsvRows(options, wanted, found);
  const batcher = new Batcher(features.length, false, options, Object.keys(perRow));
  let table: PieceTable | undefined;

  return function* (piece) {
    const part = reader.read(piece);
    if (!part) return;
    table ??= new PieceTable(part.layout, options, found);
    const { rows, values, others, labels } = table.read(part.rows);
    if (piece.isLast) table.end();
    // Each epoch finds the same notes.
    notes.push(...found.splice(0).filter((note) => !notes.includes(note)));
    const targets = labels && readTargets(labels);
    for (let r = 0; r < rows; r++) {
      for (let j = 0; j < values.length; j++) batcher.add(j, values[j][r]);
      yield* batcher.endRow(
        targets?.[r],
        others.map((column) => column[r]),
      );
    }
    if (piece.isLast) yield* batcher.take();
  };
}
