// What the hosts of ConEx and CSA share.
import { Signal } from "../../../bindings/codes.js";
import type { InnerSolver } from "../../../bindings/inner.js";
import type { Task } from "../../model/host/task.js";
import type { Run } from "../run.js";

/** Serves up to T steps from the iterate. False if the solver could not go on. */
export function* runInner(run: Run, solver: InnerSolver, T: number, B: number): Task<boolean> {
  const { engine, host } = run;
  solver.begin(T, B);
  for (let signal = solver.advance(); signal !== Signal.Done; signal = solver.advance()) {
    if (signal === Signal.Failed) return false;
    if (signal === Signal.Evaluate) yield* host.add(engine.pending);
    else if (signal === Signal.Prox) yield* host.prox(engine.trial.x);
    yield;
  }
  return true;
}

export function noteInnerIterates({ engine, extras }: Run, solver: InnerSolver): void {
  extras.inner ??= { average: new Float64Array(engine.layout.n), last: new Float64Array(engine.layout.n) };
  extras.inner.average.set(solver.mean.view);
  extras.inner.last.set(engine.point.x.view);
}

/** Makes the weighted average the iterate, or the last point if none counted. */
export function* moveToMean(run: Run, solver: InnerSolver): Task<boolean> {
  noteInnerIterates(run, solver);
  if (solver.hasMean) {
    // An average of points on a bound may round to just outside it.
    const { lower, upper } = run.model.layout;
    run.engine.point.x.view.set(solver.mean.view.map((x, j) => Math.min(Math.max(x, lower[j]), upper[j])));
    run.engine.y.view.set(solver.meanY.view);
  }
  return yield* run.evaluate(run.engine.point);
}
