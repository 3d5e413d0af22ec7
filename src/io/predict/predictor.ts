// How x scores a row of a data set, as a problem's data terms show it.
import type { Problem } from "../../index.js";
import type { Label } from "../data/column.js";
import type { Dataset } from "../data/dataset.js";
import { isObject } from "../fields.js";
import { dataTerms, type Given, originOf } from "../model/terms.js";

/** "logistic" has two classes and a probability, "margin" two classes alone, and "score" no known meaning. */
export const KINDS = ["regression", "logistic", "margin", "softmax", "score"] as const;

export interface Predictor {
  /** The data set whose schema reads the rows. */
  data: string;
  kind: (typeof KINDS)[number];
  /** The coefficients are `length` entries of x, from `offset` on. */
  offset: number;
  length: number;
  hidden?: number[];
  activation?: "tanh" | "relu";
  /** For softmax, a label for each score. Otherwise those of a negative and of a positive score. */
  classes?: Label[];
  /** What it predicts: the data set's target if true, another column, or, if false, nothing in the file. */
  target: boolean | string;
}

/** Enough to tell some rows of a data set from rows that were transformed. Each costs a search. */
const SAMPLED_ROWS = 16;

const KIND_OF_LOSS = new Map<unknown, Predictor["kind"]>([
  ["squared", "regression"],
  ["huber", "regression"],
  ["cauchy", "regression"],
  ["absolute", "regression"],
  ["quantile", "regression"],
  ["logistic", "logistic"],
  ["sigmoid", "margin"],
  ["hinge", "margin"],
  ["softmax", "softmax"],
]);

export function countScores({ kind, classes = [] }: Pick<Predictor, "kind" | "classes">): number {
  return kind === "softmax" ? classes.length : 1;
}

export function countWeights(columns: number, scores: number, hidden: number[] | undefined): number {
  if (!hidden) return scores * columns;
  const sizes = [columns, ...hidden, scores];
  return sizes.slice(1).reduce((count, units, l) => count + (sizes[l] + 1) * units, 0);
}

/** One for each data set and run of weights, those of the objective first. */
export function findPredictors(problem: Problem, datasets: Record<string, Dataset>): Predictor[] {
  const found = new Map<string, { name: string; term: Given }>();
  for (const term of dataTerms(problem)) {
    const name = findDataset(term, datasets);
    if (name === undefined) continue;
    const key = JSON.stringify([name, term.offset ?? 0, term.classes, term.hidden]);
    // Of the terms that share the weights, the first with a built-in loss tells what the score means.
    const first = found.get(key)?.term;
    if (!first || (!KIND_OF_LOSS.has(first.loss) && KIND_OF_LOSS.has(term.loss)))
      found.set(key, { name, term });
  }
  return Array.from(found.values(), ({ name, term }) => describe(term, name, datasets[name]));
}

/** A term that was written in JavaScript may hold only some rows of its data set, from `where`. */
function findDataset(term: Given, datasets: Record<string, Dataset>): string | undefined {
  const names = Object.keys(datasets);
  const named = originOf(term)?.given.data;
  if (named !== undefined) return names.find((name) => name === named);
  return (
    names.find((name) => datasets[name].data === term.data) ??
    names.find((name) => hasRows(datasets[name], term.data))
  );
}

function describe(term: Given, name: string, dataset: Dataset): Predictor {
  const target = findTarget(term, dataset);
  const { classes: labels, positive } = (target === true && dataset.schema.target) || {};
  const usual = term.classes === undefined ? (KIND_OF_LOSS.get(term.loss) ?? "score") : "softmax";
  const kind = positive && (usual === "regression" || usual === "score") ? "margin" : usual;
  const scores = (term.classes as number | undefined) ?? 1;
  const hidden = term.hidden === undefined ? undefined : Array.from(term.hidden as number[]);
  let classes: Label[] | undefined;
  if (kind === "softmax") classes = Array.from({ length: scores }, (_, k) => labels?.[k] ?? k);
  else if (positive) classes = nameSides(labels ?? [], positive);
  else if (kind === "logistic" || kind === "margin") {
    const targets = (target === true ? dataset.targets : term.targets) ?? [];
    classes = labels?.length === 2 ? labels : [Array.from(targets as number[]).includes(0) ? 0 : -1, 1];
  }
  return {
    data: name,
    kind,
    offset: (term.offset as number | undefined) ?? 0,
    length: countWeights(dataset.data.columns, scores, hidden),
    ...(hidden && { hidden, activation: (term.activation as Predictor["activation"]) ?? "tanh" }),
    classes,
    // A formula may compare the score with its targets in any way.
    target: kind !== "score" && target,
  };
}

/** A term's own numbers, such as logarithms or a constant, stand for the file's targets only if they agree. */
function findTarget(term: Given, dataset: Dataset): Predictor["target"] {
  const origin = originOf(term);
  if (typeof origin?.given.targets === "string") return origin.given.targets;
  const { targets } = origin?.rows ?? dataset;
  if (!targets) return false;
  const own = term.targets as ArrayLike<number> | number | undefined;
  if (own === undefined) return !KIND_OF_LOSS.has(term.loss);
  const agrees = (row: number, ownRow: number): boolean =>
    targets[row] === (typeof own === "number" ? own : own[ownRow]);
  return origin || term.data === dataset.data
    ? targets.every((_, row) => agrees(row, row))
    : hasRows(dataset, term.data, agrees);
}

/** Whether a sample of a matrix's rows are all rows of the data set, each one that `agrees`. */
function hasRows(
  { data }: Dataset,
  given: unknown,
  agrees: (row: number, ownRow: number) => boolean = () => true,
): boolean {
  if (!isObject(given) || given.columns !== data.columns || !(given.values instanceof Float64Array))
    return false;
  const matrix = given as unknown as Dataset["data"];
  const stride = Math.ceil(matrix.rows / SAMPLED_ROWS);
  for (let own = 0; own < matrix.rows; own += stride) {
    const wanted = valuesOf(matrix, own);
    const isSame = (values: Float64Array): boolean =>
      values.length === wanted.length && values.every((value, j) => value === wanted[j]);
    let row = 0;
    while (row < data.rows && !(agrees(row, own) && isSame(valuesOf(data, row)))) row++;
    if (row === data.rows) return false;
  }
  return true;
}

function valuesOf(matrix: Dataset["data"], row: number): Float64Array {
  return "indices" in matrix
    ? matrix.values.subarray(matrix.rowStarts[row], matrix.rowStarts[row + 1])
    : matrix.values.subarray(row * matrix.columns, (row + 1) * matrix.columns);
}

function nameSides(labels: Label[], positive: Label[]): Label[] {
  const others = labels.filter((label) => !positive.includes(label));
  const name = positive.length === 1 ? positive[0] : positive.join(" or ");
  return [others.length === 1 ? others[0] : `not ${name}`, name];
}
