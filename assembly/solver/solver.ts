import { Progress, Verdict } from "../codes";
import { Iterate } from "../method/iterate";
import { Method } from "../method/method";
import { Problem } from "../oracle/problem";
import { Certificate, largestResidual } from "../termination/certificate";
import { Incumbent } from "../termination/incumbent";
import { Probes } from "../termination/probes/probes";
import { ProbingTermination } from "../termination/probing-termination";
import { Restoration } from "./restoration";
import { Start } from "./start";

/**
 * What every solve of a problem has, whatever its method and its host: the iterate, the incumbent,
 * and a termination test that looks for a way on before it accepts a verdict.
 */
@host
@final
export class Solver extends ProbingTermination {
  @host readonly incumbent!: Incumbent;
  private readonly starter!: Start;
  private readonly restoration!: Restoration;

  constructor(
    problem: Problem,
    tolerance: f64,
    /** Whether the user vouches that there are no saddles. */
    isConvex: bool,
    /** Whether the paper's steps are followed to the letter, with no probes of ours. */
    isLiteral: bool,
    followsNewest: bool,
  ) {
    super(new Probes(new Certificate(new Iterate(problem), tolerance), !isConvex && !isLiteral));
    this.incumbent = new Incumbent(this.certificate, followsNewest);
    this.starter = new Start(this.certificate.iterate);
    this.restoration = new Restoration(this.probes);
  }

  /** Starts from the point of X nearest to the iterate's x. False if no finite point was found there. */
  @host start(isScaled: bool, isWarm: bool): bool {
    this.iterate.isWarm = isWarm;
    const x = this.iterate.point.x;
    this.iterate.problem.convex.project(x, x);
    this.incumbent.offerStart(x);
    if (!this.starter.enter(isScaled)) return false;
    this.probes.noteStart();
    return true;
  }

  /** Names the next attempt for the report, and gives it a budget of evaluations. */
  @host prepare(finder: i32, budget: f64, isForeign: bool): void {
    this.incumbent.isForeign = isForeign;
    this.incumbent.finder = finder;
    this.lastEvaluation = this.iterate.problem.evaluations + budget;
  }

  /** Minimises the violation alone, of the constraints that can be evaluated at the iterate. Solved means that they are now met. */
  @host restore(method: Method): Verdict {
    const verdict = this.restoration.run(method);
    if (verdict == Verdict.Solved || verdict == Verdict.None) return verdict;
    if (!this.iterate.evaluate()) return Verdict.None;
    this.certify();
    this.incumbent.claim(verdict);
    return verdict;
  }

  @host advance(T: f64, B: f64): Progress {
    return (this.method as Method).advance(T, B);
  }

  certify(): void {
    super.certify();
    if (!this.hasRunAway) this.incumbent.offer();
  }

  protected note(verdict: Verdict): void {
    this.incumbent.claim(verdict);
  }

  /** Makes the iterate just certified the answer, as Algorithm 2 does with its random index. */
  @host claimIterate(): void {
    const isSolved =
      this.certificate.isConclusive &&
      largestResidual(this.certificate.residuals) <= this.certificate.tolerance;
    this.incumbent.claim(isSolved ? Verdict.Solved : Verdict.Stalled);
  }
}
