// Takes from a saved result what scores new rows. The file may be damaged, so nothing in it is trusted.
import { checkSchema, countFeatures, type DataSchema } from "../data/schema.js";
import { fail, show, unexpected } from "../errors.js";
import { checkFields, COUNT, isObject, listOf, oneOf, type Rule, TEXT } from "../fields.js";
import { countScores, countWeights, KINDS, type Predictor } from "./predictor.js";
import type { Saved } from "./saved.js";
import { recoverPredictors } from "./version1.js";

interface Scorer {
  predictor: Predictor;
  schema: DataSchema;
  weights: Float64Array;
}

const [, isLabels] = listOf(["", (value) => typeof value === "string" || Number.isFinite(value)]);
const [, isSizes] = listOf(["", (value) => Number.isInteger(value) && (value as number) > 0]);
const RULES: Record<keyof Predictor, Rule> = {
  data: TEXT,
  kind: oneOf(...KINDS),
  offset: COUNT,
  length: COUNT,
  hidden: ["the units of each layer", (value) => isSizes(value) && (value as unknown[]).length > 0],
  activation: oneOf("tanh", "relu"),
  classes: ["an array of at least 2 labels", (value) => isLabels(value) && (value as unknown[]).length > 1],
  target: ["true, false or a column's name", (v) => typeof v === "boolean" || typeof v === "string"],
};

/** `choice` counts from 1. */
export function readScorer(saved: Saved, choice: number | undefined, notes: string[]): Scorer {
  if (!isObject(saved.data))
    fail("data", "the result was not fitted to a data set, so it cannot score rows.");
  const { predictors, data } =
    saved.version === 1
      ? recoverPredictors(saved, saved.data, notes)
      : { predictors: saved.predictors, data: saved.data };
  if (!Array.isArray(predictors)) unexpected("predictors", "an array", predictors);
  if (predictors.length === 0)
    fail("predictors", "no meanLoss or cvar term was fitted to the result's data, so it cannot score rows.");
  const checked = predictors.map((each, k) => checkPredictor(`predictors[${k}]`, each));
  const k = (choice ?? 1) - 1;
  const predictor = checked[k] ?? unexpected("predictor", `a number from 1 to ${checked.length}`, choice);
  if (choice === undefined && checked.length > 1) {
    const list = checked.map(({ data, offset }, j) => `${j + 1} for ${show(data)} from x[${offset}]`);
    notes.push(`The first of several predictors was taken. Set predictor to choose: ${list.join(", ")}.`);
  }

  const dataset = Object.hasOwn(data, predictor.data) ? data[predictor.data] : undefined;
  if (!isObject(dataset)) unexpected(`predictors[${k}].data`, 'a name under "data"', predictor.data);
  const schema = checkSchema(`data.${predictor.data}.schema`, dataset.schema);
  const { offset, length, hidden } = predictor;
  const columns = countFeatures(schema) + (schema.intercept ? 1 : 0);
  const needed = countWeights(columns, countScores(predictor), hidden);
  if (length !== needed) unexpected(`predictors[${k}].length`, `${needed}, for ${columns} features`, length);
  if (offset + length > saved.x.length)
    fail("x", `expected at least ${offset + length} numbers, but got ${saved.x.length}.`);
  return { predictor, schema, weights: Float64Array.from(saved.x.slice(offset, offset + length)) };
}

function checkPredictor(path: string, given: unknown): Predictor {
  checkFields(path, given, RULES);
  const predictor = given as Predictor;
  const { kind, classes, hidden } = predictor;
  const hasClasses = kind !== "regression" && kind !== "score";
  const required: (keyof Predictor)[] = ["data", "kind", "offset", "length", "target"];
  if (hasClasses) required.push("classes");
  if (hidden) required.push("activation");
  for (const key of required)
    if (predictor[key] === undefined) unexpected(`${path}.${key}`, RULES[key][0], undefined);
  const count = hasClasses ? 2 : 0;
  if (classes && kind !== "softmax" && classes.length !== count)
    fail(
      `${path}.classes`,
      `expected ${count} labels for the kind ${show(kind)}, but got ${classes.length}.`,
    );
  return predictor;
}
