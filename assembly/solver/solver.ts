import { Kkt, Order, Progress, Verdict } from "../codes";
import { Iterate } from "../method/iterate";
import { Method } from "../method/method";
import { Problem } from "../oracle/problem";
import { Certificate, largestResidual } from "../termination/certificate";
import { Incumbent } from "../termination/incumbent";
import { LongStep } from "../termination/long-step";
import { MAX_ESCAPES } from "../termination/parameters";
import { Saddle } from "../termination/saddle";
import { Termination } from "../termination/termination";
import { Start } from "./start";

/**
 * What every solve of a problem has, whatever its method and its host: the iterate, the incumbent,
 * and a termination test that looks for a way on before it accepts a verdict.
 */
@host
@final
export class Solver extends Termination {
  @host readonly incumbent!: Incumbent;
  private readonly starter!: Start;
  private longStep: LongStep | null = null;
  private saddle: Saddle | null = null;
  private escapes: i32 = 0;
  /** The objective at the certified point that the last escape left, if it left one. */
  private objectiveLeft: f64 = NaN;

  constructor(
    problem: Problem,
    tolerance: f64,
    /** Whether the user vouches that there are no saddles. */
    private readonly isConvex: bool,
    /** Whether the paper's steps are followed to the letter, with no probes of ours. */
    private readonly isLiteral: bool,
    followsNewest: bool,
  ) {
    super(new Certificate(new Iterate(problem), tolerance));
    this.incumbent = new Incumbent(this.certificate, followsNewest);
    this.starter = new Start(this.certificate);
  }

  /** Starts from the point of X nearest to the iterate's x. False if no finite point was found there. */
  @host start(isScaled: bool): bool {
    const x = this.iterate.point.x;
    this.iterate.problem.convex.project(x, x);
    this.incumbent.offerStart(x);
    return this.starter.enter(isScaled, !this.isLiteral);
  }

  /** Names the next attempt for the report, and gives it a budget of evaluations. */
  @host prepare(finder: i32, budget: f64): void {
    this.incumbent.finder = finder;
    this.lastEvaluation = this.iterate.problem.evaluations + budget;
  }

  begin(method: Method): void {
    this.escapes = 0;
    this.objectiveLeft = NaN;
    super.begin(method);
  }

  @host advance(T: f64, B: f64): Progress {
    return (this.method as Method).advance(T, B);
  }

  certify(): void {
    super.certify();
    this.incumbent.offer();
  }

  judge(progress: Progress): Verdict {
    const verdict = super.judge(progress);
    if (verdict == Verdict.None) return verdict;
    this.incumbent.claim(verdict);

    // A certified point that was left for a better one stands if that led nowhere.
    const tolerance = this.certificate.tolerance;
    const residuals = this.certificate.residuals;
    const objective = residuals[Kkt.Objective];
    const left = this.objectiveLeft;
    const isLower = residuals[Kkt.Feasibility] <= tolerance && objective < left - tolerance * abs(left);
    if (!isNaN(left) && !isLower) return Verdict.Solved;

    if (verdict == Verdict.Unbounded || !this.escape(verdict == Verdict.Solved)) return verdict;
    this.objectiveLeft = verdict == Verdict.Solved ? objective : NaN;
    this.iterate.scaleFunctions();
    this.restart();
    this.certify();
    return Verdict.None;
  }

  /** Makes the iterate just certified the answer, as Algorithm 2 does with its random index. */
  @host claimIterate(): void {
    const isSolved = largestResidual(this.certificate.residuals) <= this.certificate.tolerance;
    this.incumbent.claim(isSolved ? Verdict.Solved : Verdict.Stalled);
  }

  /** Moves to a lower point that the first-order test cannot see, if there is one. */
  private escape(isCertified: bool): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    if (
      problem.hasSampledGradients ||
      problem.convex.hosted ||
      this.isLiteral ||
      this.escapes++ >= MAX_ESCAPES
    )
      return false;
    this.allocateEscapes();
    const isFound =
      (this.longStep as LongStep).find() || (isCertified && !this.isConvex && (this.saddle as Saddle).find());
    if (
      !isFound ||
      !(this.method as Method).allows(iterate.trial) ||
      !problem.evaluate(iterate.trial, Order.Gradients)
    )
      return false;
    iterate.acceptTrial();
    return true;
  }

  /** Their memory is taken only once it is needed. */
  allocateEscapes(): void {
    if (this.saddle) return;
    this.longStep = new LongStep(this.iterate, this.certificate);
    this.saddle = new Saddle(this.iterate, this.certificate);
  }
}
