// Makes the attempts of fallbacks.ts from each start. The module's incumbent keeps the answer.
import { Verdict } from "../../bindings/codes.js";
import type { Task } from "../model/host/task.js";
import { type Attempt, ATTEMPTS } from "./fallbacks.js";
import { newRunner, type Runner, type Variant } from "./methods.js";
import { type Outcome, Stop } from "./outcome.js";
import type { Theory } from "./paper/constants.js";
import type { Run } from "./run.js";

/** How far the option `starts` goes from x0, in sizes; bounds within that reach are covered whole. */
const START_SPREAD = 10;

export class Driver {
  private readonly runners: Partial<Record<Variant, Runner>> = {};
  /** Why the first start that failed could not be evaluated. */
  private fault: string | undefined;
  private readonly isPlanned: boolean;

  constructor(
    private readonly run: Run,
    private readonly theory: Theory | undefined,
  ) {
    this.isPlanned = theory !== undefined && run.method !== "exact";
  }

  *solve(): Task<Outcome> {
    const { run } = this;
    const { x0, y0, starts } = run.settings;
    let stop: Stop | undefined;
    for (let k = 0; k < (this.isPlanned ? 1 : starts); k++) {
      try {
        yield* k === 0 ? this.attemptAll(x0, y0) : this.attemptAll(this.scatter(x0, START_SPREAD), undefined);
      } catch (error) {
        if (!(error instanceof Stop)) throw error;
        stop = error;
      }
      if (run.solver.incumbent.standing === Verdict.Unbounded || (stop && stop.status !== "infeasible"))
        break;
    }
    return this.conclude(stop);
  }

  private *attemptAll(x0: Float64Array, y0: Float64Array | undefined): Task {
    const { run } = this;
    let last = Verdict.None;
    for (const attempt of ATTEMPTS) {
      if (!attempt.when(run, last)) continue;
      const [x, y] = this.startOf(attempt, x0, y0);
      const fault = yield* run.start(x, y, !attempt.isUnscaled && !this.isPlanned);
      this.fault ??= fault;
      if (fault && last === Verdict.None) return;
      if (fault) continue;
      const runner = (this.runners[attempt.use] ??= newRunner(run, attempt.use, this.theory));
      run.solver.prepare(run.journal.open(runner), attempt.budget?.(run) ?? Infinity);
      last = yield* runner.run();
      if (last >= Verdict.Solved && run.solver.incumbent.standing >= Verdict.Solved) return;
    }
  }

  private startOf(
    { from }: Attempt,
    x0: Float64Array,
    y0: Float64Array | undefined,
  ): [Float64Array, Float64Array?] {
    const { engine, solver } = this.run;
    if (from !== "best") return from === "start" ? [x0, y0] : [this.scatter(x0, from)];
    const { x, y } = solver.incumbent.best;
    return [engine.byVariable(x), engine.byFunction(y).subarray(1)];
  }

  /** A random point near x, `spread` sizes away in each variable. */
  private scatter(x: Float64Array, spread: number): Float64Array {
    const { lower, upper } = this.run.model.layout;
    return x.map((value, j) => {
      const centre = Math.min(Math.max(value, lower[j]), upper[j]);
      const reach = spread * Math.min(Math.max(1, Math.abs(centre)), upper[j] - lower[j]);
      const [low, high] = [Math.max(lower[j], centre - reach), Math.min(upper[j], centre + reach)];
      return low + this.run.random() * (high - low);
    });
  }

  private conclude(stop: Stop | undefined): Outcome {
    const { standing, isFeasible } = this.run.solver.incumbent;
    if (standing === Verdict.Unbounded) return { status: "unbounded" };
    if (standing === Verdict.Solved && stop?.status !== "cancelled") return { status: "solved" };
    if (stop)
      return stop.status === "infeasible" && isFeasible ? { status: "stalled", message: stop.message } : stop;
    if (standing === Verdict.None) return { status: "evaluation-error", message: this.fault };
    return { status: standing === Verdict.Infeasible ? "infeasible" : "stalled" };
  }
}
