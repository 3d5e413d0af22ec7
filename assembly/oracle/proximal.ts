import { Order } from "../codes";
import { Vec } from "../memory";
import { Query, Term } from "./term";

/**
 * The terms 2 μ_i W(x, centre) of (3.1) and (3.2), for a diagonal W. They turn the problem itself
 * into the subproblem (3.3). Each covers the variables in its function's row of the pattern.
 */
export class Proximal extends Term {
  constructor(
    private readonly weights: Vec,
    /** Negative for a constraint with a lower limit. */
    private readonly mu: Vec,
    private readonly centre: Vec,
  ) {
    super();
  }

  add(query: Query): void {
    const point = query.point;
    const pattern = query.pattern;
    for (let i = 0; i < pattern.rows; i++) {
      for (let p = pattern.starts[i]; p < pattern.starts[i + 1] && this.mu[i] != 0; p++) {
        const j = pattern.columns[p];
        const weight = this.mu[i] * this.weights[j];
        const move = point.x[j] - this.centre[j];
        point.own[i] += weight * move * move;
        if (point.order > Order.Values) point.jacobian[p] += 2 * weight * move;
        if (point.order == Order.Hessian) query.hessian.diagonal[j] += 2 * weight * query.hessian.weights[i];
      }
    }
  }
}
