import type { Outcome } from "../solve/outcome.js";
import type { Run } from "../solve/run.js";
import type { Result } from "../solve/types.js";
import { describeNoise, usualMessage } from "./messages.js";

export function buildResult(run: Run, { status, message }: Outcome, timeMs: number): Result {
  const { engine, journal, model, settings } = run;
  const { answer } = run.solver.incumbent;
  const { dualBounds } = run.iterate;
  const { objective, kkt } = journal.read(answer.residuals);
  const x = engine.byVariable(answer.x).slice();
  const violated: number[] = [];
  engine
    .byFunction(answer.violations)
    .forEach((violation, row) => violation > settings.tolerance && violated.push(row - 1));
  const { names } = model.variables;
  const result: Result = {
    status,
    message: "",
    x,
    ...(names.size > 0 && { variables: Object.fromEntries(Array.from(names, ([name, j]) => [name, x[j]])) }),
    objective,
    multipliers: engine.byFunction(answer.y).slice(1),
    boundMultipliers: engine.byVariable(answer.boundMultipliers).slice(),
    constraintValues: engine.byFunction(answer.values).slice(1),
    constraintNames: model.labels.slice(1),
    violated,
    kkt,
    method: journal.methodOf(answer.finder),
    iterations: journal.history.length,
    evaluations: run.evaluations,
    passes: run.passes,
    timeMs,
    threads: engine.core.threads,
    history: journal.history,
    dualBounds: [...engine.core.view(dualBounds.values, dualBounds.count)],
    ...journal.extras,
  };
  result.message = (message ?? usualMessage(result, run)) + describeNoise(run);
  const { count = 1, reason = count > 1 ? "another solve had the threads" : undefined } =
    settings.threads ?? {};
  if (result.threads === 1 && reason) result.message += ` It ran on one thread: ${reason}.`;
  return result;
}
