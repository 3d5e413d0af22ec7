import { Progress } from "../codes";
import { Vec, zeros } from "../memory";
import { average, clamp, copy, fill } from "../linalg/vector";
import { Iterate } from "../method/iterate";
import { Method } from "../method/method";
import { Sides } from "../method/sides";
import { Point } from "../oracle/term";

/** What CSA and ConEx share: the subproblem (3.3) around a centre, and a weighted average of its iterates. */
export abstract class FirstOrderMethod extends Method {
  /** The last subproblem's weighted average, and its last iterate. */
  @host readonly mean: Vec;
  @host readonly last: Vec;
  /** The multipliers that go with the average, by function. */
  protected readonly meanY: Vec;
  /** Γ, the sum of the weights in the average. */
  protected weight: f64 = 0;
  protected readonly sides: Sides;
  /** x_{k-1} */
  protected readonly centre: Vec;
  /** ∇ω(x_t) - ∇ω(centre) */
  protected readonly pull: Vec;
  /** Steps taken in this subproblem, and the most to take. */
  protected t: f64 = 0;
  protected T: f64 = 0;
  /** The centre with its functions, to return to if they are not finite at the average. */
  private evaluatedCentre: Point | null = null;

  constructor(
    iterate: Iterate,
    /** Weak convexity of each function: the subproblem adds 2 μ_i W(x, centre). */
    protected readonly mu: Vec,
    /** Whether the answer is the average, as in the paper, or the last iterate. */
    returnsMean: bool,
  ) {
    super(iterate);
    const problem = iterate.problem;
    this.sides = new Sides(problem, mu);
    this.centre = zeros(problem.n);
    this.pull = zeros(problem.n);
    this.mean = zeros(problem.n);
    this.last = zeros(problem.n);
    this.meanY = zeros(problem.m + 1);
    if (returnsMean) this.evaluatedCentre = problem.newPoint();
  }

  /** The algorithm's loop. False if it could not go on. */
  protected abstract takeSteps(): bool;

  begin(): void {
    this.isBinding = false;
  }

  advance(T: f64, B: f64): Progress {
    const problem = this.problem;
    const centre = this.evaluatedCentre;
    if (centre) centre.copyFrom(this.iterate.point);
    copy(this.centre, this.iterate.point.x, problem.n);
    copy(this.mean, this.centre, problem.n);
    fill(this.meanY, 0, problem.m + 1);
    this.weight = this.t = 0;
    this.T = T;
    this.B = B;

    const isComplete = this.takeSteps();
    copy(this.last, this.iterate.point.x, problem.n);
    if (!centre) return isComplete ? Progress.Moved : Progress.Stuck;
    if (this.moveToMean(centre) && isComplete)
      return this.weight > 0 ? Progress.Moved : Progress.NoneAccepted;
    return this.t > 0 ? Progress.Interrupted : Progress.Stuck;
  }

  /** W(x, centre) at the iterate. */
  @host distance(): f64 {
    return this.problem.geometry.difference(this.pull, this.iterate.point.x, this.centre);
  }

  @host returnToCentre(): bool {
    return this.iterate.moveTo(this.centre);
  }

  protected include(x: Vec, gamma: f64): void {
    this.weight += gamma;
    average(this.mean, gamma / this.weight, x, this.problem.n);
  }

  private moveToMean(centre: Point): bool {
    const iterate = this.iterate;
    const convex = this.problem.convex;
    // An average of points on a bound may round to just outside it.
    for (let j = 0; j < convex.n && this.weight > 0; j++)
      iterate.point.x[j] = clamp(this.mean[j], convex.lower[j], convex.upper[j]);
    const isFinite = iterate.evaluate();
    if (!isFinite) iterate.point.copyFrom(centre);
    else if (this.weight > 0) copy(iterate.y, this.meanY, this.problem.m + 1);
    return isFinite;
  }
}
