import { Vec } from "../../memory";
import { fill } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Conex } from "./conex";

/** The schedules (4.7), (4.14) and (4.21), from y₀ = 0. They differ only in the factor T√T on τ. */
@host
export class TheoryConex extends Conex {
  private kappa: f64 = 1;

  constructor(
    iterate: Iterate,
    mu: Vec,
    private readonly alpha: f64,
    private readonly Lp: f64,
    /** ‖L‖₂ */
    private readonly L: f64,
    private readonly M: f64,
  ) {
    super(iterate, mu, true);
  }

  protected prepare(): void {
    fill(this.y, 0, this.sides.count);
    this.kappa = max((this.Lp + this.B * this.L) / this.alpha, 1);
  }

  protected choose(): void {
    const t = this.t;
    const kappa = this.kappa;
    const alpha = this.alpha;
    this.gamma = t + kappa + 2;
    this.theta = (t + kappa + 1) / (t + kappa + 2);
    this.eta = (alpha * (t + kappa + 1)) / (2 * (kappa + 1)) + kappa * alpha;
    this.tau = (16 * (kappa + 1) * this.M * this.M) / (alpha * (t + kappa + 2));
    if (this.problem.hasSampledValues) this.tau *= this.T * sqrt(this.T);
  }
}
