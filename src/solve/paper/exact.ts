import type { Verdict } from "../../../bindings/codes.js";
import type { Exact } from "../../../bindings/engine.js";
import { InputError } from "../../model/check.js";
import type { Task } from "../../model/host/task.js";
import type { Model } from "../../model/model.js";
import { Stop } from "../outcome.js";
import type { Run } from "../run.js";
import { AdaptiveSteps } from "./adaptive-steps.js";
import { inexactProximalPoint } from "./inexact.js";

/**
 * Algorithm 1, the exact proximal point method. It is Algorithm 2's loop from a feasible x₀, with
 * each subproblem solved exactly: assembly/paper/exact/exact.ts is that step.
 */
export function* exactProximalPoint(run: Run, method: Exact): Task<Verdict> {
  if (yield* run.serve(() => method.findFeasible()))
    return yield* inexactProximalPoint(run, new AdaptiveSteps(run, method));
  yield* run.serve(() => run.solver.begin(method));
  yield* run.certify();
  throw new Stop(
    "infeasible",
    "No strictly feasible point was found to start from. x is the least violation found; another x0 may do better.",
  );
}

export function checkKeepsFeasible(model: Model, field: string): void {
  const { lowerLimits, upperLimits } = model.layout;
  const isAffine = model.findAffine();
  const row = lowerLimits.findIndex((lower, i) => lower === upperLimits[i] && !isAffine[i]);
  if (row < 0) return;
  throw new InputError(
    field,
    `${model.labels[row]} is an equality that is not known to be linear, and iterates cannot stay on such a surface. ` +
      'Use method "metric" or "conex", without keepFeasible, or write a linear one as a formula or with linear().',
  );
}
