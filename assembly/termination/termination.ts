import { Kkt, Progress, Verdict } from "../codes";
import { larger } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Method } from "../method/method";
import { Certificate, largestResidual } from "./certificate";
import { Divergence } from "./divergence";
import { Infeasibility } from "./infeasibility";
import {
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
  /** Steps to take before a certified point is accepted, even from a method that has settled. */
  private dueSteps: i32 = 0;
  protected tolerance: f64;
  private feasibilityTolerance: f64;
  private readonly infeasibility: Infeasibility;
  private readonly divergence: Divergence;
  private readonly rounding: Rounding;

  /** Iterates judged in all attempts, and since the method last began. */
  protected allSteps: f64 = 0;
  private steps: f64 = 0;
  private polishSteps: i32 = 0;
  private lastGain: f64 = 0;
  protected hasRunAway: bool = false;
  private wasFeasible: bool = false;
  private leastError: f64 = 0;
  private leastViolation: f64 = 0;
  private leastObjective: f64 = 0;

  constructor(certificate: Certificate) {
    this.certificate = certificate;
    this.iterate = certificate.iterate;
    this.tolerance = this.feasibilityTolerance = certificate.tolerance;
    this.infeasibility = new Infeasibility(certificate.iterate);
    this.divergence = new Divergence(certificate.iterate);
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
    this.polishSteps = this.dueSteps = 0;
    this.leastError = this.leastViolation = this.leastObjective = Infinity;
    this.wasFeasible = false;
    this.divergence.begin();
  }

  @host certify(): void {
    this.certificate.measure();
    this.hasRunAway = !this.wasFeasible && this.divergence.hasRunAway(this.certificate.units.rounding);
    if (this.isFeasible) this.wasFeasible = true;
  }

  /** The verdict on the iterate just certified, which the method reached with this progress. */
  @host judge(progress: Progress): Verdict {
    const method = this.method as Method;
    const problem = method.problem;
    this.noteGain(method.patience);
    const isStuck =
      progress == Progress.Stuck ||
      problem.evaluations > this.lastEvaluation ||
      this.steps - this.lastGain > method.patience;
    this.dueSteps--;
    this.allSteps++;
    if (
      this.steps > 1 &&
      method.isSettled &&
      this.certificate.units.wantsSecant &&
      !problem.hasSampledGradients
    ) {
      this.rounding.lookAround();
      this.certify();
    }
    let verdict = this.test(isStuck);

    // No verdict rests on finite differences whose steps and errors were found elsewhere.
    if (verdict != Verdict.None && problem.differences && !problem.hasSampledGradients) {
      if (!problem.recalibrate(this.iterate.point, this.iterate.y)) return Verdict.Stalled;
      this.certify();
      verdict = this.test(isStuck);
    }
    if (verdict != Verdict.Stalled || !this.isFeasible || problem.hasSampledGradients) return verdict;
    return this.rounding.certify() <= this.tolerance ? Verdict.Solved : Verdict.Stalled;
  }

  @host get isFeasible(): bool {
    return !this.hasRunAway && this.certificate.residuals[Kkt.Feasibility] <= this.feasibilityTolerance;
  }

  /** Gives the method a fresh allowance of steps, and makes it take some. */
  protected insist(steps: i32): void {
    this.dueSteps = steps;
    this.polishSteps = 0;
    this.lastGain = this.steps;
  }

  protected get violation(): f64 {
    return this.iterate.problem.totalViolation(this.iterate.point.values);
  }

  private test(isStuck: bool): Verdict {
    const method = this.method as Method;
    if (this.hasRunAway) return Verdict.Stalled;
    if (!this.certificate.isConclusive) return isStuck ? Verdict.Stalled : Verdict.None;
    if (this.wasFeasible && this.certificate.isFeasibleToRounding && this.divergence.hasDiverged())
      return Verdict.Unbounded;
    if (this.isFeasible) {
      const residual = largestResidual(this.certificate.residuals);
      const isSettled = method.isSettled && this.dueSteps <= 0 && residual <= method.aim * this.tolerance;
      if (residual <= this.tolerance && (isStuck || isSettled || ++this.polishSteps > MAX_POLISH))
        return Verdict.Solved;
    } else {
      const irreducible = isStuck ? IRREDUCIBLE_WHEN_STUCK : IRREDUCIBLE;
      if (method.isBoundSpent && this.infeasibility.stationarity() <= irreducible) return Verdict.Infeasible;
    }
    return isStuck ? Verdict.Stalled : Verdict.None;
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
}
