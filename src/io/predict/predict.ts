// Applies a saved result to new rows.
import type { Label } from "../data/column.js";
import { CSV_RULES, type CsvOptions } from "../data/csv.js";
import { fail, inFile, show } from "../errors.js";
import { checkFields, COUNT } from "../fields.js";
import type { Source } from "../text/decode.js";
import { areaUnderRoc, classMetrics, mean, type Metrics, regressionMetrics } from "./metrics.js";
import { countScores, type Predictor } from "./predictor.js";
import { readRows, type Rows } from "./rows.js";
import { readSaved } from "./saved.js";
import { readScorer } from "./scorer.js";
import { computeScores, logSumExp } from "./scores.js";
import { respellCategories } from "./version1.js";

const READER_OPTIONS = ["missing", "encoding", "delimiter", "decimal", "header", "skipLines"] as const;

export interface PredictOptions extends Pick<CsvOptions, (typeof READER_OPTIONS)[number]> {
  /** Which of the result's `predictors` to use, from 1. Default: the first. */
  predictor?: number;
}

export interface Prediction {
  /** Each row's place among the file's rows of data, from 1. Dropped rows leave gaps. */
  rowNumbers: Int32Array;
  /** One for each row, or for softmax one for each of `classes`, row by row. */
  scores: Float64Array;
  /** A classifier's labels. With one score, those of a negative and of a positive score. */
  classes?: Label[];
  /** The class of each row. */
  labels?: Label[];
  /** One for each score: that of the positive class, or for softmax that of each class. */
  probabilities?: Float64Array;
  /** If the file has the target. */
  metrics?: Metrics;
  /** What was skipped or assumed, such as an unseen category. */
  notes: string[];
}

/** Scores the rows of a CSV or LIBSVM file. `saved` is what `serializeResult` or --output wrote, parsed or not. */
export function predict(saved: Source | object, source: Source, options: PredictOptions = {}): Prediction {
  const rules = Object.fromEntries(READER_OPTIONS.map((key) => [key, CSV_RULES[key]]));
  checkFields("options", options, { ...rules, predictor: COUNT });
  const { predictor: choice, ...readerOptions } = options;
  const notes: string[] = [];
  const result = inFile("saved", () => readSaved(saved));
  if (result.status !== "solved") notes.push(`The result's status is ${show(result.status)}.`);
  const { predictor, weights, schema } = inFile("saved", () => readScorer(result, choice, notes));
  const csvOnly = Object.keys(readerOptions).find((key) => key !== "encoding");
  if (csvOnly && schema.format !== "csv")
    fail(`options.${csvOnly}`, "it is for CSV, but the result was fitted to a LIBSVM file.");
  const like = result.version === 1 ? respellCategories(schema, source, readerOptions) : schema;
  const rows = readRows(source, like, predictor.target, readerOptions, notes);
  const { data, rowNumbers } = rows.dataset;
  const count = countScores(predictor);
  const scores = computeScores(data, weights, { ...predictor, classes: count });
  const overflow = scores.findIndex((score) => !Number.isFinite(score));
  if (overflow >= 0) fail(`row ${rowNumbers[Math.floor(overflow / count)]}`, "its score overflows.");

  const { kind, classes } = predictor;
  const chosen = Array.from(rowNumbers, (_, i) => argmax(logitsOf(scores, i, predictor)));
  const metrics = measure(scores, chosen, rows, predictor, notes);
  return {
    rowNumbers,
    scores,
    ...(classes && { classes, labels: chosen.map((k) => classes[k]) }),
    ...(kind === "logistic" && { probabilities: scores.map((z) => 1 / (1 + Math.exp(-z))) }),
    ...(kind === "softmax" && { probabilities: softmax(scores, count) }),
    ...(metrics && { metrics }),
    notes,
  };
}

/** A score for each class. A lone score is that of the second class, against 0 for the first. */
function logitsOf(scores: Float64Array, row: number, predictor: Predictor): Float64Array {
  const count = countScores(predictor);
  return count > 1 ? scores.subarray(row * count, (row + 1) * count) : Float64Array.of(0, scores[row]);
}

function argmax(values: Float64Array): number {
  return values.reduce((best, value, k) => (value > values[best] ? k : best), 0);
}

function softmax(scores: Float64Array, count: number): Float64Array {
  const probabilities = new Float64Array(scores.length);
  for (let first = 0; first < scores.length; first += count) {
    const total = logSumExp(scores.subarray(first, first + count));
    for (let p = first; p < first + count; p++) probabilities[p] = Math.exp(scores[p] - total);
  }
  return probabilities;
}

function measure(
  scores: Float64Array,
  chosen: number[],
  { dataset: { rowNumbers }, targets }: Rows,
  predictor: Predictor,
  notes: string[],
): Metrics | undefined {
  const rows = [...rowNumbers.keys()].filter((i) => targets.has(rowNumbers[i]));
  if (rows.length === 0) return undefined;
  const { kind, classes } = predictor;
  const pick = (values: ArrayLike<number>): number[] => rows.map((i) => values[i]);
  const ys = rows.map((i) => targets.get(rowNumbers[i]) as number);
  if (!classes) return regressionMetrics(pick(scores), ys);

  const truth = kind === "softmax" ? ys : ys.map((y) => (y === -1 ? 0 : y));
  const odd = truth.findIndex((k) => classes[k] === undefined);
  if (odd >= 0) {
    notes.push(
      `There are no error rates: the target ${ys[odd]} of row ${rowNumbers[rows[odd]]} is no class.`,
    );
    return undefined;
  }
  const lossOf = (i: number, j: number): number => {
    const logits = logitsOf(scores, i, predictor);
    return logSumExp(logits) - logits[truth[j]];
  };
  const auc = kind === "softmax" ? undefined : areaUnderRoc(pick(scores), truth);
  return {
    ...classMetrics(pick(chosen), truth, classes),
    ...(kind !== "margin" && { logLoss: mean(rows.map(lossOf)) }),
    ...(auc !== undefined && { auc }),
  };
}
