// From a start to `minimize`'s result: Levenberg-Marquardt steps, and then SQP for the constraints and the certificate.
import { minimize } from "../index.js";
import type { CompiledProblem } from "../model/compile.js";
import type { Options, Result } from "../solve/types.js";
import { approach } from "./approach.js";
import type { DampedSystem } from "./damped-system.js";
import { compiledModel, readSettings } from "./inner.js";
import type { Misfit } from "./misfit.js";

export function solve(
  problem: CompiledProblem,
  misfit: Misfit,
  system: DampedSystem,
  options?: Options,
): Result {
  const started = performance.now();
  const model = compiledModel(problem);
  const {
    x0,
    y0,
    timeLimitMs,
    maxIterations,
    maxEvaluations = Infinity,
  } = readSettings(options, model, false);
  const msLeft = (): number => timeLimitMs - (performance.now() - started);
  let evaluations = 0;
  const from = (x: Float64Array, multipliers: Float64Array | undefined): Result => {
    const result = minimize(problem, {
      ...options,
      warmStart: { x, multipliers },
      timeLimitMs: Math.max(msLeft(), Number.MIN_VALUE),
      maxEvaluations: Math.max(maxEvaluations - evaluations, 1),
    });
    evaluations += result.evaluations;
    return result;
  };

  const mayTry = (): boolean => msLeft() > 0 && ++evaluations < Math.min(maxIterations, maxEvaluations);
  let result = from(approach(misfit, system, x0, model.layout, mayTry), new Float64Array(model.layout.m));

  // The approach does not see the constraints. If they count, they may have been meant to keep it in another valley.
  const isFree = result.status === "solved" && !result.multipliers.some(Boolean);
  if (model.layout.m > 0 && !isFree && msLeft() > 0 && evaluations < maxEvaluations) {
    const direct = from(x0, y0);
    if (isBetter(direct, result)) result = direct;
  }
  if (result.status === "time-limit" || result.status === "iteration-limit")
    result.message =
      "A limit on time or work was reached. Raise it, or pass this result as warmStart to go on.";
  return Object.assign(result, { evaluations, timeMs: performance.now() - started });
}

function isBetter(one: Result, other: Result): boolean {
  const rank = ({ status, violated }: Result): number =>
    status === "solved" ? 2 : Number(violated.length === 0);
  return rank(one) === rank(other) ? one.objective < other.objective : rank(one) > rank(other);
}
