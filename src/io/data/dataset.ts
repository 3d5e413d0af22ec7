// What the CSV and LIBSVM readers share: their options and their result.
import { fail, show, unexpected } from "../errors.js";
import { FLAG, isObject, listOf, type Rule, TEXT } from "../fields.js";
import type { Column, Label } from "./column.js";
import {
  findTwins,
  type GivenLabel,
  matches,
  noteSpellings,
  readTargets,
  readTargetsLike,
  type TargetOptions,
} from "./labels.js";
import { type Dense, measure, type Sparse, type Standardization, standardize, takeRows } from "./matrix.js";
import { countFeatures, type DataSchema, STANDARDIZATION } from "./schema.js";

export type { DataSchema, Standardization };

/** A name, or a position from 1. */
export type ColumnName = string | number;

export interface DataOptions extends TargetOptions {
  /** Gives each feature mean 0 and variance 1, or applies another data set's `standardization`. */
  standardize?: boolean | Standardization;
  /** Adds a last feature that is always 1. */
  intercept?: boolean;
  /** A data set, or its `schema`, whose columns, categories, classes, fill values and scaling these rows get. */
  like?: Dataset | DataSchema;
  /** Of bytes with no byte-order mark. Default: UTF-8, or else Windows-1252. */
  encoding?: string;
}

/** `data` and `targets` are as `meanLoss` takes them. */
export interface Dataset {
  data: Dense | Sparse;
  /** The names of the columns of `data`. LIBSVM files have none, unless a model left out empty columns. */
  features?: string[];
  targets?: Float64Array;
  /** The label of each target 0, 1, 2, …, if the targets are classes. */
  classes?: Label[];
  standardization?: Standardization;
  /** How the file became these numbers, as plain JSON. A reader's option `like` takes it. */
  schema: DataSchema;
  /** Each row's place among the file's rows of data, from 1. Dropped rows leave gaps. */
  rowNumbers: Int32Array;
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
const LABELS: Rule = ["a label or an array of labels", (value) => isLabelList([value].flat())];

export const DATA_RULES: Record<keyof DataOptions, Rule> = {
  positive: LABELS,
  classes: ["true or an array of labels", (value) => value === true || isLabelList(value)],
  standardize: [
    "true, false or { means, scales }, with scales above 0",
    (value) => typeof value === "boolean" || STANDARDIZATION[1](value),
  ],
  intercept: FLAG,
  like: ["a data set or its schema", isObject],
  encoding: TEXT,
};

/** A file that has been parsed. */
export interface Parsed extends Pick<Dataset, "rowNumbers" | "notes"> {
  /** A new matrix of all the rows, with the intercept but no scaling. Fill values come from the `training` rows, or all. */
  encode(training?: readonly number[]): Pick<Dataset, "data" | "features" | "schema">;
  target: Column | undefined;
  find(field: string, name: ColumnName): Pick<Column, "name" | "cells" | "numbersIn" | "labels">;
}

type Split = [training: Dataset, heldOut: Dataset];
const splitters = new WeakMap<Dataset, (isHeldOut: (row: number) => boolean) => Split>();

/**
 * Parts a data set by the indices of its rows. Scaling and fill values come from the training rows alone.
 * Categories and classes stay those of the whole file, so that the features do not rest on the split.
 */
export function splitRows(dataset: Dataset, isHeldOut: (row: number) => boolean): Split {
  const split = splitters.get(dataset) ?? unexpected("dataset", "what a reader returned", dataset);
  return split(isHeldOut);
}

export function makeDataset(parsed: Parsed, options: DataOptions, like: DataSchema | undefined): Dataset {
  const { target, find, notes, rowNumbers } = parsed;
  if (!target && (options.positive !== undefined || options.classes))
    fail("target", "positive and classes need a target column.");
  const labels = like
    ? like.target && { targets: target && readTargetsLike(target, like.target), schema: like.target }
    : target && readTargets(target, options, notes);
  const scaling = like ? like.standardization : options.standardize;

  const encode = (training?: readonly number[]): Whole => {
    const { schema, ...matrix } = parsed.encode(training);
    const { data } = matrix;
    const count = countFeatures(schema);
    const given = scaling === true ? measure(training ? takeRows(data, training) : data, count) : scaling;
    const scaled = given && { standardization: standardize(data, count, given) };
    return {
      ...matrix,
      ...(labels?.targets && { targets: labels.targets }),
      ...(labels?.schema.classes && !labels.schema.positive && { classes: labels.schema.classes }),
      ...scaled,
      schema: {
        ...schema,
        ...(labels && { target: labels.schema }),
        ...scaled,
        ...(options.intercept && { intercept: true }),
      },
      rowNumbers,
      notes,
    };
  };

  const subset = (whole: Whole, rows?: readonly number[]): Dataset => {
    const { targets } = whole;
    const listRows = (): readonly number[] => rows ?? Array.from(rowNumbers.keys());
    const dataset: Dataset = {
      ...whole,
      ...(rows && {
        data: takeRows(whole.data, rows),
        rowNumbers: Int32Array.from(rows, (row) => rowNumbers[row]),
        ...(targets && { targets: Float64Array.from(rows, (row) => targets[row]) }),
      }),
      column: (name) => find("column", name).numbersIn(rows),
      where: (conditions) => subset(whole, filterRows(parsed, listRows(), conditions)),
    };
    splitters.set(dataset, (isHeldOut) => {
      const [training, heldOut]: number[][] = [[], []];
      listRows().forEach((row, k) => (isHeldOut(k) ? heldOut : training).push(row));
      if (training.length === 0 || heldOut.length === 0)
        fail("rows", `${heldOut.length} of ${dataset.data.rows} are held out, but each part needs a row.`);
      const refitted = encode(training);
      return [subset(refitted, training), subset(refitted, heldOut)];
    });
    return dataset;
  };
  return subset(encode());
}

type Whole = Omit<Dataset, "column" | "where">;

function filterRows(
  { find, notes }: Parsed,
  rows: readonly number[],
  conditions: Parameters<Dataset["where"]>[0],
): readonly number[] {
  if (!isObject(conditions)) unexpected("where", "an object of values by column", conditions);
  let kept = rows;
  for (const [name, wanted] of Object.entries(conditions)) {
    if (!LABELS[1](wanted)) unexpected(`where.${name}`, LABELS[0], wanted);
    const column = find("where", name);
    const labels = column.labels();
    noteSpellings(column, labels, notes);
    const twins = findTwins(labels);
    if (twins) notes.push(`In the column ${show(name)}, ${twins.doubt}`);
    const isMatch = matches(`where.${name}`, labels, wanted);
    kept = kept.filter((row) => isMatch[row]);
  }
  return kept.length > 0 ? kept : fail("where", "no row meets all the conditions.");
}
