// A CSV file as a stream of dense batches.
import type { DecimalMark } from "../data/cell.js";
import { Column, type Sheet } from "../data/column.js";
import { CSV_RULES, type CsvOptions } from "../data/csv.js";
import { finder, findUsualMark } from "../data/csv-columns.js";
import type { Layout, LayoutOptions, Row } from "../data/csv-layout.js";
import type { ColumnName } from "../data/dataset.js";
import { Growing } from "../data/growing.js";
import { fail, show, unexpected } from "../errors.js";
import { checkFields, isObject, type Rule } from "../fields.js";
import { Batcher } from "./batcher.js";
import { CsvRows } from "./csv-rows.js";
import { STREAM_RULES, type StreamOptions, targetReader } from "./options.js";
import { type Chunks, type FileStream, type Parser, readInBatches } from "./stream.js";

export interface CsvStreamOptions
  extends StreamOptions, LayoutOptions, Pick<CsvOptions, "target" | "decimal"> {
  /** The columns of each batch's `data`, in order. */
  features: readonly ColumnName[];
  /** Columns of numbers for a loss formula, by the names that it uses. */
  perRow?: Record<string, ColumnName>;
}

const { target, features, delimiter, decimal, header, skipLines } = CSV_RULES;
const RULES: Record<keyof CsvStreamOptions, Rule> = {
  target,
  features,
  perRow: [
    "an object of columns by name",
    (value) => isObject(value) && Object.values(value).every(target[1]),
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
  const marks = new Marks(options.decimal);
  const batcher = new Batcher(features.length, false, options, Object.keys(perRow));

  return function* (piece) {
    const part = reader.read(piece);
    // Each epoch finds the same notes.
    notes.push(...found.splice(0).filter((note) => !notes.includes(note)));
    if (!part) return;
    const find = finder(marks.columnsOf(part.layout, part.rows));
    const labels = target === undefined ? undefined : find("target", target);
    const values = features.map((name) => {
      const column = find("features", name);
      return column === labels ? fail("features", `${show(column.name)} is the target.`) : column.numbers();
    });
    const others = Object.values(perRow).map((name) => find("perRow", name).numbers());
    const targets = labels && readTargets(labels);
    for (let r = 0; r < part.rows.length; r++) {
      for (let j = 0; j < values.length; j++) batcher.add(j, values[j][r]);
      yield* batcher.endRow(
        targets?.[r],
        others.map((column) => column[r]),
      );
    }
    if (piece.isLast) yield* batcher.take();
  };
}

/** Holds each column to the decimal mark that it was first read with, so that no piece is read unlike another. */
class Marks {
  private readonly shown = new Set<DecimalMark>();
  private readonly settled: (DecimalMark | undefined)[] = [];

  constructor(private readonly given: DecimalMark | undefined) {}

  columnsOf({ names, width, delimiter }: Layout, rows: Row[]): Column[] {
    const lines = new Growing(Float64Array);
    const sheets = Array.from({ length: width }, (_, j): Sheet => ({
      lines,
      givenMark: this.given ?? this.settled[j],
    }));
    const columns = sheets.map((sheet, j) => new Column(names?.[j], j + 1, sheet));
    for (const { line, cells } of rows) {
      lines.push(line);
      for (let j = 0; j < width; j++) columns[j].add(cells[j]);
    }
    const usual = findUsualMark(columns, delimiter, this.shown);
    columns.forEach((column, j) => {
      sheets[j].usualMark = usual;
      this.settled[j] ??= column.shownMark ?? (column.isInDoubt ? usual : undefined);
    });
    return columns;
  }
}
