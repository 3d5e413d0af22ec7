import { Vec, zeros } from "../../memory";
import { copy, dot, larger } from "../../linalg/vector";
import { AdaGrad } from "../adagrad";
import { Iterate } from "../iterate";
import { Conex } from "./conex";

/** The primal and the dual radius, as shares of the distance come so far. */
const PRIMAL_SHARE: f64 = 0.5;
const DUAL_SHARE: f64 = 0.5;

/** Steps for sampled oracles, where backtracking is too noisy: AdaGrad on both sides, and γ_t = t + 1. */
export class SampledConex extends Conex {
  private readonly adagrad: AdaGrad;
  private readonly origin: Vec;
  private dualSquares: f64 = 0;
  private dualRadius: f64 = 1;
  private hasStarted: bool = false;

  constructor(iterate: Iterate, mu: Vec) {
    super(iterate, mu);
    this.adagrad = new AdaGrad(iterate);
    this.origin = zeros(iterate.problem.n);
  }

  protected prepare(): void {
    const iterate = this.iterate;
    if (!this.hasStarted) {
      copy(this.origin, this.centre, this.problem.n);
      for (let s = 0; s < this.sides.count; s++)
        this.scale[s] = iterate.slope[0] / iterate.slope[this.sides.row[s]];
    }
    this.hasStarted = true;
    this.takeMultipliers();
    this.adagrad.radius = PRIMAL_SHARE * larger(1, this.adagrad.distance(this.centre, this.origin));
    this.dualRadius = DUAL_SHARE * larger(1, sqrt(dot(this.y, this.y, this.sides.count)));
  }

  protected choose(): void {
    this.gamma = this.t + 1;
    // A slack constraint with no multiplier takes no step, so it must not shorten the others'.
    for (let s = 0; s < this.sides.count; s++) {
      if (this.y[s] != 0 || this.F[s] > this.floor[s]) this.dualSquares += this.F[s] ** 2;
    }
    this.tau = larger(sqrt(this.dualSquares) / this.dualRadius, 1e-300);
  }

  protected sizeSteps(): void {
    this.adagrad.learn(this.G);
    this.adagrad.steps(this.step);
  }
}
