// Reads the rows to score. A fault in their targets costs the error rates, but no row its score.
import { InputError } from "../core.js";
import { type CsvOptions, readCsv } from "../data/csv.js";
import type { Dataset } from "../data/dataset.js";
import { readLibsvm } from "../data/libsvm.js";
import type { DataSchema } from "../data/schema.js";
import type { Source } from "../text/decode.js";
import type { Predictor } from "./predictor.js";

export interface Rows {
  dataset: Dataset;
  /** The target of each row that has one, by its number in the file. */
  targets: Map<number, number>;
}

export function readRows(
  source: Source,
  schema: DataSchema,
  target: Predictor["target"],
  options: CsvOptions,
  notes: string[],
): Rows {
  const read = (changes?: CsvOptions): Dataset | InputError =>
    attempt(() =>
      (schema.format === "csv" ? readCsv : readLibsvm)(source, { ...options, like: schema, ...changes }),
    );
  const whole = read();
  const isRefused = whole instanceof InputError;
  // A row that is dropped for want of a target is announced, so with no notes every row is there.
  const isComplete = !schema.target || (!isRefused && (!whole.targets || whole.notes.length === 0));
  // With no header, the target's place decides those of the other columns.
  const isByPosition = schema.format === "csv" && schema.width !== undefined;
  const dataset = isComplete
    ? whole
    : read(
        isByPosition ? { ignore: [Number(schema.target?.name)] } : { like: { ...schema, target: undefined } },
      );
  if (dataset instanceof InputError) throw isByPosition && isRefused ? whole : dataset;
  notes.push(...new Set(dataset.notes));

  const mayDrop = isRefused && schema.format === "csv" && (options.missing ?? schema.missing) === undefined;
  const labelled =
    typeof target === "string"
      ? attempt(() => ({ rowNumbers: dataset.rowNumbers, targets: dataset.column(target) }))
      : target && (mayDrop ? read({ missing: "drop" }) : whole);
  const targets = new Map<number, number>();
  if (labelled instanceof InputError) notes.push(`There are no error rates: ${labelled.message}`);
  else if (labelled) labelled.targets?.forEach((y, i) => targets.set(labelled.rowNumbers[i], y));
  return { dataset, targets };
}

function attempt<T>(read: () => T): T | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
