import { printable } from "../model/check.js";
import type { Outcome } from "../solve/outcome.js";
import type { Run } from "../solve/run.js";
import type { Result } from "../solve/types.js";

export function buildResult(run: Run, { status, message }: Outcome, timeMs: number): Result {
  const { best, model, settings } = run;
  const { objective, kkt } = best.measure;
  const x = best.x.slice();
  const violated: number[] = [];
  best.violations.forEach((violation, row) => violation > settings.tolerance && violated.push(row - 1));
  const { names } = model.variables;
  const result: Result = {
    status,
    message: "",
    x,
    ...(names.size > 0 && { variables: Object.fromEntries(Array.from(names, ([name, j]) => [name, x[j]])) }),
    objective,
    multipliers: best.y.slice(1),
    boundMultipliers: best.boundMultipliers.slice(),
    constraintValues: Number.isNaN(objective)
      ? new Float64Array(model.layout.m).fill(NaN)
      : best.values.slice(1),
    constraintNames: model.labels.slice(1),
    violated,
    kkt: { ...kkt },
    method: best.method,
    iterations: run.history.length,
    evaluations: run.evaluations,
    passes: run.passes,
    timeMs,
    threads: run.engine.core.threads,
    history: run.history,
    dualBounds: [...run.dualBounds],
    ...run.extras,
  };
  result.message = message ?? usualMessage(result, run);
  const { count = 1, reason = count > 1 ? "another solve had the threads" : undefined } =
    settings.threads ?? {};
  if (result.threads === 1 && reason) result.message += ` It ran on one thread: ${reason}.`;
  return result;
}

function usualMessage({ status, kkt, violated, constraintNames }: Result, { settings, model }: Run): string {
  if (status === "solved") {
    const confidence = kkt.confidence ? `, with ${100 * kkt.confidence}% confidence` : "";
    return `The KKT conditions hold to ${settings.tolerance}${confidence}.`;
  }
  if (status === "unbounded")
    return "The objective falls without limit over feasible points. Look for a missing bound or a wrong sign.";
  const listed =
    violated
      .slice(0, 5)
      .map((i) => printable(constraintNames[i]))
      .join(", ") + (violated.length > 5 ? ` and ${violated.length - 5} more` : "");
  if (status === "infeasible") {
    return `No feasible point was found: x locally minimises the violation, and violates ${listed}. The verdict is local, so another x0 or more starts may succeed.`;
  }
  const advice = !model.isSmooth
    ? "At a kink, such as that of abs or max, no gradient vanishes, so x may be optimal all the same. A smooth form can be certified."
    : model.callbacks.functions.some((fn) => fn.gradient)
      ? "Test the gradients with checkDerivatives, loosen the tolerance, or try another x0."
      : "Loosen the tolerance, look for a kink or noise in the functions, or try another x0.";
  const state = violated.length > 0 ? `x violates ${listed}` : "x is feasible but not certified";
  return `No further progress could be made: ${state}. ${advice}`;
}
