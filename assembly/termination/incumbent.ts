import { Kkt, Verdict } from "../codes";
import { filled, Vec, zeros } from "../memory";
import { copy, larger, smaller } from "../linalg/vector";
import { Certificate, largestResidual } from "./certificate";
import { NEAR_LEAST } from "./parameters";

/** A copy of a certified iterate. */
@final
export class Snapshot {
  @host readonly x: Vec;
  @host readonly boundMultipliers: Vec;
  /** These three are by function. */
  @host readonly y: Vec;
  @host readonly values: Vec;
  @host readonly violations: Vec;
  /** Indexed by Kkt. Until a point is taken, the objective is NaN. */
  @host readonly residuals: Vec = filled(Kkt.Count, Infinity);
  /** The host's number for the method that found it. */
  @host finder: i32 = 0;
  /** The sum of its violations, and how much lower an objective must be to count as lower. */
  @host violation: f64 = Infinity;
  leastDifference: f64 = 0;

  constructor(n: i32, m: i32) {
    this.x = zeros(n);
    this.boundMultipliers = zeros(n);
    this.y = zeros(m + 1);
    this.values = filled(m + 1, NaN);
    this.violations = zeros(m + 1);
    this.residuals[Kkt.Objective] = NaN;
  }

  get isEmpty(): bool {
    return isNaN(this.residuals[Kkt.Objective]);
  }

  take(certificate: Certificate, finder: i32): void {
    const iterate = certificate.iterate;
    const n = iterate.problem.n;
    const rows = iterate.problem.m + 1;
    copy(this.x, iterate.point.x, n);
    copy(this.boundMultipliers, certificate.boundMultipliers, n);
    copy(this.y, iterate.y, rows);
    copy(this.values, iterate.point.values, rows);
    copy(this.violations, certificate.violations, rows);
    copy(this.residuals, certificate.residuals, Kkt.Count);
    this.finder = finder;
    this.violation = iterate.problem.totalViolation(this.values);
    this.leastDifference = certificate.leastDifference();
  }
}

/** The one owner of the point that a solve returns. Every certified iterate is offered to it, and so is every verdict. */
@final
export class Incumbent {
  /** The best iterate so far. */
  @host readonly best: Snapshot;
  finder: i32 = 0;
  /** Of all iterates, from any start. */
  @host leastViolation: f64 = Infinity;
  /** How often a feasible iterate has been plainly better than all before it. */
  @host gains: i32 = 0;
  /** Whether the iterates come from a start of the solver's own choosing. Those count only if they are feasible. */
  isForeign: bool = false;
  /** The highest verdict so far, and the best point that earned it. */
  private verdict: Verdict = Verdict.None;
  private readonly claimed: Snapshot;

  constructor(
    private readonly certificate: Certificate,
    /** Whether the newest iterate counts as the best, as it must where values are noisy. */
    private readonly followsNewest: bool,
  ) {
    const problem = certificate.iterate.problem;
    this.best = new Snapshot(problem.n, problem.m);
    this.claimed = new Snapshot(problem.n, problem.m);
  }

  /** A start that is not yet evaluated is the answer until there is another. */
  offerStart(x: Vec): void {
    if (this.best.isEmpty) copy(this.best.x, x, this.certificate.iterate.problem.n);
  }

  offer(): void {
    const iterate = this.certificate.iterate;
    this.leastViolation = smaller(this.leastViolation, iterate.problem.totalViolation(iterate.point.values));
    if (this.isUnwanted) return;
    const residuals = this.certificate.residuals;
    const isLower =
      !this.isFeasible || residuals[Kkt.Objective] < this.best.values[0] - this.best.leastDifference;
    if (isLower && residuals[Kkt.Feasibility] <= this.certificate.tolerance) this.gains++;
    if (this.followsNewest || this.beats(this.best)) this.best.take(this.certificate, this.finder);
  }

  /** Notes that the iterate has earned a verdict. */
  claim(verdict: Verdict): void {
    if (
      (this.isUnwanted && verdict != Verdict.Unbounded) ||
      verdict < this.verdict ||
      (verdict == this.verdict && !this.beats(this.claimed) && !this.isRefuted())
    )
      return;
    this.verdict = verdict;
    this.claimed.take(this.certificate, this.finder);
  }

  @host get isFeasible(): bool {
    return this.best.residuals[Kkt.Feasibility] <= this.certificate.tolerance;
  }

  /** The verdict of the whole solve so far: the highest one, unless another iterate refutes it. */
  @host get standing(): Verdict {
    return this.isRefuted() ? Verdict.Stalled : this.verdict;
  }

  /** The point that goes with `standing`. */
  @host get answer(): Snapshot {
    const isClaimed = this.followsNewest ? this.verdict > Verdict.None : this.standing > Verdict.Stalled;
    return isClaimed ? this.claimed : this.best;
  }

  private get isUnwanted(): bool {
    return this.isForeign && this.certificate.residuals[Kkt.Feasibility] > this.certificate.tolerance;
  }

  /** Constraints may differ in their units, so a far larger sum of violations must show in the best point's worst one too. */
  private hasFlownOff(): bool {
    const problem = this.certificate.iterate.problem;
    const best = this.best;
    let worst = 0;
    for (let i = 1; i <= problem.m; i++) if (best.violations[i] > best.violations[worst]) worst = i;
    const isNoBetter =
      problem.violation(worst, this.claimed.values[worst]) >= problem.violation(worst, best.values[worst]);
    return isNoBetter && this.claimed.violation > NEAR_LEAST * best.violation;
  }

  private isRefuted(): bool {
    const best = this.best;
    const claimed = this.claimed;
    if (this.verdict == Verdict.Infeasible) return this.isFeasible || this.hasFlownOff();
    if (this.verdict != Verdict.Solved || this.followsNewest) return false;
    // What a point gains by leaning on the feasibility tolerance does not count.
    const problem = this.certificate.iterate.problem;
    let gain = claimed.values[0] - best.values[0];
    for (let i = 1; i <= problem.m; i++) {
      const y = claimed.y[i];
      const slack =
        y == 0 ? 0 : y > 0 ? problem.upper[i] - claimed.values[i] : claimed.values[i] - problem.lower[i];
      gain -= 2 * larger(abs(y), abs(best.y[i])) * (problem.violation(i, best.values[i]) + larger(slack, 0));
    }
    return gain > 2 * larger(claimed.leastDifference, best.leastDifference);
  }

  /** Feasible beats infeasible; then the lower objective, or the smaller violation; then the smaller error. */
  private beats(snapshot: Snapshot): bool {
    const tolerance = this.certificate.tolerance;
    const iterate = this.certificate.iterate;
    const a = this.certificate.residuals;
    const b = snapshot.residuals;
    if (snapshot.isEmpty) return true;
    const isFeasible = a[Kkt.Feasibility] <= tolerance;
    if (isFeasible != b[Kkt.Feasibility] <= tolerance) return isFeasible;
    if (!isFeasible) return iterate.problem.totalViolation(iterate.point.values) < snapshot.violation;
    const isTie = abs(a[Kkt.Objective] - b[Kkt.Objective]) <= snapshot.leastDifference;
    return isTie ? largestResidual(a) < largestResidual(b) : a[Kkt.Objective] < b[Kkt.Objective];
  }
}
