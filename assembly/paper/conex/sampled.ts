import { Vec, zeros } from "../../memory";
import { copy, dot, larger } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { AdaGrad } from "../adagrad";
import { Conex } from "./conex";
import { FIRST_SAMPLED_STEPS, RADIUS_SHARE, SAMPLED_BOUND_GROWTH, SAMPLED_STEPS_GROWTH } from "./parameters";

/** Steps for sampled oracles, where backtracking is too noisy: AdaGrad on both sides, and γ_t = t + 1. */
@host
export class SampledConex extends Conex {
  private readonly adagrad: AdaGrad;
  private readonly origin: Vec;
  private dualSquares: f64 = 0;
  private dualRadius: f64 = 1;

  constructor(iterate: Iterate) {
    super(iterate, zeros(iterate.problem.m + 1), true);
    this.firstLength = FIRST_SAMPLED_STEPS;
    this.lengthGrowth = SAMPLED_STEPS_GROWTH;
    this.boundGrowth = SAMPLED_BOUND_GROWTH;
    this.adagrad = new AdaGrad(iterate);
    this.origin = zeros(iterate.problem.n);
  }

  begin(): void {
    const iterate = this.iterate;
    super.begin();
    this.adagrad.reset();
    this.dualSquares = 0;
    copy(this.origin, iterate.point.x, this.problem.n);
    for (let s = 0; s < this.sides.count; s++)
      this.scale[s] = iterate.fScale[0] / iterate.fScale[this.sides.row[s]];
  }

  protected prepare(): void {
    this.takeMultipliers();
    this.adagrad.radius = RADIUS_SHARE * larger(1, this.adagrad.distance(this.centre, this.origin));
    this.dualRadius = RADIUS_SHARE * larger(1, sqrt(dot(this.y, this.y, this.sides.count)));
  }

  protected choose(): void {
    this.gamma = this.t + 1;
    // A slack constraint with no multiplier takes no step, so it must not shorten the others'.
    for (let s = 0; s < this.sides.count; s++) {
      const reach = larger(this.F[s], 2 * this.F[s] - this.previousF[s]);
      if (this.y[s] != 0 || reach > this.floor[s]) this.dualSquares += this.F[s] ** 2;
    }
    this.tau = larger(sqrt(this.dualSquares) / this.dualRadius, 1e-300);
  }

  protected sizeSteps(): void {
    this.adagrad.learn(this.G);
    this.adagrad.steps(this.step);
  }
}
