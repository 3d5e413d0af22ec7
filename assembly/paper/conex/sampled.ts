import { Progress } from "../../codes";
import { Vec, zeros } from "../../memory";
import { average, clamp, copy, dot, fill, larger, smaller } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { AdaGrad } from "../adagrad";
import { Concavity } from "./concavity";
import { Conex } from "./conex";
import { stepToConstraints } from "./correction";
import {
  CONCAVITY_MARGIN,
  DISTANCE_SHARE,
  DUAL_FLOOR,
  DUAL_STEP,
  FIRST_SAMPLED_BOUND,
  FIRST_SAMPLED_STEPS,
  MOMENTUM_WEIGHT,
  MU_MEMORY,
  SAMPLED_BOUND_GROWTH,
  SAMPLED_STEP,
  SAMPLED_STEPS_GROWTH,
  SHORT_MOVE,
  SQUARES_WEIGHT,
  STEP_FALL,
  TAIL_POWER,
  WARM_UP,
} from "./parameters";

/**
 * Steps for sampled oracles, where backtracking is too noisy. W is Adam's diagonal, with its momentum,
 * and the step falls to 0 in each subproblem. Each multiplier has a step of its own.
 */
@host
export class SampledConex extends Conex {
  private readonly adagrad: AdaGrad;
  private readonly concavity: Concavity;
  private readonly origin: Vec;
  private readonly momentum: Vec;
  /** By side, the sum of F² in this subproblem. */
  private readonly squares: Vec;
  /** Steps in all subproblems, and the share of the full step that this one starts with. */
  private allSteps: f64 = 0;
  private reach: f64 = 1;

  /** `givenStep` is the user's step in x, or 0. */
  constructor(
    iterate: Iterate,
    private readonly givenStep: f64,
    private readonly isConvex: bool,
  ) {
    super(iterate, zeros(iterate.problem.m + 1), true);
    const problem = iterate.problem;
    this.firstLength = FIRST_SAMPLED_STEPS;
    this.lengthGrowth = SAMPLED_STEPS_GROWTH;
    this.firstBound = FIRST_SAMPLED_BOUND;
    this.boundGrowth = SAMPLED_BOUND_GROWTH;
    this.sharesSample = true;
    this.adagrad = new AdaGrad(iterate, SQUARES_WEIGHT);
    this.concavity = new Concavity(iterate);
    this.origin = zeros(problem.n);
    this.momentum = zeros(problem.pattern.size);
    this.squares = zeros(2 * problem.m);
  }

  begin(): void {
    const iterate = this.iterate;
    const problem = this.problem;
    const geometry = problem.geometry;
    super.begin();
    this.adagrad.reset();
    this.allSteps = this.mu[0] = 0;
    this.reach = 1;
    copy(this.origin, iterate.point.x, problem.n);
    for (let j = 0; j < problem.n && this.hasExactRidges() && !geometry.isFixed; j++)
      geometry.weights[j] = 1 / iterate.xScale[j] ** 2;
    for (let s = 0; s < this.sides.count; s++)
      this.scale[s] = iterate.fScale[0] / iterate.fScale[this.sides.row[s]];
  }

  advance(T: f64, B: f64): Progress {
    const progress = super.advance(T, B);
    const moved = this.adagrad.distance(this.iterate.point.x, this.centre);
    this.reach = clamp(moved / SHORT_MOVE, this.reach / STEP_FALL, 1);
    // The proximal term is there to steady the multipliers, so with none it would only slow x down.
    const needed =
      this.isConvex || dot(this.y, this.y, this.sides.count) == 0
        ? 0
        : CONCAVITY_MARGIN * this.concavity.measure();
    this.mu[0] = larger(needed, MU_MEMORY * this.mu[0]);
    return progress;
  }

  protected prepare(): void {
    this.takeMultipliers();
    this.concavity.forget();
    fill(this.squares, 0, this.sides.count);
  }

  protected choose(): void {
    this.gamma = ((this.t + 1) / this.T) ** TAIL_POWER;
    this.tau = sqrt(this.T) / DUAL_STEP;
    this.allSteps++;
    if (!this.isConvex && this.sides.count > 0) this.concavity.observe(this.pull, this.centre);
    this.applyMomentum();
  }

  /** W learns from the sample itself. Momentum is by function, so that a change of y acts at once. */
  private applyMomentum(): void {
    const problem = this.problem;
    const point = this.iterate.point;
    problem.lagrangianGradient(this.G, point, this.iterate.y);
    this.adagrad.learn(this.G);
    average(this.momentum, larger(MOMENTUM_WEIGHT, 1 / this.allSteps), point.jacobian, problem.pattern.size);
    copy(point.jacobian, this.momentum, problem.pattern.size);
  }

  /** y_s moves in proportion to itself, and to s over F's root mean square. So it needs no scale. */
  protected weighDualStep(): void {
    for (let s = 0; s < this.sides.count; s++) {
      this.squares[s] += this.F[s] ** 2;
      const rms = sqrt(this.squares[s] / (this.t + 1));
      if (rms > 0) this.s[s] *= (DUAL_FLOOR + abs(this.y[s])) / rms;
    }
  }

  protected sizeSteps(): void {
    const problem = this.problem;
    const iterate = this.iterate;
    const schedule = smaller(this.allSteps / WARM_UP, 1) * (1 - this.t / this.T);
    this.adagrad.radius = schedule * (this.givenStep > 0 ? this.givenStep : this.reach * SAMPLED_STEP);
    this.adagrad.steps(this.step);
    for (let j = 0; j < problem.n && this.hasExactRidges() && !problem.geometry.isFixed; j++) {
      const scale =
        this.givenStep > 0
          ? 1
          : larger(iterate.xScale[j], DISTANCE_SHARE * abs(iterate.point.x[j] - this.origin[j]));
      this.step[j] *= scale / iterate.xScale[j];
    }
  }

  /** Where the functions can be had exactly, takes one step to the constraints. False if there is no need, or no gain. */
  @host correct(): bool {
    this.adagrad.radius = 1;
    this.adagrad.steps(this.step);
    return stepToConstraints(this.iterate, this.sides, this.step, this.s, this.G);
  }
}
