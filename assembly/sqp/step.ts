import { Signal } from "../codes";
import { Vec, zeros } from "../memory";
import { copy, larger, subtract } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Problem } from "../oracle/problem";
import { Certificate } from "../termination/certificate";
import { QP_SLACK } from "./parameters";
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
  /** Σ (d_j / xScale_j)² */
  squares: f64 = 0;
  /** The linearised functions after the step. */
  readonly predicted: Vec;
  private readonly iterate: Iterate;
  private readonly problem: Problem;
  private readonly d: Vec;

  constructor(
    private readonly certificate: Certificate,
    readonly qp: Qp,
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
      qp.bound[i] = (B * this.iterate.fScale[0]) / this.iterate.fScale[i];
      qp.slack[i] = certificate.rounding[i] + QP_SLACK * certificate.tolerance * certificate.unitOf(i, 0);
    }
    this.finish();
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
    let length: f64 = 0;
    let relative: f64 = 0;
    let squares: f64 = 0;
    for (let j = 0; j < this.problem.n; j++) {
      if (this.d[j] == 0) continue;
      const scaled = abs(this.d[j]) / iterate.xScale[j];
      length = larger(length, scaled);
      squares += scaled * scaled;
      relative = larger(relative, abs(this.d[j]) / iterate.sizeOf(j));
    }
    this.length = length;
    this.relativeLength = relative;
    this.squares = squares;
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
