import { Kkt, Verdict } from "../codes";
import { filled, Vec, zeros } from "../memory";
import { copy, larger } from "../linalg/vector";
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
  }
}

/** The one owner of the point that a solve returns. Every certified iterate is offered to it, and so is every verdict. */
@final
export class Incumbent {
  /** The best iterate so far. */
  @host readonly best: Snapshot;
  finder: i32 = 0;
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
    if (this.followsNewest || this.beats(this.best)) this.best.take(this.certificate, this.finder);
  }

  /** Notes that the iterate has earned a verdict. */
  claim(verdict: Verdict): void {
    if (verdict < this.verdict || (verdict == this.verdict && !this.beats(this.claimed))) return;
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

  private isRefuted(): bool {
    const best = this.best;
    const claimed = this.claimed;
    if (this.verdict == Verdict.Infeasible)
      return (
        this.isFeasible || claimed.residuals[Kkt.Feasibility] > NEAR_LEAST * best.residuals[Kkt.Feasibility]
      );
    if (this.verdict != Verdict.Solved || this.followsNewest) return false;
    // What a point gains by leaning on the feasibility tolerance does not count.
    const problem = this.certificate.iterate.problem;
    let gain = claimed.values[0] - best.values[0];
    for (let i = 1; i <= problem.m; i++)
      gain -= 2 * larger(abs(claimed.y[i]), abs(best.y[i])) * problem.violation(i, best.values[i]);
    return gain > 10 * this.certificate.tolerance * larger(1, abs(claimed.values[0]));
  }

  /** Feasible beats infeasible; then the lower objective, or the smaller violation; then the smaller error. */
  private beats(snapshot: Snapshot): bool {
    const tolerance = this.certificate.tolerance;
    const a = this.certificate.residuals;
    const b = snapshot.residuals;
    if (snapshot.isEmpty) return true;
    if (larger(a[Kkt.Feasibility], b[Kkt.Feasibility]) > tolerance)
      return a[Kkt.Feasibility] < b[Kkt.Feasibility];
    const isTie = abs(a[Kkt.Objective] - b[Kkt.Objective]) <= tolerance * abs(b[Kkt.Objective]);
    return isTie ? largestResidual(a) < largestResidual(b) : a[Kkt.Objective] < b[Kkt.Objective];
  }
}
