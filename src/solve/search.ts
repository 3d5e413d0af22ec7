// Runs courses from one or more starts, and picks what to report.
import type { Task } from "../model/host/task.js";
import type { Course } from "./courses.js";
import { Escapes } from "./escape.js";
import type { Method } from "./methods/method.js";
import { type Outcome, Stop } from "./outcome.js";
import { type Ending, proximalPoint } from "./proximal-point.js";
import type { Run } from "./run.js";
import { isBetter, Snapshot } from "./snapshot.js";
import { scatter, startAt } from "./start.js";

const MAX_ESCAPES = 8;
/** How far random starts lie from x0, in sizes; bounds within that reach are covered whole. */
const START_SPREAD = 10;

export class Search {
  /** The best point of each verdict. */
  private readonly found: Partial<Record<Ending["status"], Snapshot>> = {};
  private fault: string | undefined;
  private escapes: Escapes | undefined;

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

  private get wasFeasible(): boolean {
    return this.run.best.measure.kkt.feasibility <= this.run.settings.tolerance;
  }

  private conclude(stop: Stop | undefined): Outcome {
    const { run, found } = this;
    const report = (status: Ending["status"], snapshot: Snapshot): Outcome => {
      run.best = snapshot;
      return { status };
    };
    if (found.unbounded) return report("unbounded", found.unbounded);
    if (found.solved && stop?.status !== "cancelled") return report("solved", found.solved);
    const { wasFeasible } = this;
    if (stop)
      return stop.status === "infeasible" && wasFeasible
        ? { status: "stalled", message: stop.message }
        : stop;
    // A run that flew off may end where the violation is stationary, but not where it is least.
    const isNearLeast =
      (found.infeasible?.measure.kkt.feasibility ?? 0) <= 100 * run.best.measure.kkt.feasibility;
    if (found.infeasible && !wasFeasible && isNearLeast) return report("infeasible", found.infeasible);
    return found.stalled || found.infeasible
      ? { status: "stalled" }
      : { status: "evaluation-error", message: this.fault };
  }

  private *tryCourses(x0: Float64Array, y0: Float64Array | undefined): Task {
    const { run } = this;
    let last: Ending["status"] | undefined;
    for (const { method, from, isUnscaled, budget } of this.courses) {
      // A verdict of infeasibility is local: only another start can overturn it.
      if (from === "best" && last === "infeasible") continue;
      // At a kink a stall is the usual end, and says nothing against the start.
      if (from !== "best" && last && !run.model.isSmooth && this.wasFeasible) continue;
      const fault = yield* from === "best"
        ? startAt(run, run.best.x, run.best.y.subarray(1), !isUnscaled)
        : startAt(
            run,
            from === "start" ? x0 : scatter(run, x0, from),
            from === "start" ? y0 : undefined,
            !isUnscaled,
          );
      this.fault ??= fault;
      if (fault && !last) return;
      if (fault) continue;
      last = yield* this.descend(method(), run.evaluations + (budget?.(run.evaluations) ?? Infinity));
      if (last === "solved" || last === "unbounded") return;
    }
  }

  /** The proximal point loop, resumed from any better point that lies beyond where it ends. */
  private *descend(method: Method, lastEvaluation: number): Task<Ending["status"]> {
    const { run } = this;
    const { engine } = run;
    const { tolerance } = run.settings;
    const isBelow = (objective: number, { measure }: Snapshot): boolean =>
      objective < measure.objective - tolerance * Math.abs(measure.objective);
    // A certified point that was left for a better one stands only if that leads nowhere.
    let left: Snapshot | undefined;
    for (let escapes = 0; ; escapes++) {
      method.restart();
      if (method.enter) yield* method.enter();
      const { status, measure } = yield* proximalPoint(run, method, {
        tolerance,
        feasibility: tolerance,
        isReported: true,
        lastEvaluation,
      });
      const here = new Snapshot(engine.layout.n, engine.layout.m).take(engine, measure, method.name);
      const isFeasible = measure.kkt.feasibility <= tolerance;
      if (left && !(isFeasible && isBelow(measure.objective, left))) return this.keep("solved", left);

      const mayGoOn = status !== "unbounded" && escapes < MAX_ESCAPES;
      if (
        !mayGoOn ||
        !(yield* this.escape(status === "solved")) ||
        method.allows?.(engine.trial, measure.objective) === false
      ) {
        return this.keep(status, here);
      }
      if (!(yield* run.moveTo({ x: engine.trial.x.view }))) return this.keep(status, here);
      engine.measureSlopes();
      left = status === "solved" ? here : undefined;
    }
  }

  private *escape(isCertified: boolean): Task<boolean> {
    const { model, settings } = this.run;
    if (model.sampled.gradients || model.layout.hasOwnProx || settings.theory) return false;
    this.escapes ??= new Escapes(this.run);
    if (yield* this.escapes.findLongSlope()) return true;
    return isCertified && !settings.convex && (yield* this.escapes.findWayOffSaddle());
  }

  private keep(status: Ending["status"], snapshot: Snapshot): Ending["status"] {
    const earlier = this.found[status];
    if (!earlier || isBetter(snapshot.measure, earlier.measure, this.run.settings.tolerance))
      this.found[status] = snapshot;
    return status;
  }
}
