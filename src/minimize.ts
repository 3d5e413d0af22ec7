import { acquireCore } from "../bindings/core.js";
import { INNER, type Inner } from "./inner.js";
import { compiledModel, type CompiledProblem } from "./model/compile.js";
import type { Problem } from "./model/types.js";
import { drive, driveAsync } from "./solve/scheduler.js";
import { readSettings } from "./solve/settings.js";
import { solve } from "./solve/solve.js";
import type { AsyncOptions, Options, Result } from "./solve/types.js";

/** Finds a KKT point. Misuse throws an `InputError`; every other outcome is the result's `status`. */
export function minimize(problem: Problem | CompiledProblem, options?: Options): Result {
  const model = compiledModel(problem);
  const settings = readSettings(options, model, false);
  return drive(solve(model, settings), settings.timeLimitMs);
}

/** The same, but it lets the event loop run, waits for async callbacks, and can be cancelled. */
export async function minimizeAsync(
  problem: Problem | CompiledProblem,
  options?: AsyncOptions,
): Promise<Result> {
  const model = compiledModel(problem);
  const settings = readSettings(options, model, true);
  return driveAsync(solve(model, settings), settings.timeLimitMs, settings.signal);
}

Object.defineProperty(minimize, INNER, {
  value: { acquireCore, compiledModel, readSettings } satisfies Inner,
});
