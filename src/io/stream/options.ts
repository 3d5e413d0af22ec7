// The options that both streams take. What a whole file's reader finds from all the rows must be given.
import type { Column } from "../data/column.js";
import { DATA_RULES, type DataOptions, type Standardization } from "../data/dataset.js";
import { type GivenLabel, matches, readTargets, toLabel } from "../data/labels.js";
import { checkStandardization } from "../data/matrix.js";
import { fail } from "../errors.js";
import { isObject, type Rule } from "../fields.js";

export interface StreamOptions extends Omit<DataOptions, "classes" | "standardize" | "like"> {
  /** Rows in each batch but the last. Default 128. */
  batchSize?: number;
  /** The labels whose targets are 0, 1, 2, …. Text labels need it, as does `positive`. */
  classes?: readonly GivenLabel[];
  /** A data set's `standardization`, such as that of a sample of the file. */
  standardize?: Standardization;
}

const { positive, intercept, encoding } = DATA_RULES;
export const STREAM_RULES: Record<keyof StreamOptions, Rule> = {
  positive,
  intercept,
  encoding,
  batchSize: ["a whole number of at least 1", (value) => Number.isInteger(value) && (value as number) >= 1],
  classes: [
    "an array of all the labels, which a stream cannot find for itself",
    (value) => Array.isArray(value) && value.length > 0 && DATA_RULES.classes[1](value),
  ],
  standardize: [
    "{ means, scales }, with scales above 0, which a stream cannot measure for itself",
    (value) => isObject(value) && DATA_RULES.standardize[1](value),
  ],
};

/** Checks the options against each other, and returns the reader of a part of the target column. */
export function targetReader(
  { classes, positive, standardize }: StreamOptions,
  features: number,
  isSparse: boolean,
): (column: Column) => Float64Array {
  if (standardize) checkStandardization(standardize, features, isSparse);
  if (!classes) {
    // A misspelt label would otherwise pass for a negative one.
    if (positive !== undefined)
      fail("options.classes", "with positive, a stream needs all the labels listed here.");
    return (column) => column.numbers(" If the labels are text, list them as classes.");
  }
  const isPositive =
    positive === undefined ? undefined : matches("positive", classes.map(toLabel), positive, "class is");
  return (column) => {
    const { targets } = readTargets(column, { classes });
    return isPositive ? targets.map((k) => (isPositive[k] ? 1 : -1)) : targets;
  };
}
