import type { Outcome } from "../solve/outcome.js";
import type { Run } from "../solve/run.js";
import type { Result } from "../solve/types.js";
import { describeNoise, usualMessage } from "./messages.js";

/** Copying an object of the right shape is many times quicker than building one. */
const blanks = new WeakMap<object, { keys: string[]; blank: Record<string, number> }>();

function byName(names: Map<string, number>, x: Float64Array): Record<string, number> {
  let known = blanks.get(names);
  if (!known) {
    const keys = [...names.keys()];
    blanks.set(names, (known = { keys, blank: Object.fromEntries(keys.map((name) => [name, NaN])) }));
  }
  const { keys, blank } = known;
  const named = { ...blank };
  for (let j = 0; j < keys.length; j++) named[keys[j]] = x[j];
  return named;
}

/** Its message and its time are still to be set. */
export function buildResult(run: Run, { status }: Outcome): Result {
  const { engine, journal, model, settings } = run;
  const { answer } = run.solver.incumbent;
  const { dualBounds } = run.iterate;
  const { objective, kkt } = journal.read(answer.residuals);
  const x = engine.byVariable(answer.x).slice();
  const violated: number[] = [];
  const violations = engine.byFunction(answer.violations);
  for (let i = 0; i < model.layout.m; i++) if (violations[i + 1] > settings.tolerance) violated.push(i);
  const result: Result = {
    status,
    message: "",
    x,
    objective,
    multipliers: engine.byFunction(answer.y).slice(1),
    boundMultipliers: engine.byVariable(answer.boundMultipliers).slice(),
    constraintValues: engine.byFunction(answer.values).slice(1),
    constraintNames: model.labels.slice(1),
    violated,
    kkt,
    method: journal.runnerOf(answer.finder)?.name ?? run.method,
    iterations: journal.history.length,
    evaluations: run.evaluations,
    passes: run.passes,
    timeMs: 0,
    threads: engine.core.loan?.count ?? 1,
    history: journal.history,
    dualBounds: Array.from(engine.core.view(dualBounds.values, dualBounds.count)),
  };
  const { names } = model.variables;
  if (names.size > 0) result.variables = byName(names, x);
  return Object.assign(result, journal.extras);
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
