import { Order, Progress, Verdict } from "../codes";
import { Method } from "../method/method";
import { CRAWL, EXPLORING_STEPS, MAX_ESCAPES, RESIDUAL_GAIN } from "./parameters";
import { Finding } from "./probes/curvature";
import { Probes } from "./probes/probes";
import { Termination } from "./termination";

/** A termination test that looks for a way on before it accepts a verdict. */
export class ProbingTermination extends Termination {
  @host readonly probes: Probes;
  private escapes: i32 = 0;
  /** The verdict that the last escape left behind, and the objective or the violation to beat. */
  private verdictLeft: Verdict = Verdict.None;
  private leftFeasible: bool = false;
  private target: f64 = 0;

  constructor(probes: Probes) {
    super(probes.certificate);
    this.probes = probes;
  }

  /** Hears each verdict, before any escape from it. */
  protected note(_verdict: Verdict): void {}

  begin(method: Method): void {
    this.escapes = 0;
    this.verdictLeft = Verdict.None;
    super.begin(method);
  }

  judge(progress: Progress): Verdict {
    const verdict = super.judge(progress);
    if (verdict == Verdict.None) return verdict;
    if (this.hasRunAway || this.escapes >= MAX_ESCAPES) {
      // Each point so far had a way on, so this one has earned nothing.
      this.note(Verdict.Stalled);
      return Verdict.Stalled;
    }
    this.note(verdict);
    const isFeasible = this.isFeasible;
    if (verdict == Verdict.Unbounded || (isFeasible && this.tolerance == Infinity)) return verdict;

    // If the last escape led nowhere, the verdict that it left stands.
    const level = isFeasible ? this.iterate.point.values[0] : this.violation;
    const isGain = isFeasible == this.leftFeasible ? level < this.target : isFeasible;
    if (this.verdictLeft != Verdict.None && !isGain) return max(verdict, this.verdictLeft);
    this.verdictLeft = verdict;
    this.leftFeasible = isFeasible;
    this.target = level - (isFeasible ? this.certificate.leastGain() : RESIDUAL_GAIN * level);
    return this.escape(verdict) ? Verdict.None : verdict;
  }

  /** Whether the probes found a way on. If it is by a jump, this makes it. */
  private escape(verdict: Verdict): bool {
    const iterate = this.iterate;
    const method = this.method as Method;
    if (iterate.problem.evaluations > this.lastEvaluation) return false;
    this.escapes++;
    const finding = this.probes.search(method, verdict == Verdict.Solved);
    // BFGS that has needed so long is in a narrow, curved valley, where it often pauses in what looks like a minimum.
    const hasCrawled = method.learnsCurvature && this.allSteps > CRAWL * f64(iterate.problem.n);
    if (
      (finding == Finding.Slope || (finding == Finding.Minimum && hasCrawled)) &&
      verdict == Verdict.Solved
    ) {
      this.insist(method.learnsCurvature ? EXPLORING_STEPS : 1);
      return true;
    }
    if (finding != Finding.Lower || !method.allows(iterate.trial) || !iterate.tryTrial(Order.Gradients))
      return false;
    iterate.acceptTrial();
    iterate.scaleFunctions();
    this.restart();
    this.certify();
    return true;
  }
}
