import { Order, Step } from "../../../bindings/codes.js";
import type { MetricPhases } from "../../../bindings/metric.js";
import type { Task } from "../../model/host/task.js";
import type { Run } from "../run.js";

/** The share of the predicted decrease that a step must earn. */
const ARMIJO = 1e-4;
/** The longest first trial, relative to the size of x. */
const FIRST_REACH = 10;

export function* solveModel(phases: MetricPhases): Task {
  while (!phases.proceed()) yield;
  phases.assess();
}

/** A non-monotone search on the merit function, with a second-order correction. */
export class LineSearch {
  private reach = FIRST_REACH;
  /** Whether a function has proved singular on a bound. */
  private staysInside = false;

  constructor(
    private readonly run: Run,
    private readonly phases: MetricPhases,
    /** The derivatives that an accepted point needs. */
    private readonly order: Order,
  ) {}

  restart(): void {
    this.reach = FIRST_REACH;
    this.staysInside = false;
  }

  /** Moves along the adopted step, and returns the share α of it taken, or 0. */
  *find(): Task<number> {
    const { phases } = this;
    const { engine } = this.run;
    const decrease = Math.max(phases.figure(Step.Decrease), 0);
    const length = phases.figure(Step.RelativeLength);
    const violation = phases.figure(Step.Violation);
    const allowance = phases.allowance() + phases.figure(Step.Noise);
    // With small multipliers the merit function hardly sees the constraints.
    const mostViolation = 10 * Math.max(violation, 1);
    const passes = (alpha: number): boolean =>
      phases.rise() <= allowance - ARMIJO * alpha * decrease &&
      engine.violationAt(engine.trial) <= mostViolation;

    let alpha = Math.min(1, this.reach / length);
    if (alpha < 1) this.reach *= 2;
    for (let trials = 0; alpha * length > 1e-16 && trials < 40; trials++) {
      // The first trial usually stands, so the module takes its derivatives in the same pass.
      const isFinite = yield* this.tryPoint(alpha, trials === 0 ? this.order : Order.Values);
      const rise = phases.rise();
      if (isFinite && passes(alpha)) {
        if (yield* this.accept(alpha)) return alpha;
      } else if (isFinite) {
        if (alpha === 1 && engine.violationAt(engine.trial) > violation && (yield* this.correct(passes)))
          return 1;
        const parabola = (decrease * alpha) / (2 * (rise + decrease * alpha));
        alpha *= parabola > 0 ? Math.min(Math.max(parabola, 0.1), 0.5) : 0.5;
        this.reach = FIRST_REACH;
        continue;
      }
      if (alpha === 1 && !this.staysInside) this.staysInside = true;
      else alpha /= 4;
    }
    return 0;
  }

  /** The constraints' curvature can spoil a good step. The correction bends it back towards them. */
  private *correct(passes: (alpha: number) => boolean): Task<boolean> {
    const { phases } = this;
    const length = phases.figure(Step.Length);
    phases.beginCorrection();
    yield* solveModel(phases);
    if (!(phases.figure(Step.Length) <= 2 * length)) return false;
    return (yield* this.tryPoint(0, Order.Values)) && passes(1) && (yield* this.accept(1));
  }

  private *tryPoint(alpha: number, order: Order): Task<boolean> {
    const { run } = this;
    const { engine } = run;
    run.checkLimits();
    yield;
    this.phases.place(alpha, this.staysInside);
    engine.evaluate(engine.trial, order);
    if (engine.layout.hasCallbacks) yield* run.host.addValues(engine.trial);
    return engine.complete();
  }

  /** False if a derivative at the trial point is not finite. */
  private *accept(alpha: number): Task<boolean> {
    const { engine, host } = this.run;
    const { trial } = engine;
    engine.refine(trial, this.order);
    if (engine.layout.hasCallbacks) yield* host.addGradients(trial);
    if (!engine.complete()) return false;
    this.phases.moveMultipliers(alpha);
    this.phases.accept();
    return true;
  }
}
