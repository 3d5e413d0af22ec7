import { Order, Step } from "../../../bindings/codes.js";
import { type Curvature, MetricPhases } from "../../../bindings/metric.js";
import type { Task } from "../../model/host/task.js";
import { DualBound } from "../guess-and-check.js";
import type { Run } from "../run.js";
import { LineSearch, solveModel } from "./line-search.js";
import type { Method } from "./method.js";

/** μ over the objective's slope: at the start, and at least. */
const FIRST_DAMPING = 1e-2;
const LEAST_DAMPING = 1e-12;
/** Steps in a row whose gain is lost in rounding, after which there is no use in more. */
const MAX_IDLE = 8;

/** The proximal step on linearised functions, with their curvature as the prox-function. */
export class Metric implements Method {
  readonly name = "metric";
  readonly patience: number;
  private readonly phases: MetricPhases;
  private readonly search: LineSearch;
  private bound!: DualBound;
  private damping = 0;
  private isSaturated = false;
  private idle = 0;
  private settled = true;

  constructor(
    private readonly run: Run,
    private readonly curvature: Curvature,
  ) {
    const hessian = curvature.isExact ? run.model.hessian : undefined;
    if (hessian) run.engine.enableHessian(hessian);
    // Learnt curvature takes about a step for each variable.
    this.patience = curvature.isExact ? 100 : 100 + Math.min(run.model.layout.n, 1000);
    this.phases = new MetricPhases(run.engine, curvature);
    this.search = new LineSearch(run, this.phases, curvature.isExact ? Order.Hessian : Order.Gradients);
  }

  restart(): void {
    this.bound = new DualBound(this.run.dualBounds, 16);
    this.damping = this.curvature.isExact ? FIRST_DAMPING : 0;
    this.isSaturated = false;
    this.idle = 0;
    this.settled = true;
    this.phases.restart();
    this.search.restart();
    this.refreshHessian();
  }

  private refreshHessian(): void {
    if (this.curvature.isExact) this.run.engine.updateHessian();
  }

  *step(): Task<boolean> {
    const { run, phases } = this;
    const { engine } = run;
    if (this.curvature.isExact) engine.growUnits();
    // The slopes scale the bounds B_i, which must hold still while they shape the step.
    if (!this.isSaturated) engine.measureSlopes();
    const before = engine.point.values.view[0];

    for (let attempt = 0; attempt < 4; attempt++) {
      if (attempt > 0) this.startOver(attempt);
      const mu = yield* this.findDirection();
      if (mu < 0) continue;
      const length = phases.figure(Step.RelativeLength);
      const decrease = phases.figure(Step.Decrease);
      const curvature = decrease / phases.figure(Step.Squares);
      this.idle = decrease <= phases.figure(Step.Noise) ? this.idle + 1 : 0;
      if (length <= 1e-15 || this.idle > MAX_IDLE) return this.stayPut();

      const alpha = yield* this.search.find();
      if (alpha === 0) continue;
      this.adaptDamping(alpha, mu, curvature);
      const after = engine.point.values.view[0];
      this.settled = length <= 1e-4 || Math.abs(after - before) <= run.settings.tolerance * Math.abs(after);
      return true;
    }
    return this.stayPut();
  }

  /** Solves the model, and adopts its step. Returns the μ used, or -1. */
  private *findDirection(): Task<number> {
    const { phases } = this;
    for (const mayAnchor of [true, false]) {
      const mu = phases.prepare(this.damping * this.run.engine.slope.view[0], mayAnchor);
      if (mu < 0) return -1;
      yield* this.guessAndCheck();
      phases.adopt();
      if (phases.figure(Step.Decrease) >= -phases.figure(Step.Noise)) return mu;
      if (!this.curvature.isExact) break;
    }
    return -1;
  }

  /** Raises B while it binds and more of it buys feasibility, and lowers it when it is idle. */
  private *guessAndCheck(): Task {
    const { phases, bound } = this;
    const solve = (): Task => {
      phases.begin(bound.value, this.run.settings.tolerance);
      return solveModel(phases);
    };
    const binds = (): boolean =>
      phases.figure(Step.DualUse) > 0.999 && phases.figure(Step.ModelViolation) > 0;
    yield* solve();
    const violation = phases.figure(Step.Violation);
    while (binds() && !bound.isCapped) {
      const left = phases.figure(Step.ModelViolation);
      // A step that removes a good part of the violation will do.
      if (left <= 0.5 * violation && bound.value >= 1024) break;
      bound.raise(8);
      yield* solve();
      const bought = left - phases.figure(Step.ModelViolation);
      if (bought < 0.01 * left && left < 0.99 * violation) break;
      if (bought < 0.01 * left && phases.figure(Step.RelativeLength) > 1e-3) break;
    }
    this.isSaturated = binds();
    if (phases.figure(Step.DualUse) < 1 / 64) bound.set(bound.value / 2);
  }

  /** After a failure: a shorter step, and no trust in what was learnt. */
  private startOver(attempt: number): void {
    if (!this.curvature.isExact) this.run.engine.growUnits();
    this.phases.restart();
    this.damping = Math.max(100 * this.damping, 100 ** (attempt - 2));
    this.refreshHessian();
  }

  /** x cannot move, but the model's multipliers may still certify it. */
  private stayPut(): boolean {
    this.phases.moveMultipliers(1);
    return false;
  }

  /** As in Levenberg and Marquardt's method: less after a full step, and after a cut one enough to have cut it. */
  private adaptDamping(alpha: number, mu: number, curvature: number): void {
    const slope = this.run.engine.slope.view[0];
    if (!this.curvature.isExact) this.damping /= 10;
    else if (alpha === 1) this.damping = Math.max(this.damping / 10, LEAST_DAMPING);
    else if (alpha < 0.2)
      this.damping = Math.max(
        this.damping,
        Math.min(mu / alpha, Math.max(mu, (0.1 * curvature) / alpha)) / slope,
      );
  }

  isSettled(): boolean {
    return this.settled;
  }

  isBoundSpent(): boolean {
    return this.isSaturated && this.bound.isLarge;
  }
}
