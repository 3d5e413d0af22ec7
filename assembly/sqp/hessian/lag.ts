import { smaller } from "../../linalg/vector";
import { LAG_GROWTH, LAG_MARGIN } from "../parameters";

/** Decides when BFGS starts again from the Hessian: once its steps have cost as much as that would, and would cost more again. */
@final
export class Lag {
  private steps: f64 = 0;
  private interval: f64 = 0;
  /** The residual over the tolerance: at the last Hessian, and the least since. */
  private first: f64 = 0;
  private least: f64 = 0;

  constructor(
    /** The Hessian's cost in evaluations, or 0 if there is none. */
    readonly price: f64,
  ) {}

  begin(): void {
    this.steps = 0;
    this.interval = this.price;
  }

  /** Hears the residual over the tolerance before each step. True if the step should end with a Hessian. */
  isDue(error: f64): bool {
    if (this.steps++ == 0) this.first = this.least = error;
    this.least = smaller(this.least, error);
    if (this.price == 0 || this.steps < this.interval) return false;
    // At the mean rate so far, log(least) / log(first / least) times as many steps are still to come.
    if (this.steps * Math.log(this.least) <= LAG_MARGIN * this.price * Math.log(this.first / this.least))
      return false;
    this.steps = 0;
    this.interval *= LAG_GROWTH;
    return true;
  }
}
