// A version 1 result has no schemas or predictors. Where "coefficients" named the variables, the names tell most of them.
import type { Label } from "../data/column.js";
import { type CsvOptions, readCsv } from "../data/csv.js";
import { toLabel } from "../data/labels.js";
import type { Standardization } from "../data/matrix.js";
import { type CsvSchema, type DataSchema, type SourceColumn, STANDARDIZATION } from "../data/schema.js";
import { fail } from "../errors.js";
import { checkFields, COUNT, isObject, listOf, TEXT } from "../fields.js";
import type { Source } from "../text/decode.js";
import type { Predictor } from "./predictor.js";
import type { Saved } from "./saved.js";

interface Summary {
  features?: string[];
  classes?: Label[];
  standardization?: Standardization;
}

const RULES = {
  rows: COUNT,
  features: listOf(TEXT),
  classes: listOf(["a string or a number", (value) => typeof value === "string" || Number.isFinite(value)]),
  standardization: STANDARDIZATION,
};

/** The fields of version 2, as far as they can be recovered. */
export function recoverPredictors(
  saved: Saved,
  summaries: Record<string, unknown>,
  notes: string[],
): { predictors: Predictor[]; data: Record<string, unknown> } {
  const variables = Object.keys(isObject(saved.variables) ? saved.variables : {});
  const found = Object.entries(summaries).flatMap(([name, summary]) => {
    checkFields(`data.${name}`, summary, RULES);
    return recover(name, summary as Summary, variables) ?? [];
  });
  if (found.length === 0)
    fail(
      "version",
      "this version 1 result does not say which variables go with which columns. " +
        "Solve its model again, with the result as --warm-start, and save that.",
    );
  notes.push(
    "A version 1 result holds no target or loss, so there are no error rates" +
      (found[0].predictor.kind === "score" ? ", classes or probabilities" : "") +
      ". For those, solve its model again, with the result as --warm-start, and save that.",
  );
  if (found[0].schema.format === "libsvm") notes.push("Its LIBSVM indices were taken to start at 1.");
  return {
    predictors: found.map(({ predictor }) => predictor),
    data: Object.fromEntries(found.map(({ predictor, schema }) => [predictor.data, { schema }])),
  };
}

/** Version 1 kept a category such as 007 or TRUE by its value, so it takes the spelling that the new file has. */
export function respellCategories(schema: DataSchema, source: Source, options: CsvOptions): DataSchema {
  if (schema.format !== "csv") return schema;
  const names = schema.columns
    .filter(({ categories }) => categories?.some((text) => typeof toLabel(text) === "number"))
    .map(({ name }) => name);
  if (names.length === 0) return schema;
  const found = readCsv(source, { ...options, features: names, categorical: names }).schema as CsvSchema;
  const columns = schema.columns.map((column) => {
    const spellings = found.columns[names.indexOf(column.name)]?.categories;
    if (!spellings || !column.categories) return column;
    const byValue = new Map(spellings.map((text) => [toLabel(text), text]));
    return { ...column, categories: column.categories.map((text) => byValue.get(toLabel(text)) ?? text) };
  });
  return { ...schema, columns };
}

function recover(
  name: string,
  summary: Summary,
  variables: string[],
): { predictor: Predictor; schema: DataSchema } | undefined {
  const { features, standardization } = summary;
  const leads = (names: string[]): boolean =>
    names.length > 0 && names.every((each, j) => variables[j] === each);
  // Only its scaling shows whether the last weight of a LIBSVM file is an intercept.
  const scaled = standardization?.means.length ?? 0;
  if (!features && !standardization) return undefined;
  const hasOneMore = variables[scaled]?.replace(/^.*:/, "") === `w${scaled + 1}`;
  const names = features
    ? features.map((feature) => feature.replace(/^\d+$/, "w$&"))
    : Array.from({ length: scaled + Number(hasOneMore) }, (_, j) => `w${j + 1}`);
  const intercept = standardization ? names.length > scaled : names.at(-1) === "intercept";

  const labels = summary.classes ?? countClasses(variables, names[0]);
  const isSoftmax = labels.length > 1 && leads(labels.flatMap((k) => names.map((each) => `${k}:${each}`)));
  if (!isSoftmax && !leads(names)) return undefined;
  const common = { standardization, intercept };
  return {
    predictor: {
      data: name,
      offset: 0,
      length: names.length * (isSoftmax ? labels.length : 1),
      target: false,
      ...(isSoftmax ? { kind: "softmax", classes: labels } : { kind: "score" }),
    },
    schema: features
      ? { format: "csv", columns: groupCategories(intercept ? features.slice(0, -1) : features), ...common }
      : { format: "libsvm", columns: scaled, ...common },
  };
}

/** Classes that were only numbered: 0, 1, 2, … */
function countClasses(variables: string[], feature: string): number[] {
  const known = new Set(variables);
  const labels: number[] = [];
  while (known.has(`${labels.length}:${feature}`)) labels.push(labels.length);
  return labels;
}

/** A run of features "city=Bern", "city=Oslo" came from one column. A wrong guess ends in a column that is not found. */
function groupCategories(features: string[]): SourceColumn[] {
  const columns: SourceColumn[] = [];
  for (const feature of features) {
    const [, name, category] = /^([^=]+)=(.*)$/s.exec(feature) ?? [];
    const last = columns.at(-1);
    if (name === undefined) columns.push({ name: feature });
    else if (last?.name === name && last.categories) last.categories.push(category);
    else columns.push({ name, categories: [category] });
  }
  return columns;
}
