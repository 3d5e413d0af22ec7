import { Vec, zeros } from "../memory";
import { copy, fill, larger, smaller } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Problem } from "../oracle/problem";
import { Certificate } from "../termination/certificate";
import { NOISE_MULTIPLE } from "../termination/parameters";
import { PENALTY_MARGIN, RECENT, ROUNDING_MULTIPLE } from "./parameters";
import { Step } from "./step";

/** The l1 merit function f + Σ ν_i violation_i, with |y_i| ≤ ν_i ≤ B_i. */
@final
export class Merit {
  /** Its fall as the QP predicts it, and its rounding error. */
  decrease: f64 = 0;
  noise: f64 = 0;
  private readonly iterate: Iterate;
  private readonly problem: Problem;
  private readonly nu: Vec;
  /** The functions' values at the last few iterates. */
  private readonly recent: Vec;
  private recentCount: i32 = 0;

  constructor(
    private readonly certificate: Certificate,
    private readonly step: Step,
  ) {
    const problem = certificate.iterate.problem;
    this.iterate = certificate.iterate;
    this.problem = problem;
    this.nu = zeros(problem.m + 1);
    this.recent = zeros(RECENT, problem.m + 1);
  }

  forget(): void {
    this.recentCount = 0;
    fill(this.nu, 0, this.problem.m + 1);
  }

  /** Notes the iterate, which is about to be left. */
  remember(): void {
    const rows = this.problem.m + 1;
    copy(this.recent.from((this.recentCount++ % RECENT) * rows), this.iterate.point.values, rows);
  }

  /** Chooses ν so that the step descends. */
  choosePenalties(): void {
    const m = this.problem.m;
    const qp = this.step.qp;
    const values = this.iterate.point.values;
    let gain: f64 = 0;
    let loss = this.step.predicted[0] - values[0];
    for (let i = 1; i <= m; i++) {
      const wanted = PENALTY_MARGIN * abs(qp.y[i]);
      this.nu[i] = smaller(larger(wanted, (wanted + this.nu[i]) / 2), qp.bound[i]);
      const repair = this.nu[i] * this.repair(i);
      if (repair > 0) gain += repair;
      else loss -= repair;
    }
    // Where H is not convex across the constraints, the multipliers understate what feasibility costs.
    const factor = gain > 0 ? larger(1, (PENALTY_MARGIN * loss) / gain) : 1;
    let decrease = values[0] - this.step.predicted[0];
    let noise = this.noiseOf(0);
    for (let i = 1; i <= m; i++) {
      if (this.repair(i) > 0) this.nu[i] = smaller(this.nu[i] * factor, qp.bound[i]);
      decrease += this.nu[i] * this.repair(i);
      noise += this.nu[i] * this.noiseOf(i);
    }
    this.decrease = decrease;
    this.noise = noise;
  }

  private noiseOf(i: i32): f64 {
    return ROUNDING_MULTIPLE * this.certificate.units.rounding[i] + NOISE_MULTIPLE * this.problem.noise(i);
  }

  /** How much of constraint i's violation the QP removes. */
  private repair(i: i32): f64 {
    const problem = this.problem;
    return problem.violation(i, this.iterate.point.values[i]) - problem.violation(i, this.step.predicted[i]);
  }

  private of(values: Vec): f64 {
    let total = values[0];
    for (let i = 1; i <= this.problem.m; i++) total += this.nu[i] * this.problem.violation(i, values[i]);
    return total;
  }

  /** The merit at the trial point, less that at the iterate. */
  rise(): f64 {
    return this.of(this.iterate.trial.values) - this.of(this.iterate.point.values);
  }

  /** The non-monotone reference value, less the iterate's merit. */
  reference(): f64 {
    const here = this.of(this.iterate.point.values);
    let worst = here;
    for (let k = 0; k < min(this.recentCount, RECENT); k++) {
      worst = larger(worst, this.of(this.recent.from(k * (this.problem.m + 1))));
    }
    return worst - here;
  }
}
