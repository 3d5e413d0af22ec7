import { acquireCore } from "../../bindings/core.js";
import { CREW } from "../../bindings/crew.js";
import type { Task } from "../model/host/task.js";
import type { Model } from "../model/model.js";
import { buildResult } from "../report/result.js";
import { chooseMethod } from "./choose-method.js";
import { listCourses } from "./courses.js";
import { Run } from "./run.js";
import { Search } from "./search.js";
import type { Settings } from "./settings.js";
import { Theory } from "./theory/constants.js";
import { followTheory } from "./theory/follow.js";
import type { Result } from "./types.js";

/** δ of the entropy with adaptive steps: just enough that a weight of 0 can grow again. */
const ADAPTIVE_SHIFT = 1e-9;

/** Lends `use` a run in an instance of the module, which goes back to the pool however the run ends. */
export function* withRun<T>(
  model: Model,
  settings: Settings,
  shift: number,
  use: (run: Run) => Task<T>,
): Task<T> {
  const core = acquireCore(settings.threads?.[CREW]);
  try {
    return yield* use(new Run(model, settings, core, settings.isEntropic ? shift : 0));
  } catch (error) {
    throw core.explain(error);
  } finally {
    core.release();
  }
}

export function solve(model: Model, settings: Settings): Task<Result> {
  const started = performance.now();
  const method = chooseMethod(model, settings);
  const theory = settings.theory && new Theory(model, settings, settings.theory);
  const givenMu = method === "exact" ? theory?.weakConvexityForExact() : undefined;
  return withRun(model, settings, theory?.entropyShift ?? ADAPTIVE_SHIFT, function* (run) {
    run.best.method = method;
    const outcome = yield* theory && method !== "exact"
      ? followTheory(run, theory, method === "csa" ? method : "conex")
      : new Search(run, listCourses(run, method, givenMu)).solve();
    return buildResult(run, outcome, performance.now() - started);
  });
}
