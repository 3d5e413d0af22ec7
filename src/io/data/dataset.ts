// What the CSV and LIBSVM readers share: their options and their result.
import { fail, show, unexpected } from "../errors.js";
import { FLAG, isObject, listOf, type Rule, TEXT } from "../fields.js";
import type { Column, Label } from "./column.js";
import { findTwins, type GivenLabel, matches, readTargets, type TargetOptions } from "./labels.js";
import { type Dense, type Sparse, type Standardization, standardize, takeRows } from "./matrix.js";

export type { Standardization };

/** A name, or a position from 1. */
export type ColumnName = string | number;

export interface DataOptions extends TargetOptions {
  /** Gives each feature mean 0 and variance 1, or applies another data set's `standardization`. */
  standardize?: boolean | Standardization;
  /** Adds a last feature that is always 1. */
  intercept?: boolean;
  /** Of bytes with no byte-order mark. Default: UTF-8, or else Windows-1252. */
  encoding?: string;
}

/** `data` and `targets` are as `meanLoss` takes them. */
export interface Dataset {
  data: Dense | Sparse;
  /** The names of the columns of `data`. LIBSVM files have none. */
  features?: string[];
  targets?: Float64Array;
  /** The label of each target 0, 1, 2, …, if the targets are classes. */
  classes?: Label[];
  standardization?: Standardization;
  /** What was skipped or assumed in reading the file. */
  notes: string[];
  /** Any column of the file, not standardised. */
  column(name: ColumnName): Float64Array;
  /** The rows in which each of these columns has the given value, or one of the given values. */
  where(conditions: Record<string, GivenLabel | readonly GivenLabel[]>): Dataset;
}

const LABEL: Rule = [
  "a string, a number or a boolean",
  (v) => ["string", "number", "boolean"].includes(typeof v),
];
const [, isLabelList] = listOf(LABEL);
const [, isMeans] = listOf(["", Number.isFinite]);
const [, isScales] = listOf(["", (value) => Number.isFinite(value) && (value as number) > 0]);
const LABELS: Rule = ["a label or an array of labels", (value) => isLabelList([value].flat())];

export const DATA_RULES: Record<keyof DataOptions, Rule> = {
  positive: LABELS,
  classes: ["true or an array of labels", (value) => value === true || isLabelList(value)],
  standardize: [
    "true, false or { means, scales }, with scales above 0",
    (value) =>
      typeof value === "boolean" || (isObject(value) && isMeans(value.means) && isScales(value.scales)),
  ],
  intercept: FLAG,
  encoding: TEXT,
};

/** A file that has been parsed. `data` has the intercept's column already. */
export interface Parsed extends Pick<Dataset, "data" | "features" | "notes"> {
  target: Column | undefined;
  find(field: string, name: ColumnName): Pick<Column, "numbers" | "labels">;
}

export function makeDataset({ target, find, ...parsed }: Parsed, options: DataOptions): Dataset {
  if (!target && (options.positive !== undefined || options.classes))
    fail("target", "positive and classes need a target column.");
  const count = parsed.data.columns - (options.intercept ? 1 : 0);
  const whole = {
    ...parsed,
    ...(target && readTargets(target, options)),
    ...(options.standardize && { standardization: standardize(parsed.data, count, options.standardize) }),
  };

  const subset = (rows: readonly number[] | undefined): Dataset => {
    const take = (values: Float64Array): Float64Array =>
      rows ? Float64Array.from(rows, (i) => values[i]) : values;
    return {
      ...whole,
      ...(rows && { data: takeRows(whole.data, rows) }),
      ...(whole.targets && { targets: take(whole.targets) }),
      column: (name) => take(find("column", name).numbers()),
      where(conditions) {
        if (!isObject(conditions)) unexpected("where", "an object of values by column", conditions);
        let kept = rows ?? Array.from({ length: whole.data.rows }, (_, row) => row);
        for (const [name, wanted] of Object.entries(conditions)) {
          if (!LABELS[1](wanted)) unexpected(`where.${name}`, LABELS[0], wanted);
          const labels = find("where", name).labels();
          const twins = findTwins(labels);
          if (twins) whole.notes.push(`In the column ${show(name)}, ${twins.doubt}`);
          const isMatch = matches(`where.${name}`, labels, wanted);
          kept = kept.filter((row) => isMatch[row]);
        }
        return kept.length > 0 ? subset(kept) : fail("where", "no row meets all the conditions.");
      },
    };
  };
  return subset(undefined);
}
