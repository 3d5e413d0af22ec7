import type { Outcome } from "../solve/outcome.js";
import type { Run } from "../solve/run.js";
import type { Result } from "../solve/types.js";
import { describeNoise, usualMessage } from "./messages.js";

/** Its message and its time are still to be set. */
export function buildResult(run: Run, { status }: Outcome): Result {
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
  return {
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
    timeMs: 0,
    threads: engine.core.threads,
    history: journal.history,
    dualBounds: [...engine.core.view(dualBounds.values, dualBounds.count)],
    ...journal.extras,
  };
}

/** `run` is the one that found the result, and `given` the user's own model and settings. */
export function messageOf(
  result: Result,
  run: Run,
  { message }: Outcome,
  given: Pick<Run, "model" | "settings">,
): string {
  const { settings } = given;
  const text = (message ?? usualMessage(result, { ...given, host: run.host })) + describeNoise(run);
  const { count = 1, reason = count > 1 ? "another solve had the threads" : undefined } =
    settings.threads ?? {};
  return result.threads === 1 && reason ? `${text} It ran on one thread: ${reason}.` : text;
}
