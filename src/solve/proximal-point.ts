import { Kkt } from "../../bindings/codes.js";
import type { Task } from "../model/host/task.js";
import { certify, certifyToRounding } from "./certificate.js";
import type { Method } from "./methods/method.js";
import type { Run } from "./run.js";
import type { Measure } from "./snapshot.js";

export interface Ending {
  status: "solved" | "infeasible" | "unbounded" | "stalled";
  measure: Measure;
}

export interface Goal {
  tolerance: number;
  /** The part of the tolerance that feasibility gets. */
  feasibility: number;
  /** False for a subproblem of another loop, whose iterates the user does not see. */
  isReported: boolean;
  /** The count of evaluations at which to give up. */
  lastEvaluation?: number;
}

/** Algorithms 1 and 2: solve the subproblem around x_{k-1}, certify x_k, and move the centre there. */
export function* proximalPoint(run: Run, method: Method, goal: Goal): Task<Ending> {
  const watch = new Watch(run, method, goal);
  let measure = yield* certify(run);
  if (goal.isReported) run.consider(measure, method.name);
  let status = watch.judge(measure, true);

  while (!status) {
    if (goal.isReported && run.history.length >= run.settings.maxIterations) {
      throw run.limitReached("maxIterations", run.settings.maxIterations);
    }
    run.checkLimits();

    const hasMoved = yield* method.step(measure);
    measure = yield* certify(run);
    if (goal.isReported) yield* run.record(measure, method.name);
    status = watch.judge(measure, hasMoved);
  }

  if (status === "stalled" && measure.kkt.feasibility <= goal.feasibility && !run.model.sampled.gradients) {
    measure = yield* certifyToRounding(run);
    if (measure.error <= goal.tolerance) status = "solved";
  }
  return { status, measure };
}

/** Steps beyond the first certificate, for a method that is still moving. */
const MAX_POLISH = 30;

/** Decides when the loop ends. */
class Watch {
  private steps = 0;
  private polished = 0;
  private lastGain = 0;
  private first: { objective: number; extent: number } | undefined;
  private readonly least = { error: Infinity, feasibility: Infinity, objective: Infinity };

  constructor(
    private readonly run: Run,
    private readonly method: Method,
    private readonly goal: Goal,
  ) {}

  judge(measure: Measure, hasMoved: boolean): Ending["status"] | undefined {
    const { method, goal } = this;
    const isFeasible = measure.kkt.feasibility <= goal.feasibility;
    this.note(measure);
    if (isFeasible && measure.error <= goal.tolerance) {
      return !hasMoved || (method.isSettled?.() ?? true) || ++this.polished > MAX_POLISH
        ? "solved"
        : undefined;
    }
    if (isFeasible && this.hasDiverged(measure)) return "unbounded";
    const isSpent = this.run.evaluations > (goal.lastEvaluation ?? Infinity);
    const isStuck = !hasMoved || isSpent || this.steps - this.lastGain > method.patience;
    if (!isFeasible && method.isBoundSpent?.() && this.run.engine.remedy() <= (isStuck ? 1e-3 : 1e-6))
      return "infeasible";
    return isStuck ? "stalled" : undefined;
  }

  /** A gain is a tenth off the least error or violation, or a share of the objective that grows with time. */
  private note({ objective, error, kkt }: Measure): void {
    const { least } = this;
    const extent = this.run.engine.figures.view[Kkt.Extent];
    this.first ??= { objective, extent };
    this.steps++;
    const gain = (key: keyof typeof least, value: number, share: number): void => {
      if (!(value < least[key] - share * Math.abs(value))) return;
      least[key] = value;
      this.lastGain = this.steps;
    };
    gain("error", error, 0.1);
    gain("feasibility", Math.max(kkt.feasibility, this.goal.feasibility), 0.1);
    if (kkt.feasibility <= 1e-2) gain("objective", objective, 1e-3 * (1 + this.steps / this.method.patience));
  }

  private hasDiverged({ objective }: Measure): boolean {
    const first = this.first ?? { objective, extent: 0 };
    const growth = this.run.engine.figures.view[Kkt.Extent] / Math.max(1, first.extent);
    const fall = (first.objective - objective) / Math.max(1, Math.abs(first.objective));
    return (
      ((growth > 1e20 && fall > 0) || (growth > 1e12 && fall > 1e12) || fall > 1e100) && this.run.model.isOpen
    );
  }
}
