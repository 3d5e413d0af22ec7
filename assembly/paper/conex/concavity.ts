import { Vec, zeros } from "../../memory";
import { average, dot, subtract } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";

/** The Lagrangian's curvature along a subproblem's path, by regressing its sampled gradients on x. Their noise averages out. */
@final
export class Concavity {
  private count: f64 = 0;
  /** Means of the Jacobian, of d = x - centre and of W's gradient; and of J_i · d and d · ∇W. */
  private readonly jacobian: Vec;
  private readonly move: Vec;
  private readonly pull: Vec;
  private readonly products: Vec;
  private squares: f64 = 0;
  private readonly d: Vec;

  constructor(private readonly iterate: Iterate) {
    const problem = iterate.problem;
    this.jacobian = zeros(problem.pattern.size);
    this.move = zeros(problem.n);
    this.pull = zeros(problem.n);
    this.products = zeros(problem.m + 1);
    this.d = zeros(problem.n);
  }

  forget(): void {
    this.count = 0;
  }

  /** At the iterate, where W has the gradient `pull`. */
  observe(pull: Vec, centre: Vec): void {
    const problem = this.iterate.problem;
    const point = this.iterate.point;
    const share = 1 / ++this.count;
    subtract(this.d, point.x, centre, problem.n);
    average(this.jacobian, share, point.jacobian, problem.pattern.size);
    average(this.move, share, this.d, problem.n);
    average(this.pull, share, pull, problem.n);
    this.squares += share * (dot(this.d, pull, problem.n) - this.squares);
    for (let i = 0; i <= problem.m; i++)
      this.products[i] += share * (problem.pattern.dot(point.jacobian, i, this.d) - this.products[i]);
  }

  /** The negative part of the curvature, with the iterate's multipliers and relative to W. */
  measure(): f64 {
    const problem = this.iterate.problem;
    const variance = this.squares - dot(this.move, this.pull, problem.n);
    let covariance: f64 = 0;
    for (let i = 0; i <= problem.m; i++)
      covariance += this.iterate.y[i] * (this.products[i] - problem.pattern.dot(this.jacobian, i, this.move));
    return variance > 0 && covariance < 0 ? -covariance / variance : 0;
  }
}
