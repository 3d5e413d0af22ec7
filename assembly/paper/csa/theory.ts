import { Vec } from "../../memory";
import { Iterate } from "../../method/iterate";
import { Csa } from "./csa";

/** The steps of Proposition 3.16. */
@host
export class TheoryCsa extends Csa {
  constructor(
    iterate: Iterate,
    mu: Vec,
    private readonly alphaP: f64,
    private readonly alphaPsi: f64,
    private readonly Lw: f64,
    /** max(M_P² / α_p², M_ψ² / α_ψ²) */
    private readonly ratio: f64,
  ) {
    super(iterate, mu);
  }

  protected prepare(): void {}

  protected threshold(_side: i32): f64 {
    return (8 * this.alphaPsi * this.Lw * this.ratio) / this.T;
  }

  protected sizeSteps(isAccepted: bool): f64 {
    const k = this.t + 1;
    const gamma = (2 * this.Lw) / ((isAccepted ? this.alphaP : this.alphaPsi) * (k + 1));
    for (let j = 0; j < this.problem.n; j++) this.step[j] = gamma / this.problem.geometry.weights[j];
    return gamma;
  }
}
