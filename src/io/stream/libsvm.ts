// A LIBSVM file as a stream of sparse batches.
import { Column, type Sheet } from "../data/column.js";
import { Growing } from "../data/growing.js";
import { LIBSVM_RULES, NO_LABEL, parseEntries } from "../data/libsvm.js";
import { fail, unexpected } from "../errors.js";
import { checkFields } from "../fields.js";
import { Lines } from "../text/lines.js";
import { Batcher } from "./batcher.js";
import { STREAM_RULES, type StreamOptions, targetReader } from "./options.js";
import { type Chunks, type FileStream, type Parser, readInBatches } from "./stream.js";

export interface LibsvmStreamOptions extends StreamOptions {
  /** The number of features. */
  columns: number;
  /** Whether indices start at 0. Default false. */
  zeroBased?: boolean;
}

/** Reads LIBSVM (SVMlight) text a batch at a time, in constant memory. */
export function streamLibsvm(source: Chunks, options: LibsvmStreamOptions): FileStream {
  checkFields("options", options, {
    ...STREAM_RULES,
    columns: LIBSVM_RULES.columns,
    zeroBased: LIBSVM_RULES.zeroBased,
  });
  const { columns, encoding, intercept } = options;
  if (columns === undefined)
    unexpected("options.columns", "the number of features, which a stream cannot find for itself", columns);
  const readTargets = targetReader(options, columns, true);
  const batches = readInBatches(source, encoding, () => newParser(options, readTargets));
  return { columns: columns + (intercept ? 1 : 0), perRow: [], batches, notes: [] };
}

function newParser(options: LibsvmStreamOptions, readTargets: (column: Column) => Float64Array): Parser {
  const batcher = new Batcher(options.columns, true, options);
  const base = options.zeroBased ? 0 : 1;
  const top = options.columns - 1 + base;
  let hasEntries = false;

  return function* ({ text, skipped, isLast }) {
    const sheet: Sheet = { lines: new Growing(Float64Array), givenMark: ".", remedy: NO_LABEL };
    const labels = new Column("label", 1, sheet);
    const rows: ReturnType<typeof parseEntries>[] = [];
    const lines = new Lines(text, skipped);
    for (let words; (words = lines.next());) {
      const entries = parseEntries(words, lines.number);
      const stray = entries.find(([index]) => index < base || index > top);
      if (stray)
        fail(
          `line ${lines.number}`,
          `expected an index from ${base} to ${top}, but got ${stray[0]}. If it is meant, ${stray[0] < base ? "set zeroBased" : "raise columns"}.`,
        );
      hasEntries ||= entries.length > 0;
      sheet.lines.push(lines.number);
      labels.add(words[0]);
      rows.push(entries);
    }
    if (isLast && !hasEntries) fail("file", "it has no index:value pairs.");

    const targets = readTargets(labels);
    for (let r = 0; r < rows.length; r++) {
      for (const [index, value] of rows[r]) batcher.add(index - base, value);
      yield* batcher.endRow(targets[r]);
    }
    if (isLast) yield* batcher.take();
  };
}
