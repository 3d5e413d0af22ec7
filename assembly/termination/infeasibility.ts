import { Vec, zeros } from "../memory";
import { copy } from "../linalg/vector";
import { Iterate } from "../method/iterate";

/** The first-order test behind `infeasible`. */
@final
export class Infeasibility {
  private readonly weights: Vec;
  private readonly gradient: Vec;
  private readonly step: Vec;
  private readonly moved: Vec;

  constructor(private readonly iterate: Iterate) {
    const problem = iterate.problem;
    this.weights = zeros(problem.m + 1);
    this.gradient = zeros(problem.n);
    this.step = zeros(problem.n);
    this.moved = zeros(problem.n);
  }

  /**
   * How much of the violation Σ y_i (c_i - limit_i) a step the size of x could remove, to first
   * order. Near 0, y proves that the constraints cannot be met nearby.
   */
  stationarity(): f64 {
    const problem = this.iterate.problem;
    const point = this.iterate.point;
    const y = this.weights;
    copy(y, this.iterate.y, problem.m + 1);
    y[0] = 0;
    let violation: f64 = 0;
    for (let i = 1; i <= problem.m; i++) {
      if (y[i] != 0) violation += y[i] * (point.values[i] - (y[i] > 0 ? problem.upper[i] : problem.lower[i]));
    }
    if (!(violation > 0) || problem.convex.hosted) return Infinity;
    problem.lagrangianGradient(this.gradient, point, y);
    problem.convex.weigh(y);
    for (let j = 0; j < problem.n; j++) this.step[j] = this.iterate.sizeOf(j) ** 2 / violation;
    problem.convex.prox(this.moved, point.x, this.gradient, this.step, false);
    let most: f64 = 0;
    for (let j = 0; j < problem.n; j++)
      most = max(most, abs(this.moved[j] - point.x[j]) / this.iterate.sizeOf(j));
    return most;
  }
}
