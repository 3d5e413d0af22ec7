// Reads the rows to score. A fault in their targets costs the error rates, but no row its score.
import { InputError } from "../core.js";
import { type CsvOptions, readCsv } from "../data/csv.js";
import type { Dataset } from "../data/dataset.js";
import { readLibsvm } from "../data/libsvm.js";
import type { DataSchema } from "../data/schema.js";
import type { Source } from "../text/decode.js";
import type { Scorer } from "./scorer.js";

export interface Rows {
  dataset: Dataset;
  /** The target of each row that has one, by its number in the file. */
  targets: Map<number, number>;
}

export function readRows(source: Source, scorer: Scorer, options: CsvOptions, notes: string[]): Rows {
  const { schema, predictor } = scorer;
  const read = (like: DataSchema, more?: CsvOptions): Dataset =>
    (schema.format === "csv" ? readCsv : readLibsvm)(source, { ...options, like, ...more });
  const whole = attempt(() => read(schema));
  const isRefused = whole instanceof InputError;
  if (isRefused && !schema.target) throw whole;

  // A row that is dropped for want of a target is announced, so with no notes every row is there.
  const isComplete = !isRefused && (!whole.targets || whole.notes.length === 0);
  const isByPosition = schema.format === "csv" && schema.width !== undefined;
  const dataset = isComplete
    ? whole
    : attempt(() =>
        isByPosition
          ? read(schema, { ignore: [Number(schema.target!.name)] })
          : read({ ...schema, target: undefined }),
      );
  if (dataset instanceof InputError) throw isByPosition && isRefused ? whole : dataset;
  notes.push(...new Set(dataset.notes));

  let targets = new Map<number, number>();
  if (typeof predictor.target === "string") {
    const values = attempt(() => dataset.column(predictor.target as string));
    if (values instanceof InputError) notes.push(`There are no error rates: ${values.message}`);
    else targets = byRow(dataset, values);
  } else if (predictor.target) {
    const mayLack = isRefused && schema.format === "csv" && (options.missing ?? schema.missing) === undefined;
    const labelled = mayLack ? attempt(() => read(schema, { missing: "drop" })) : whole;
    if (labelled instanceof InputError) notes.push(`There are no error rates: ${labelled.message}`);
    else targets = byRow(labelled, labelled.targets);
  }
  return { dataset, targets };
}

function byRow({ rowNumbers }: Dataset, values: Float64Array | undefined): Map<number, number> {
  return new Map(Array.from(values ?? [], (value, i) => [rowNumbers[i], value]));
}

function attempt<T>(read: () => T): T | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
