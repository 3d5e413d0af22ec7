// How well scores match the targets of their rows.
import type { Label } from "../data/column.js";

/** Each is present where it has a meaning. */
export interface Metrics {
  /** The rows that have a target. */
  rows: number;
  /** The root of the mean squared error. */
  rmse?: number;
  /** The mean absolute error. */
  mae?: number;
  /** The share of the targets' variance that the scores explain. */
  r2?: number;
  /** The share of the rows that are put in a wrong class. */
  errorRate?: number;
  /** The same among the rows of each true class that occurs. */
  byClass?: { label: Label; rows: number; errorRate: number }[];
  /** The mean of -log of the probability of the true class. */
  logLoss?: number;
  /** The area under the ROC curve. */
  auc?: number;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function regressionMetrics(scores: number[], targets: number[]): Metrics {
  const residuals = scores.map((z, i) => z - targets[i]);
  const meanSquare = mean(residuals.map((r) => r * r));
  const center = mean(targets);
  const varies = targets.some((y) => y !== targets[0]);
  return {
    rows: targets.length,
    rmse: Math.sqrt(meanSquare),
    mae: mean(residuals.map(Math.abs)),
    ...(varies && { r2: 1 - meanSquare / mean(targets.map((y) => (y - center) ** 2)) }),
  };
}

/** `chosen` and `truth` are indices into `classes`. */
export function classMetrics(chosen: number[], truth: number[], classes: Label[]): Metrics {
  const counts = classes.map((label) => ({ label, rows: 0, wrong: 0 }));
  truth.forEach((k, i) => {
    counts[k].rows++;
    if (chosen[i] !== k) counts[k].wrong++;
  });
  return {
    rows: truth.length,
    errorRate: counts.reduce((sum, { wrong }) => sum + wrong, 0) / truth.length,
    byClass: counts
      .filter(({ rows }) => rows > 0)
      .map(({ label, rows, wrong }) => ({ label, rows, errorRate: wrong / rows })),
  };
}

/** The chance that a positive row outscores a negative one, with ties as a half. It needs one of each. */
export function areaUnderRoc(scores: number[], truth: number[]): number | undefined {
  const [negatives, positives] = [0, 1].map((k) =>
    Float64Array.from(scores.filter((_, i) => truth[i] === k)).sort(),
  );
  if (negatives.length === 0 || positives.length === 0) return undefined;
  let [below, notAbove, wins] = [0, 0, 0];
  for (const score of positives) {
    while (negatives[below] < score) below++;
    while (negatives[notAbove] <= score) notAbove++;
    wins += (below + notAbove) / 2;
  }
  return wins / (negatives.length * positives.length);
}
