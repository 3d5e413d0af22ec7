import { acquireCore } from "../../bindings/core.js";
import type { HessianLayout } from "../../bindings/layout.js";
import { THREAD_POOL } from "../../bindings/thread-pool.js";
import type { Task } from "../model/host/task.js";
import type { Model } from "../model/model.js";
import { buildResult } from "../report/result.js";
import { firstHessian } from "./choose-hessian.js";
import { chooseMethod } from "./choose-method.js";
import { saveCurvature } from "./curvature.js";
import { Driver } from "./driver.js";
import type { Outcome } from "./outcome.js";
import { Theory } from "./paper/constants.js";
import { Run } from "./run.js";
import type { Settings } from "./settings.js";
import type { MethodName, Result } from "./types.js";

/** δ of the entropy with adaptive steps: just enough that a weight of 0 can grow again. */
const ADAPTIVE_SHIFT = 1e-9;

/** Lends `use` a run in an instance of the module, which goes back to the pool however the run ends. */
export function* withRun<T>(
  model: Model,
  settings: Settings,
  method: MethodName,
  shift: number,
  use: (run: Run) => Task<T>,
  hessian?: HessianLayout,
): Task<T> {
  const core = acquireCore(model.layout.cost, settings.threads?.[THREAD_POOL]?.(model.layout));
  try {
    return yield* use(new Run(model, settings, method, core, settings.isEntropic ? shift : 0, hessian));
  } catch (error) {
    throw core.explain(error);
  } finally {
    core.release();
  }
}

/** How a run ended. Its instance of the module has gone back to the pool. */
export interface Ending {
  run: Run;
  outcome: Outcome;
  result: Result;
}

export function runToEnd(model: Model, settings: Settings): Task<Ending> {
  const method = chooseMethod(model, settings);
  const theory = settings.theory && new Theory(model, settings, settings.theory);
  return withRun(
    model,
    settings,
    method,
    theory?.entropyShift ?? ADAPTIVE_SHIFT,
    function* (run) {
      const outcome = yield* new Driver(run, theory).solve();
      const result = buildResult(run, outcome);
      const finder = run.journal.runnerOf(run.solver.incumbent.answer.finder);
      if (result.status === "solved") saveCurvature(run, result.x, finder?.method);
      return { run, outcome, result };
    },
    firstHessian(model, method),
  );
}
