import { Signal } from "../codes";
import { Vec, zeros } from "../memory";
import { copy, larger, smaller, subtract } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Problem } from "../oracle/problem";
import { Certificate } from "../termination/certificate";
import { NEAR_BOUND, QP_SLACK } from "./parameters";
import { Qp } from "./qp/qp";

/** Solves the QP at the iterate, and measures its step d. */
@final
export class Step {
  /** The scaled violation: now, and of the linearised constraints after the step. */
  violation: f64 = 0;
  violationLeft: f64 = 0;
  /** The largest multiplier, as a share of its bound. */
  dualUse: f64 = 0;
  /** The largest |d_j| over its scale, and over the variable's size. */
  length: f64 = 0;
  relativeLength: f64 = 0;
  /** Whether d changes no more than the last digit of x, and whether it doubles a tiny distance from a bound. */
  isRounding: bool = false;
  leavesBound: bool = false;
  /** Σ (d_j / xScale_j)² */
  squares: f64 = 0;
  /** The linearised functions after the step. */
  readonly predicted: Vec;
  private readonly iterate: Iterate;
  private readonly problem: Problem;
  private readonly d: Vec;

  constructor(
    private readonly certificate: Certificate,
    public qp: Qp,
  ) {
    this.iterate = qp.iterate;
    this.problem = qp.problem;
    this.predicted = zeros(qp.problem.m + 1);
    this.d = zeros(qp.problem.n);
  }

  /** With |y_i| ≤ B fScale_0 / fScale_i. */
  solve(B: f64): void {
    const problem = this.problem;
    const certificate = this.certificate;
    const qp = this.qp;
    const point = this.iterate.point;
    this.iterate.dualBounds.note(B);
    copy(qp.values, point.values, problem.m + 1);
    problem.convex.addValues(qp.values, -1, point.x);
    for (let i = 1; i <= problem.m; i++) {
      qp.values[i] += this.backOff(i);
      qp.bound[i] = (B * this.iterate.fScale[0]) / this.iterate.fScale[i];
      qp.slack[i] =
        4 * certificate.units.rounding[i] + QP_SLACK * certificate.tolerance * certificate.units.violation[i];
    }
    this.finish();
  }

  /** Where rounding is coarse, an inequality is aimed at from a little inside, so that it truly holds. */
  private backOff(i: i32): f64 {
    const problem = this.problem;
    const rounding = this.certificate.units.rounding[i];
    const value = this.iterate.point.values[i];
    if (rounding < this.certificate.tolerance || problem.upper[i] - problem.lower[i] < 2 * rounding) return 0;
    return problem.upper[i] - value < value - problem.lower[i] ? rounding / 2 : -rounding / 2;
  }

  /** The second-order correction: solves again with the constraints' curvature, as the trial point shows it. */
  correct(): void {
    const problem = this.problem;
    const trial = this.iterate.trial;
    subtract(this.d, trial.x, this.iterate.point.x, problem.n);
    for (let i = 1; i <= problem.m; i++) {
      this.qp.values[i] = trial.values[i] - problem.pattern.dot(this.iterate.point.jacobian, i, this.d);
    }
    problem.convex.addValues(this.qp.values, -1, trial.x);
    this.finish();
  }

  private finish(): void {
    this.qp.begin();
    while (!this.qp.proceed()) this.problem.coroutine.suspend(Signal.Paused);
    this.measureLength();
    this.measureViolation();
  }

  private measureLength(): void {
    const iterate = this.iterate;
    subtract(this.d, this.qp.next, iterate.point.x, this.problem.n);
    const convex = this.problem.convex;
    this.leavesBound = false;
    let length: f64 = 0;
    let relative: f64 = 0;
    let squares: f64 = 0;
    for (let j = 0; j < this.problem.n; j++) {
      if (this.d[j] == 0) continue;
      const x = iterate.point.x[j];
      const behind = this.d[j] > 0 ? x - convex.lower[j] : convex.upper[j] - x;
      if (behind > 0 && behind < smaller(abs(this.d[j]), NEAR_BOUND * iterate.sizeOf(j)))
        this.leavesBound = true;
      const scaled = abs(this.d[j]) / iterate.xScale[j];
      length = larger(length, scaled);
      squares += scaled * scaled;
      relative = larger(relative, abs(this.d[j]) / iterate.sizeOf(j));
    }
    this.length = length;
    this.relativeLength = relative;
    this.squares = squares;
    this.isRounding = relative <= f64.EPSILON / 2 && !this.leavesBound;
  }

  private measureViolation(): void {
    const problem = this.problem;
    const iterate = this.iterate;
    const qp = this.qp;
    for (let i = 0; i <= problem.m; i++)
      this.predicted[i] = qp.values[i] + problem.pattern.dot(iterate.point.jacobian, i, this.d);
    problem.convex.addValues(this.predicted, 1, qp.next);
    this.violation = iterate.violationAt(iterate.point);
    this.violationLeft = this.dualUse = 0;
    for (let i = 1; i <= problem.m; i++) {
      this.violationLeft +=
        larger(0, problem.violation(i, this.predicted[i]) - qp.slack[i]) / iterate.fScale[i];
      this.dualUse = larger(this.dualUse, abs(qp.y[i]) / qp.bound[i]);
    }
  }
}
