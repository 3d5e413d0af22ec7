// Runs courses from one or more starts, and picks what to report.
import type { Task } from "../model/host/task.js";
import type { Course } from "./courses.js";
import type { Method } from "./methods/method.js";
import { type Outcome, Stop } from "./outcome.js";
import { type Ending, proximalPoint } from "./proximal-point.js";
import type { Run } from "./run.js";
import { SaddleCheck } from "./saddle.js";
import { isBetter, Snapshot } from "./snapshot.js";
import { scatter, startAt } from "./start.js";

const MAX_ESCAPES = 8;
/** How far random starts lie from x0, in sizes; bounds within that reach are covered whole. */
const START_SPREAD = 10;

export class Search {
  /** The best point of each verdict. */
  private readonly found: Partial<Record<Ending["status"], Snapshot>> = {};
  private fault: string | undefined;
  private saddles: SaddleCheck | undefined;

  constructor(
    private readonly run: Run,
    private readonly courses: Course[],
  ) {}

  /** Leaves the point to report in `run.best`. */
  *solve(): Task<Outcome> {
    const { run, found } = this;
    const { x0, y0, starts } = run.settings;
    let stop: Stop | undefined;
    for (let k = 0; k < starts && !found.unbounded && (!stop || stop.status === "infeasible"); k++) {
      try {
        yield* k === 0 ? this.tryCourses(x0, y0) : this.tryCourses(scatter(run, x0, START_SPREAD), undefined);
      } catch (error) {
        if (!(error instanceof Stop)) throw error;
        stop = error;
      }
    }
    return this.conclude(stop);
  }

  private conclude(stop: Stop | undefined): Outcome {
    const { run, found } = this;
    const report = (status: Ending["status"], snapshot: Snapshot): Outcome => {
      run.best = snapshot;
      return { status };
    };
    if (found.unbounded) return report("unbounded", found.unbounded);
    if (found.solved && stop?.status !== "cancelled") return report("solved", found.solved);
    const wasFeasible = run.best.measure.kkt.feasibility <= run.settings.tolerance;
    if (stop)
      return stop.status === "infeasible" && wasFeasible
        ? { status: "stalled", message: stop.message }
        : stop;
    if (found.infeasible && !wasFeasible) return report("infeasible", found.infeasible);
    return found.stalled || found.infeasible
      ? { status: "stalled" }
      : { status: "evaluation-error", message: this.fault };
  }

  private *tryCourses(x0: Float64Array, y0: Float64Array | undefined): Task {
    const { run } = this;
    let last: Ending["status"] | undefined;
    for (const { method, from, choosesUnits } of this.courses) {
      // A verdict of infeasibility is local: only another start can overturn it.
      if (from === "best" && last === "infeasible") continue;
      const fault = yield* from === "best"
        ? startAt(run, run.best.x, run.best.y.subarray(1), choosesUnits)
        : startAt(
            run,
            from === "start" ? x0 : scatter(run, x0, from),
            from === "start" ? y0 : undefined,
            choosesUnits,
          );
      this.fault ??= fault;
      if (fault && !last) return;
      if (fault) continue;
      last = yield* this.descend(method());
      if (last === "solved" || last === "unbounded") return;
    }
  }

  /** The proximal point loop, resumed from below any saddle that it ends on. */
  private *descend(method: Method): Task<Ending["status"]> {
    const { run } = this;
    const { engine, model } = run;
    const { tolerance } = run.settings;
    const checksSaddles =
      !model.sampled.gradients && !model.layout.hasOwnProx && !run.settings.convex && !run.settings.theory;
    for (let escapes = 0, lowest = Infinity; ; escapes++) {
      method.restart();
      if (method.enter) yield* method.enter();
      const { status, measure } = yield* proximalPoint(run, method, {
        tolerance,
        feasibility: tolerance,
        isReported: true,
      });
      const earlier = this.found[status];
      if (!earlier || isBetter(measure, earlier.measure, tolerance)) {
        this.found[status] = new Snapshot(model.layout.n, model.layout.m).take(engine, measure, method.name);
      }
      if (status !== "solved") return escapes > 0 && status !== "unbounded" ? "solved" : status;
      const hasGained = escapes === 0 || measure.objective < lowest - tolerance * Math.abs(lowest);
      if (!checksSaddles || !hasGained || escapes === MAX_ESCAPES) return status;
      lowest = measure.objective;

      const escape = yield* (this.saddles ??= new SaddleCheck(run)).findEscape();
      if (!escape || method.allows?.(engine.trial, lowest) === false) return status;
      engine.point.x.view.set(escape);
      if (!(yield* run.evaluate(engine.point))) return status;
      engine.measureSlopes();
    }
  }
}
