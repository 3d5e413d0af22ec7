import { Step } from "../../codes";
import { Vec, zeros } from "../../memory";
import { accumulate, clamp, copy, fill, larger, smaller, subtract } from "../../linalg/vector";
import { Problem } from "../../oracle/problem";
import { Certificate } from "../certificate";
import { Iterate } from "../iterate";
import { Model } from "./model";

/** The line search must beat the worst of this many recent points. */
const RECENT = 4;

/**
 * The phases of a metric step around its model. The merit function is f + Σ ν_i violation_i, with
 * |y_i| ≤ ν_i ≤ B_i.
 */
@final
export class Metric {
  /** Indexed by Step. */
  readonly figures: Vec = zeros(Step.Count);
  private readonly problem: Problem;
  private readonly nu: Vec;
  /** The functions' values in the model, after the step. */
  private readonly predicted: Vec;
  private readonly recent: Vec;
  private recentCount: i32 = 0;
  /** The step that the line search follows, and its multipliers. */
  private readonly target: Vec;
  private readonly targetY: Vec;
  private readonly d: Vec;
  private readonly gamma: Vec;

  constructor(
    private readonly iterate: Iterate,
    private readonly certificate: Certificate,
    readonly model: Model,
  ) {
    const problem = iterate.problem;
    this.problem = problem;
    this.nu = zeros(problem.m + 1);
    this.predicted = zeros(problem.m + 1);
    this.recent = zeros(RECENT, problem.m + 1);
    this.target = zeros(problem.n);
    this.targetY = zeros(problem.m + 1);
    this.d = zeros(problem.n);
    this.gamma = zeros(problem.n);
  }

  restart(): void {
    this.model.forget(this.iterate.slope[0]);
    copy(this.targetY, this.iterate.y, this.problem.m + 1);
    this.recentCount = 0;
    fill(this.nu, 0, this.problem.m + 1);
  }

  /** Starts the model's solve, with |y_i| ≤ B slope_0 / slope_i. */
  begin(B: f64, tolerance: f64): void {
    const problem = this.problem;
    const model = this.model;
    const point = this.iterate.point;
    copy(model.values, point.values, problem.m + 1);
    problem.convex.addValues(model.values, -1, point.x);
    for (let i = 1; i <= problem.m; i++) {
      model.bound[i] = (B * this.iterate.slope[0]) / this.iterate.slope[i];
      model.slack[i] = this.certificate.rounding[i] + 1e-4 * tolerance * this.certificate.unitOf(i, 0);
    }
    model.begin();
  }

  /** Starts a solve with the constraints' curvature, as the trial point shows it, taken into account. */
  beginCorrection(): void {
    const problem = this.problem;
    const trial = this.iterate.trial;
    subtract(this.d, trial.x, this.iterate.point.x, problem.n);
    for (let i = 1; i <= problem.m; i++) {
      this.model.values[i] = trial.values[i] - problem.pattern.dot(this.iterate.point.jacobian, i, this.d);
    }
    problem.convex.addValues(this.model.values, -1, trial.x);
    this.model.begin();
  }

  /** Publishes the figures of the model's solution, all but those of the merit function. */
  assess(): void {
    const problem = this.problem;
    const model = this.model;
    const iterate = this.iterate;
    const point = iterate.point;
    const figures = this.figures;
    fill(figures, 0, Step.Decrease);
    subtract(this.d, model.next, point.x, problem.n);
    let length: f64 = 0;
    let relative: f64 = 0;
    let squares: f64 = 0;
    for (let j = 0; j < problem.n; j++) {
      if (this.d[j] == 0) continue;
      const inUnits = abs(this.d[j]) / iterate.unit[j];
      length = larger(length, inUnits);
      squares += inUnits * inUnits;
      relative = larger(relative, abs(this.d[j]) / larger(abs(point.x[j]), iterate.unit[j]));
    }
    figures[Step.Violation] = iterate.violationAt(point);
    figures[Step.Length] = length;
    figures[Step.RelativeLength] = relative;
    figures[Step.Squares] = squares;

    for (let i = 0; i <= problem.m; i++)
      this.predicted[i] = model.values[i] + problem.pattern.dot(point.jacobian, i, this.d);
    problem.convex.addValues(this.predicted, 1, model.next);
    for (let i = 1; i <= problem.m; i++) {
      figures[Step.ModelViolation] +=
        larger(0, problem.violation(i, this.predicted[i]) - model.slack[i]) / iterate.slope[i];
      figures[Step.DualUse] = larger(figures[Step.DualUse], abs(model.y[i]) / model.bound[i]);
    }
  }

  /** Adopts the assessed step for the line search, and chooses ν so that it descends. */
  adopt(): void {
    const problem = this.problem;
    const model = this.model;
    const values = this.iterate.point.values;
    copy(this.target, model.next, problem.n);
    copy(this.targetY, model.y, problem.m + 1);

    let gain: f64 = 0;
    let loss = this.predicted[0] - values[0];
    for (let i = 1; i <= problem.m; i++) {
      const wanted = 1.1 * abs(model.y[i]);
      this.nu[i] = smaller(larger(wanted, (wanted + this.nu[i]) / 2), model.bound[i]);
      const repair = this.nu[i] * this.repair(i);
      if (repair > 0) gain += repair;
      else loss -= repair;
    }
    // Where H is not convex across the constraints, the multipliers understate what feasibility costs.
    const factor = gain > 0 ? larger(1, (1.1 * loss) / gain) : 1;
    let decrease = values[0] - this.predicted[0];
    let noise = abs(values[0]) * f64.EPSILON + this.certificate.rounding[0] / 4;
    for (let i = 1; i <= problem.m; i++) {
      if (this.repair(i) > 0) this.nu[i] = smaller(this.nu[i] * factor, model.bound[i]);
      decrease += this.nu[i] * this.repair(i);
      noise += this.nu[i] * (abs(values[i]) * f64.EPSILON + this.certificate.rounding[i] / 4);
    }
    this.figures[Step.Decrease] = decrease;
    this.figures[Step.Noise] = 8 * noise;
  }

  /** How much of constraint i's violation the model removes. */
  private repair(i: i32): f64 {
    return (
      this.problem.violation(i, this.iterate.point.values[i]) - this.problem.violation(i, this.predicted[i])
    );
  }

  /**
   * Puts the trial point a share α of the way to the target, or at the model's latest solution if α
   * is 0. With `staysInside`, a variable stops just short of a bound where a function may be singular.
   */
  place(alpha: f64, staysInside: bool): void {
    const problem = this.problem;
    const convex = problem.convex;
    const x = this.iterate.point.x;
    const out = this.iterate.trial.x;
    copy(out, alpha == 0 ? this.model.next : this.target, problem.n);
    for (let j = 0; j < problem.n && alpha > 0 && alpha < 1; j++) {
      out[j] = clamp(x[j] + alpha * (out[j] - x[j]), convex.lower[j], convex.upper[j]);
    }
    for (let j = 0; j < problem.n && staysInside && convex.blocks.length == 0; j++) {
      if (out[j] == convex.lower[j] || out[j] == convex.upper[j]) out[j] += 0.01 * (x[j] - out[j]);
    }
    this.weighHessian(alpha == 0 ? 1 : alpha);
  }

  private merit(values: Vec): f64 {
    let total = values[0];
    for (let i = 1; i <= this.problem.m; i++) total += this.nu[i] * this.problem.violation(i, values[i]);
    return total;
  }

  /** The merit at the trial point, less that at the iterate. */
  rise(): f64 {
    return this.merit(this.iterate.trial.values) - this.merit(this.iterate.point.values);
  }

  /** How far the worst recent merit lies above the iterate's. */
  allowance(): f64 {
    const here = this.merit(this.iterate.point.values);
    let worst = here;
    for (let k = 0; k < min(this.recentCount, RECENT); k++) {
      worst = larger(worst, this.merit(this.recent.from(k * (this.problem.m + 1))));
    }
    return worst - here;
  }

  /** out = the multipliers a share α of the way to the step's. */
  private blendMultipliers(out: Vec, alpha: f64): void {
    const y = this.iterate.y;
    for (let i = 0; i <= this.problem.m; i++) {
      out[i] = alpha == 1 || this.targetY[i] == 0 ? this.targetY[i] : y[i] + alpha * (this.targetY[i] - y[i]);
    }
  }

  private weighHessian(alpha: f64): void {
    const H = this.problem.query.hessian;
    if (H.n > 0) this.blendMultipliers(H.weights, alpha);
  }

  moveMultipliers(alpha: f64): void {
    this.blendMultipliers(this.iterate.y, alpha);
  }

  /** Moves to the trial point, whose gradients are known, and learns the curvature on the way. */
  accept(): void {
    const problem = this.problem;
    const iterate = this.iterate;
    copy(
      this.recent.from((this.recentCount++ % RECENT) * (problem.m + 1)),
      iterate.point.values,
      problem.m + 1,
    );
    problem.lagrangianGradient(this.gamma, iterate.trial, iterate.y);
    problem.lagrangianGradient(this.d, iterate.point, iterate.y);
    accumulate(this.gamma, -1, this.d, problem.n);
    subtract(this.d, iterate.trial.x, iterate.point.x, problem.n);
    this.model.learn(this.d, this.gamma);
    iterate.acceptTrial();
  }
}
