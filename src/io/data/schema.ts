// How a file's rows became numbers, as plain JSON, so that new rows can be read alike.
import { fail, show, unexpected } from "../errors.js";
import { checkFields, COUNT, FLAG, isObject, listOf, OBJECT, oneOf, type Rule, TEXT } from "../fields.js";
import type { DecimalMark } from "./cell.js";
import type { Label } from "./column.js";
import { checkStandardization, type Standardization } from "./matrix.js";
import { type Missing, MISSING } from "./missing.js";

/** A column of a CSV file that gives one feature, or one for each of its categories. */
export interface SourceColumn {
  name: string;
  /** As the file spells them. */
  categories?: string[];
  /** What stands in for a missing number. */
  fill?: number;
}

export interface TargetSchema {
  name: string;
  /** All the labels, if the targets are classes. */
  classes?: Label[];
  /** The labels whose target is 1, if the others' is -1. */
  positive?: Label[];
}

interface CommonSchema {
  target?: TargetSchema;
  standardization?: Standardization;
  intercept?: boolean;
}

export interface CsvSchema extends CommonSchema {
  format: "csv";
  /** In the order of the features. */
  columns: SourceColumn[];
  /** The cells in a row, if there was no header and so the columns are named by position. */
  width?: number;
  missing?: Missing;
  /** A hint, for a file with the same delimiter that does not show its own decimal mark. */
  decimal?: DecimalMark;
  delimiter?: string;
}

export interface LibsvmSchema extends CommonSchema {
  format: "libsvm";
  /** The number of features, less the intercept. */
  columns: number;
  zeroBased?: boolean;
  /** The only columns that are features, from 0, if a model file left out the empty ones. */
  kept?: number[];
}

/** All that a reader needs to treat new rows as it did a data set's. It is plain JSON. */
export type DataSchema = CsvSchema | LibsvmSchema;

export const MAX_LIBSVM_COLUMNS = 2 ** 26;

export const LIBSVM_COLUMNS: Rule = [
  `a whole number from 1 to ${MAX_LIBSVM_COLUMNS}`,
  (value) => Number.isInteger(value) && (value as number) >= 1 && (value as number) <= MAX_LIBSVM_COLUMNS,
];

const [, isMeans] = listOf(["", Number.isFinite]);
const [, isScales] = listOf(["", (value) => Number.isFinite(value) && (value as number) > 0]);
export const STANDARDIZATION: Rule = [
  "{ means, scales }, with scales above 0",
  (value) => isObject(value) && isMeans(value.means) && isScales(value.scales),
];

function setOf(entry: Rule): Rule {
  const [expected, isList] = listOf(entry);
  const isSet = (list: unknown[]): boolean => list.length > 0 && new Set(list).size === list.length;
  return [`${expected}, with at least one and none twice`, (v) => isList(v) && isSet(v as unknown[])];
}

const LABELS = setOf(["a string or a number", (v) => typeof v === "string" || Number.isFinite(v)]);
const COMMON = { format: TEXT, target: OBJECT, standardization: STANDARDIZATION, intercept: FLAG };
const RULES: Record<DataSchema["format"], Record<string, Rule>> = {
  csv: {
    ...COMMON,
    columns: listOf(OBJECT),
    width: ["a whole number of at least 1", (v) => Number.isInteger(v) && (v as number) >= 1],
    missing: MISSING,
    decimal: oneOf(".", ","),
    delimiter: TEXT,
  },
  libsvm: { ...COMMON, columns: LIBSVM_COLUMNS, zeroBased: FLAG, kept: setOf(COUNT) },
};

/** The options that a schema settles. */
const SETTLED = "target features categorical positive classes standardize intercept columns zeroBased";

/** The schema that the option `like` gives, if any. It may come from a file, so nothing in it is trusted. */
export function schemaOf<F extends DataSchema["format"]>(
  options: { like?: unknown },
  format: F,
): Extract<DataSchema, { format: F }> | undefined {
  const { like } = options;
  if (!isObject(like)) return undefined;
  for (const [key, value] of Object.entries(options))
    if (value !== undefined && SETTLED.split(" ").includes(key))
      fail(`options.${key}`, "like settles this already, so leave it out.");
  const schema = checkSchema("like", isObject(like.schema) ? like.schema : like);
  if (schema.format !== format) unexpected("like.format", `${show(format)}, as this file is`, schema.format);
  return schema as Extract<DataSchema, { format: F }>;
}

export function checkSchema(path: string, given: unknown): DataSchema {
  if (!isObject(given)) unexpected(path, "a data set's schema", given);
  if (given.format !== "csv" && given.format !== "libsvm")
    unexpected(`${path}.format`, '"csv" or "libsvm"', given.format);
  const rules = RULES[given.format];
  checkFields(path, given, rules);
  if (given.columns === undefined) unexpected(`${path}.columns`, rules.columns[0], undefined);
  const schema = given as unknown as DataSchema;
  if (schema.target) checkNamed(`${path}.target`, schema.target, { classes: LABELS, positive: LABELS });
  if (schema.format === "csv")
    schema.columns.forEach((column, j) =>
      checkNamed(`${path}.columns[${j}]`, column, {
        categories: setOf(TEXT),
        fill: ["a finite number", Number.isFinite],
      }),
    );
  else if (schema.kept?.some((j, k, kept) => j >= schema.columns || j < kept[k - 1]))
    fail(`${path}.kept`, `expected columns below ${schema.columns}, in ascending order.`);
  const { standardization, format } = schema;
  if (standardization)
    checkStandardization(
      standardization,
      countFeatures(schema),
      format === "libsvm",
      `${path}.standardization`,
    );
  return schema;
}

function checkNamed(path: string, object: { name: string }, rules: Record<string, Rule>): void {
  checkFields(path, object, { name: TEXT, ...rules });
  if (object.name === undefined) unexpected(`${path}.name`, "a column's name", undefined);
}

/** Less the intercept. */
export function countFeatures(schema: DataSchema): number {
  if (schema.format === "libsvm") return schema.kept?.length ?? schema.columns;
  return schema.columns.reduce((count, { categories }) => count + (categories?.length ?? 1), 0);
}
