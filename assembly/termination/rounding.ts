import { Care, Order } from "../codes";
import { Vec, zeros } from "../memory";
import { fill, larger, smaller, weightedMax } from "../linalg/vector";
import { Random } from "../math/random";
import { Iterate } from "../method/iterate";
import { Certificate } from "./certificate";
import {
  CANCELLATION,
  EXCUSABLE,
  JITTER,
  JITTER_ROUNDS,
  LAST_DIGITS,
  MULTIPLIER_ROUNDING,
  NEARBY,
  NEARER,
  NEAREST,
} from "./parameters";

/**
 * The certificate for a method that can go no further. The gradient's error is measured, and excused
 * if it is small beside the gradient's variation nearby; a larger one counts against the point.
 * And a violation within the tolerance is not multiplied by a multiplier, which degeneracy makes huge.
 */
@final
export class Rounding {
  private readonly iterate: Iterate;
  private readonly change: Vec;
  /** How much the Lagrangian's gradient, and the objective's, change over a step X at their rate near x. */
  private readonly variation: Vec;
  private readonly objectiveVariation: Vec;
  private readonly random: Random = new Random(2);

  constructor(private readonly certificate: Certificate) {
    const n = certificate.iterate.problem.n;
    this.iterate = certificate.iterate;
    this.change = zeros(n);
    this.variation = zeros(n);
    this.objectiveVariation = zeros(n);
  }

  /** Returns the largest residual. The iterate has just been measured. */
  certify(): f64 {
    const certificate = this.certificate;
    const problem = this.iterate.problem;
    problem.takeDifferences(Care.Frozen);
    this.measureErrors();
    this.measureVariation();
    problem.takeDifferences(Care.Usual);
    this.excuseErrors();
    certificate.isFinal = true;
    const largest = certificate.measure();
    certificate.isFinal = false;
    return largest;
  }

  /** Shows the units the curvature around an iterate that began as the answer, and so has had no step to learn from. */
  lookAround(): void {
    if (this.measureChange(NEARBY)) this.certificate.units.observe(this.iterate.trial);
  }

  private measureErrors(): void {
    const error = this.certificate.gradientError;
    for (let round = 0; round < JITTER_ROUNDS; round++) {
      if (!this.measureChange(0)) continue;
      for (let j = 0; j < this.iterate.problem.n; j++) error[j] = larger(error[j], 2 * this.change[j]);
    }
  }

  /** The least rate over several distances: a kink or noise inflates it over short ones, and a wrong scale over long ones. */
  private measureVariation(): void {
    const iterate = this.iterate;
    const n = iterate.problem.n;
    const pattern = iterate.problem.pattern;
    let isFirst = true;
    fill(this.variation, 0, n);
    fill(this.objectiveVariation, 0, n);
    for (let share = NEARBY; share > NEAREST; share *= NEARER) {
      if (!this.measureChange(share)) continue;
      if (isFirst) this.certificate.units.observe(iterate.trial);
      for (let j = 0; j < n; j++)
        this.variation[j] = smaller(this.change[j] / share, isFirst ? Infinity : this.variation[j]);
      for (let p = 0; p < pattern.count(0); p++) {
        const j = pattern.columns[p];
        const rate = abs(iterate.trial.jacobian[p] - iterate.point.jacobian[p]) / share;
        this.objectiveVariation[j] = smaller(rate, isFirst ? Infinity : this.objectiveVariation[j]);
      }
      isFirst = false;
    }
  }

  private excuseErrors(): void {
    const units = this.certificate.units;
    const error = this.certificate.gradientError;
    const n = this.iterate.problem.n;
    const force = (MULTIPLIER_ROUNDING * weightedMax(units.gradient, units.length, n)) / CANCELLATION;
    const influence = this.change;
    let multipliers: f64 = 0;
    this.iterate.measureInfluence(influence);
    for (let i = 0; i <= this.iterate.problem.m; i++)
      multipliers = larger(multipliers, LAST_DIGITS * abs(this.iterate.y[i]));
    for (let j = 0; j < n; j++) {
      const unit = larger(units.gradient[j], units.objective);
      const variation = larger(this.variation[j], unit);
      const length = smaller(this.iterate.lengthOf(j), 1);
      // No step can remove a gradient r whose gain r² / 2H is lost in the objective's noise.
      const unseen = sqrt((2 * units.noise(0) * variation) / length);
      // Beyond a share of the unit, only a small variable or a steep objective is an excuse. Multipliers are none.
      const forSize = (this.certificate.tolerance * units.objective) / length;
      const most = larger(EXCUSABLE * unit, larger(forSize, LAST_DIGITS * this.objectiveVariation[j]));
      if (error[j] <= EXCUSABLE * variation) error[j] = -smaller(error[j] + unseen, most);
      // However small a variable is, a slope that neither bends nor is lost in the multipliers' digits is real.
      error[j] = larger(
        error[j] - force / units.length[j],
        -EXCUSABLE * variation - multipliers * influence[j],
      );
    }
  }

  /** Sets `change` to that of the Lagrangian's gradient, over a random move of x's last digits plus a share of X. */
  private measureChange(share: f64): bool {
    const iterate = this.iterate;
    const problem = iterate.problem;
    const x = iterate.point.x;
    for (let j = 0; j < problem.n; j++) {
      const reach = JITTER * abs(x[j]) + share * smaller(iterate.lengthOf(j), 1);
      iterate.trial.x[j] = x[j] + iterate.inwards(j, reach * this.random.signed());
    }
    if (!iterate.tryTrial(Order.Gradients)) return false;
    problem.lagrangianGradient(this.change, iterate.trial, iterate.y);
    for (let j = 0; j < problem.n; j++) this.change[j] = abs(this.change[j] - this.certificate.gradient[j]);
    return true;
  }
}
