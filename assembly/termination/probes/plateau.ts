import { Order } from "../../codes";
import { Ints, Vec, zeros } from "../../memory";
import { clamp, copy } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Certificate } from "../certificate";
import { DEAD, LADDER_GROWTH, LADDER_RUNGS, MOST_SINGLE_PROBES } from "../parameters";

/**
 * A variable may be flat because it has saturated, as b has in exp(-b t), or because its scale is
 * 1e9 and it is still near 0. So it is tried nearer to 0, and then ever further either way.
 */
@final
export class PlateauProbe {
  /** Whether the last search met a variable that once mattered, and now changes nothing over a long way. */
  hasDeadVariable: bool = false;
  private readonly iterate: Iterate;
  private readonly influence: Vec;
  /** The variables being moved: the flat ones from `first` to `last`. */
  private first: i32 = 0;
  private last: i32 = 0;

  constructor(
    private readonly certificate: Certificate,
    private readonly isFlat: Ints,
    /** `measureInfluence` at the start. */
    private readonly firstInfluence: Vec,
  ) {
    this.iterate = certificate.iterate;
    this.influence = zeros(certificate.iterate.problem.n);
  }

  /** Whether it found a lower trial point. */
  search(): bool {
    const n = this.iterate.problem.n;
    this.hasDeadVariable = false;
    this.iterate.measureInfluence(this.influence);
    for (let j = 0, probes = 1; j < n; j = this.last + 1) {
      this.first = this.last = j;
      if (!this.isFlat[j]) continue;
      if (probes++ > MOST_SINGLE_PROBES) this.last = n - 1;
      if (this.shrinks() || this.climbsLadder(1) || this.climbsLadder(-1)) return true;
    }
    return false;
  }

  private shrinks(): bool {
    const least = this.certificate.leastGain();
    for (let share: f64 = 0.3; share > 1e-4; share *= 0.3) {
      const rise = this.riseAt(share, 0);
      if (!(abs(rise) <= least)) return rise < 0;
    }
    return false;
  }

  /** Goes on while the merit does not rise. The variables take the distance of the lowest rung as their scale. */
  private climbsLadder(distance: f64): bool {
    const iterate = this.iterate;
    const least = this.certificate.leastGain();
    let lowest: f64 = 0;
    let best: f64 = 0;
    for (let rung = 0; rung < LADDER_RUNGS; rung++, distance *= LADDER_GROWTH) {
      const rise = this.riseAt(1, distance);
      if (!(rise <= lowest + least)) break;
      if (this.influence[this.first] < DEAD * this.firstInfluence[this.first]) this.hasDeadVariable = true;
      if (rise >= lowest - least) continue;
      lowest = rise;
      best = distance;
    }
    if (best == 0) return false;
    this.riseAt(1, best);
    iterate.adoptStepAsScale();
    return true;
  }

  /** The rise of f + 2 Σ |y_i| violation_i at share · x + distance · size. NaN if that is no move, or not allowed. */
  private riseAt(share: f64, distance: f64): f64 {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const x = iterate.point.x;
    const out = iterate.trial.x;
    let hasMoved = false;
    copy(out, x, problem.n);
    for (let j = this.first; j <= this.last; j++) {
      if (this.isFlat[j])
        out[j] = clamp(
          share * x[j] + distance * iterate.sizeOf(j),
          problem.convex.lower[j],
          problem.convex.upper[j],
        );
      if (out[j] != x[j]) hasMoved = true;
    }
    if (!hasMoved || !iterate.tryTrial(Order.Values) || !iterate.keepsSlackConstraints()) return NaN;
    const values = iterate.point.values;
    let rise = iterate.trial.values[0] - values[0];
    for (let i = 1; i <= problem.m; i++)
      rise +=
        2 *
        abs(iterate.y[i]) *
        (problem.violation(i, iterate.trial.values[i]) - problem.violation(i, values[i]));
    return rise;
  }
}
