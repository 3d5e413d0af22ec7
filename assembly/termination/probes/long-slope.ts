import { Kkt, Order } from "../../codes";
import { Ints, Vec, zeros } from "../../memory";
import { clamp, fill } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Certificate } from "../certificate";
import { LONG_SLOPE_SHARE, LONGEST_REPAIR } from "../parameters";

/**
 * A variable whose scale is 1e9 looks stationary at 0, where nothing tells its size. So variables
 * with an unbalanced slope, however weak, take a step long enough for it to matter. If the
 * Lagrangian falls as predicted, that length becomes their scale.
 */
@final
export class LongSlopeProbe {
  private readonly iterate: Iterate;
  private readonly slope: Vec;
  /** The size of the terms that make up each slope. */
  private readonly terms: Vec;

  constructor(
    private readonly certificate: Certificate,
    private readonly isFlat: Ints,
  ) {
    this.iterate = certificate.iterate;
    this.slope = zeros(certificate.iterate.problem.n);
    this.terms = zeros(certificate.iterate.problem.n);
  }

  /** At a feasible point only flat variables move. At any other, all may, and the objective is left out. */
  search(): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const isFeasible = this.certificate.residuals[Kkt.Feasibility] <= this.certificate.tolerance;
    const first = i32(!isFeasible);
    const wanted =
      LONG_SLOPE_SHARE * (isFeasible ? this.certificate.units.objective : iterate.weightedViolation());
    this.measureSlopes(first);
    const x = iterate.point.x;
    let fall: f64 = 0;
    for (let j = 0; j < problem.n; j++) {
      const isUnbalanced = abs(this.slope[j]) > LONG_SLOPE_SHARE * this.terms[j];
      const target = clamp(x[j] - wanted / this.slope[j], problem.convex.lower[j], problem.convex.upper[j]);
      const moves =
        isUnbalanced && (!isFeasible || this.isFlat[j] != 0) && abs(target - x[j]) > iterate.sizeOf(j);
      iterate.trial.x[j] = moves ? target : x[j];
      fall -= this.slope[j] * (iterate.trial.x[j] - x[j]);
    }
    if (!(fall > this.certificate.leastGain() && iterate.tryTrial(Order.Values))) return false;
    let rise: f64 = 0;
    for (let i = first; i <= problem.m; i++)
      rise += iterate.y[i] * (iterate.trial.values[i] - iterate.point.values[i]);
    if (!(abs(rise + fall) < fall / 2)) return false;
    if (isFeasible && iterate.trial.values[0] > iterate.point.values[0] - fall / 2 && !this.isRepairable())
      return false;
    iterate.adoptStepAsScale();
    return true;
  }

  /** A fall that only the multipliers show is real if an ordinary step restores the constraints. Otherwise it is a multiplier's error. */
  private isRepairable(): bool {
    return this.iterate.violationAt(this.iterate.trial) <= LONGEST_REPAIR;
  }

  private measureSlopes(first: i32): void {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const pattern = problem.pattern;
    fill(this.slope, 0, problem.n);
    fill(this.terms, 0, problem.n);
    for (let i = first; i <= problem.m; i++) {
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++) {
        const term = iterate.y[i] * iterate.point.jacobian[p];
        this.slope[pattern.columns[p]] += term;
        this.terms[pattern.columns[p]] += abs(term);
      }
    }
  }
}
