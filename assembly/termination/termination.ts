import { Kkt, Progress, Verdict } from "../codes";
import { allFinite, larger, smaller } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Method } from "../method/method";
import { Certificate, largestResidual } from "./certificate";
import { Infeasibility } from "./infeasibility";
import {
  DIVERGED_BOTH,
  DIVERGED_OBJECTIVE,
  DIVERGED_X,
  IRREDUCIBLE,
  IRREDUCIBLE_WHEN_STUCK,
  MAX_POLISH,
  OBJECTIVE_GAIN,
  RESIDUAL_GAIN,
  ROUGHLY_FEASIBLE,
} from "./parameters";
import { Rounding } from "./rounding";

/** Decides when a method's outer loop ends: `begin` at a start, then `certify` and `judge` at each iterate. */
export class Termination {
  @host readonly certificate: Certificate;
  protected readonly iterate: Iterate;
  protected method: Method | null = null;
  /** The count of evaluations at which a method counts as stuck. */
  protected lastEvaluation: f64 = Infinity;
  private tolerance: f64;
  private feasibilityTolerance: f64;
  private readonly infeasibility: Infeasibility;
  private readonly rounding: Rounding;

  private steps: f64 = 0;
  private polishSteps: i32 = 0;
  private lastGain: f64 = 0;
  private firstObjective: f64 = 0;
  private firstExtent: f64 = 0;
  private leastError: f64 = 0;
  private leastViolation: f64 = 0;
  private leastObjective: f64 = 0;

  constructor(certificate: Certificate) {
    this.certificate = certificate;
    this.iterate = certificate.iterate;
    this.tolerance = this.feasibilityTolerance = certificate.tolerance;
    this.infeasibility = new Infeasibility(certificate.iterate);
    this.rounding = new Rounding(certificate);
  }

  aim(tolerance: f64, feasibilityTolerance: f64): void {
    this.tolerance = tolerance;
    this.feasibilityTolerance = feasibilityTolerance;
  }

  /** Begins the method too. */
  @host begin(method: Method): void {
    this.method = method;
    this.restart();
  }

  protected restart(): void {
    (this.method as Method).begin();
    this.steps = this.lastGain = 0;
    this.polishSteps = 0;
    this.leastError = this.leastViolation = this.leastObjective = Infinity;
    this.firstObjective = this.iterate.point.values[0];
    this.firstExtent = this.extent();
  }

  @host certify(): void {
    this.certificate.measure();
  }

  /** The verdict on the iterate just certified, which the method reached with this progress. */
  @host judge(progress: Progress): Verdict {
    const method = this.method as Method;
    const residuals = this.certificate.residuals;
    const isFeasible = residuals[Kkt.Feasibility] <= this.feasibilityTolerance;
    this.noteGain(method.patience);

    if (isFeasible && largestResidual(residuals) <= this.tolerance) {
      const isFinal = progress == Progress.Stuck || method.isSettled || ++this.polishSteps > MAX_POLISH;
      return isFinal ? Verdict.Solved : Verdict.None;
    }
    if (isFeasible && this.hasDiverged()) return Verdict.Unbounded;

    const isStuck =
      progress == Progress.Stuck ||
      method.problem.evaluations > this.lastEvaluation ||
      this.steps - this.lastGain > method.patience;
    const irreducible = isStuck ? IRREDUCIBLE_WHEN_STUCK : IRREDUCIBLE;
    if (!isFeasible && method.isBoundSpent && this.infeasibility.stationarity() <= irreducible)
      return Verdict.Infeasible;
    if (!isStuck) return Verdict.None;
    const isRounding =
      isFeasible && !method.problem.hasSampledGradients && this.rounding.certify() <= this.tolerance;
    return isRounding ? Verdict.Solved : Verdict.Stalled;
  }

  private noteGain(patience: f64): void {
    const residuals = this.certificate.residuals;
    const violation = residuals[Kkt.Feasibility];
    const share = OBJECTIVE_GAIN * (1 + ++this.steps / patience);
    this.leastError = this.lower(this.leastError, largestResidual(residuals), RESIDUAL_GAIN);
    this.leastViolation = this.lower(
      this.leastViolation,
      larger(violation, this.feasibilityTolerance),
      RESIDUAL_GAIN,
    );
    if (violation <= ROUGHLY_FEASIBLE)
      this.leastObjective = this.lower(this.leastObjective, residuals[Kkt.Objective], share);
  }

  /** The new least value, which is a gain, if `value` is below `least` by a share. */
  private lower(least: f64, value: f64, share: f64): f64 {
    if (!(value < least - share * abs(value))) return least;
    this.lastGain = this.steps;
    return value;
  }

  private extent(): f64 {
    let most: f64 = 0;
    for (let j = 0; j < this.iterate.problem.n; j++) most = larger(most, abs(this.iterate.point.x[j]));
    return most;
  }

  private hasDiverged(): bool {
    const convex = this.iterate.problem.convex;
    const growth = this.extent() / larger(1, this.firstExtent);
    const fall = (this.firstObjective - this.iterate.point.values[0]) / larger(1, abs(this.firstObjective));
    const isFar =
      (growth > DIVERGED_X && fall > 0) || smaller(growth, fall) > DIVERGED_BOTH || fall > DIVERGED_OBJECTIVE;
    return isFar && !(allFinite(convex.lower, convex.n) && allFinite(convex.upper, convex.n));
  }
}
