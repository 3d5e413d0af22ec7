import type { Task } from "../model/host/task.js";
import type { Model } from "../model/model.js";
import { messageOf } from "../report/result.js";
import { canTreatKinks, solveThroughKinks } from "./kinks/kinks.js";
import { rehearse } from "./rehearsal.js";
import type { Settings } from "./settings.js";
import type { Result } from "./types.js";
import { runToEnd } from "./with-run.js";

export function* solve(compiled: Model, given: Settings): Task<Result> {
  const started = performance.now();
  const [model, settings] = yield* rehearse(compiled.at(given.parameters), given);
  const { run, outcome, result } = yield* (canTreatKinks(model, settings) ? solveThroughKinks : runToEnd)(
    model,
    settings,
  );
  result.message = messageOf(result, run, outcome, { model, settings });
  result.timeMs = performance.now() - started;
  return result;
}
