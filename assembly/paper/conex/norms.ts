import { Vec, zeros } from "../../memory";
import { fill, invert, weightedSquares } from "../../linalg/vector";
import { Random } from "../../math/random";
import { Iterate } from "../../method/iterate";
import { equilibrate } from "./equilibrate";

/** W's metric, and the functions' gradients in its dual norm. */
@final
export class Norms {
  /** The inverse of W's curvature in each variable. */
  readonly inverse: Vec;
  private readonly before: Vec;
  private readonly after: Vec;
  private readonly random: Random = new Random(5);

  constructor(private readonly iterate: Iterate) {
    this.inverse = zeros(iterate.problem.n);
    this.before = zeros(iterate.problem.n);
    this.after = zeros(iterate.problem.n);
  }

  /** Chooses W's weights, unless the geometry is the user's. */
  chooseWeights(): void {
    const problem = this.iterate.problem;
    if (!problem.geometry.isFixed && !problem.geometry.isEntropic && !problem.convex.hosted)
      equilibrate(this.iterate, this.random, this.inverse, this.before, this.after);
    invert(this.inverse, problem.geometry.weights, problem.n);
  }

  /** ‖∇c_i‖ at the iterate, counting the simple terms. */
  ofRow(i: i32): f64 {
    const problem = this.iterate.problem;
    const pattern = problem.pattern;
    const point = this.iterate.point;
    if (problem.convex.hasTermsIn(i)) {
      fill(this.after, 0, problem.n);
      pattern.addRow(this.after, 1, point.jacobian, i);
      problem.convex.addSubgradient(this.after, 1, i, point.x);
      return sqrt(weightedSquares(this.inverse, this.after, problem.n));
    }
    let squares: f64 = 0;
    for (let p = pattern.starts[i]; p < pattern.starts[i + 1]; p++)
      squares += point.jacobian[p] ** 2 * this.inverse[pattern.columns[p]];
    return sqrt(squares);
  }
}
