// A model on its training rows, and the same model on rows that are held out.
import type { Problem } from "../../index.js";
import { seeded } from "../../model/host/random.js";
import { type Dataset, splitRows } from "../data/dataset.js";
import { fail, inFile, show, showAll, unexpected } from "../errors.js";
import { checkFields, COUNT, isObject, TEXT } from "../fields.js";
import type { Source } from "../text/decode.js";
import { DataBinder, isReadLike, readLike } from "./data.js";
import type { ModelFile } from "./read.js";
import { dataTerms, type Given, mapDataTerms, originOf } from "./terms.js";

/** Far from the streams that a solve draws from, so one seed can serve both. */
const STREAM = 2000;

type Datasets = Record<string, Dataset>;

/**
 * Holds out a seeded share of a model file's rows, or the rows of another file, which is read like the first.
 * With several data sets, a share is taken of each, unless `data` names one.
 */
export function holdOut(
  model: ModelFile,
  rows: number | Source,
  options: { seed?: number; data?: string } = {},
): { training: ModelFile; heldOut: ModelFile } {
  if (!isObject(model) || !isObject(model.problem)) unexpected("model", "what readModel returned", model);
  checkFields("options", options, { seed: COUNT, data: TEXT });
  const names = chooseDatasets(model.problem, options.data);
  const parts = names.map((name): [training: Dataset, heldOut: Dataset] => {
    const whole = model.data[name];
    if (typeof rows === "number") return splitShare(whole, rows, options.seed ?? model.options.seed ?? 0);
    if (names.length > 1)
      fail("data", `the model has the data sets ${showAll(names)}. Name the one that this file is like.`);
    return [whole, readWithTargets(rows, whole)];
  });
  const [kept, held] = [0, 1].map((k) => Object.fromEntries(names.map((name, j) => [name, parts[j][k]])));
  for (const name of names) checkFollowers(name, kept[name], model.data);

  const training = inFile("training rows", () => rebind(model.problem, kept, {}));
  // With no sampling, the values are exact.
  const heldOut = inFile("held-out rows", () => rebind(model.problem, held, { batchSize: undefined }));
  const notes = typeof rows === "number" ? [] : [...new Set(parts[0][1].notes)];
  return {
    training: { ...model, problem: training, data: { ...model.data, ...kept } },
    heldOut: { ...model, problem: heldOut, data: held, notes: notes.map((note) => `Held-out rows: ${note}`) },
  };
}

function chooseDatasets(problem: Problem, wanted: string | undefined): string[] {
  const used = dataTerms(problem).flatMap((term) => (originOf(term)?.given.data as string | undefined) ?? []);
  const names = [...new Set(used)];
  if (names.length === 0) fail("model", "no meanLoss or cvar term names a data set, so it has no rows.");
  if (wanted === undefined) return names;
  return names.includes(wanted) ? [wanted] : unexpected("data", `one of ${showAll(names)}`, wanted);
}

/** A data set that is read like another would keep the scaling and fill values of all that one's rows. */
function checkFollowers(name: string, training: Dataset, datasets: Datasets): void {
  const whole = datasets[name];
  const follower = Object.keys(datasets).find((other) => isReadLike(datasets[other], whole));
  if (follower !== undefined && JSON.stringify(training.schema) !== JSON.stringify(whole.schema))
    fail(
      "data",
      `${show(follower)} is read like ${show(name)}, whose scaling or fill values a split would change. Hold out a file instead.`,
    );
}

function readWithTargets(source: Source, like: Dataset): Dataset {
  const dataset = readLike(source, like);
  if (like.targets && !dataset.targets)
    fail("target", `held-out rows need values in the column ${show(like.schema.target?.name)}.`);
  return dataset;
}

/** A stratified sample: the rows are shuffled, grouped by class, and taken at even steps. */
function splitShare(dataset: Dataset, share: number, seed: number): [Dataset, Dataset] {
  if (!(share > 0 && share < 1)) unexpected("share", "a number above 0 and below 1", share);
  const { data, targets, schema } = dataset;
  const random = seeded(seed, STREAM);
  // Labels such as 1 and -1 are read as numbers, and are classes all the same.
  const hasClasses = targets && (schema.target?.classes || new Set(targets).size === 2);
  const keys = Float64Array.from({ length: data.rows }, random);
  const order = Array.from(keys.keys()).sort(
    (a, b) => (hasClasses ? targets[a] - targets[b] : 0) || keys[a] - keys[b],
  );
  const isHeldOut = new Uint8Array(data.rows);
  order.forEach((row, k) => (isHeldOut[row] = Math.round((k + 1) * share) - Math.round(k * share)));
  return splitRows(dataset, (row) => isHeldOut[row] === 1);
}

/** Binds the terms on these data sets to their rows, and with them `where`, `weights` and `perRow`. */
function rebind(problem: Problem, datasets: Datasets, changes: Given): Problem {
  const binder = new DataBinder(datasets);
  return mapDataTerms(problem, (term) => {
    const { field = "", given } = originOf(term) ?? {};
    if (!given || !Object.hasOwn(datasets, given.data as string)) return term;
    const perRow = [given.targets, given.weights, ...Object.values(given.perRow ?? {})];
    if (perRow.some(Array.isArray))
      fail(field, "an array of values cannot follow the rows. Put them in a column, and name that.");
    return binder.bind(field, { ...given, ...changes });
  });
}
