// Makes the attempts of fallbacks.ts from each start. The module's incumbent keeps the answer.
import { Verdict } from "../../bindings/codes.js";
import { findWrongGradient } from "../model/host/gradient-screen.js";
import type { Task } from "../model/host/task.js";
import { describeWrongGradient } from "../report/messages.js";
import { type Attempt, ATTEMPTS, isFinal } from "./fallbacks.js";
import { newRunner, type Runner, type Variant } from "./methods.js";
import { type Outcome, Stop } from "./outcome.js";
import type { Theory } from "./paper/constants.js";
import type { Run } from "./run.js";

/** How far the option `starts` goes from x0, in sizes; bounds within that reach are covered whole. */
const START_SPREAD = 10;
/** The most times that an attempt is made again, and that an undefined start is moved. */
const MOST_REPEATS = 20;
const MOST_RESTORATIONS = 4;
/** A gradient that is only scaled wrongly may still lead to a useful point, so it gets a short run. */
const WRONG_GRADIENT_EVALUATIONS = 2000;

export class Driver {
  private readonly runners: Partial<Record<Variant, Runner>> = {};
  /** Why the first start that failed could not be evaluated. */
  private fault: string | undefined;
  /** The callback whose gradient disagrees with its values. */
  private wrongGradient: string | undefined;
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
      const isOver = run.solver.incumbent.standing === Verdict.Unbounded || this.wrongGradient;
      if (isOver || (stop && stop.status !== "infeasible")) break;
    }
    return this.conclude(stop);
  }

  private *attemptAll(x0: Float64Array, y0: Float64Array | undefined): Task {
    const { run } = this;
    const { incumbent } = run.solver;
    let last = Verdict.None;
    for (const attempt of ATTEMPTS) {
      for (let count = 0; count < MOST_REPEATS && attempt.when(run, last); count++) {
        const gains = incumbent.gains;
        last = (yield* this.make(attempt, x0, y0)) || last;
        if (last === Verdict.None) return;
        yield* this.screenGradients(run.engine.byVariable(incumbent.answer.x));
        if (this.wrongGradient || isFinal(run, last)) return;
        if (attempt.isOpening && last === Verdict.Stalled && run.settings.stage?.handsOver()) return;
        if (!attempt.again?.(run, incumbent.gains > gains)) break;
      }
    }
  }

  /** Returns None if its start cannot be evaluated. */
  private *make(attempt: Attempt, x0: Float64Array, y0: Float64Array | undefined): Task<Verdict> {
    const { run } = this;
    const isScaled = !attempt.isUnscaled && !this.isPlanned;
    let fault = yield* run.start(...this.startOf(attempt, x0, y0), isScaled);
    this.fault ??= fault;
    if (attempt.isOpening && !fault) yield* this.screenGradients(run.point.x);

    // The barrier method has one form.
    const use = run.method === "interior" && ["second", "bfgs"].includes(attempt.use) ? "first" : attempt.use;
    const runner = (this.runners[use] ??= newRunner(run, use, this.theory));
    const budget = this.wrongGradient ? WRONG_GRADIENT_EVALUATIONS : (attempt.budget?.(run) ?? Infinity);
    run.solver.prepare(
      run.journal.open(runner),
      budget,
      attempt.from === "start" && attempt.spread !== undefined,
    );

    // Meeting the constraints that can be evaluated may bring more functions into their domains.
    const rounds = runner.method.lengthGrowth > 1 || this.isPlanned ? 0 : MOST_RESTORATIONS;
    for (let round = 0; round < rounds && (fault || (attempt.restores && round === 0)); round++) {
      const verdict = yield* run.serve(() => run.solver.restore(runner.method));
      if (verdict !== Verdict.Solved && (fault || verdict !== Verdict.None)) return verdict;
      fault = yield* run.start(run.point.x, undefined, isScaled);
    }
    return fault ? Verdict.None : yield* runner.run();
  }

  private startOf(
    { from, spread }: Attempt,
    x0: Float64Array,
    y0: Float64Array | undefined,
  ): [Float64Array, Float64Array | undefined] {
    const { engine, solver, point } = this.run;
    const { best } = solver.incumbent;
    if (from === "last") return [point.x, undefined];
    const [x, y] =
      from === "start" ? [x0, y0] : [engine.byVariable(best.x), engine.byFunction(best.y).subarray(1)];
    return spread ? [this.scatter(x, spread), undefined] : [x, y];
  }

  /** A wrong gradient can vanish where the true one does not, so no verdict stands until it has been looked at. */
  private *screenGradients(x: Float64Array): Task {
    const { model, host, random } = this.run;
    if (!this.theory) this.wrongGradient ??= yield* findWrongGradient(model, host.caller, x, random);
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
    if (this.wrongGradient)
      return { status: "stalled", message: describeWrongGradient(this.wrongGradient), isFinal: true };
    if (standing === Verdict.Unbounded) return { status: "unbounded" };
    if (standing === Verdict.Solved && stop?.status !== "cancelled") return { status: "solved" };
    if (stop)
      return stop.status === "infeasible" && isFeasible ? { status: "stalled", message: stop.message } : stop;
    if (standing === Verdict.None) return { status: "evaluation-error", message: this.fault };
    return { status: standing === Verdict.Infeasible ? "infeasible" : "stalled" };
  }
}
