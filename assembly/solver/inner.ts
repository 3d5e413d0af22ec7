import { Order, Signal } from "../codes";
import { Vec, zeros } from "../memory";
import { average, copy, fill } from "../linalg/vector";
import { Problem } from "../oracle/problem";
import { Point } from "../oracle/term";
import { Iterate } from "./iterate";
import { Sides } from "./sides";

/** Work between returns to the host, in the units of `Problem.cost`: about a millisecond. */
const SLICE: f64 = 2e6;

/**
 * What ConEx and CSA share. Both solve the subproblem (3.3) around `centre`, by reverse
 * communication: the host calls `begin`, then `advance` until it signals Done or Failed.
 */
export abstract class InnerSolver {
  readonly problem: Problem;
  readonly sides: Sides;
  readonly centre: Vec;
  /** The weighted averages of the iterates and, by function, of the multipliers. */
  readonly mean: Vec;
  readonly meanY: Vec;
  /** Γ, the sum of the weights in the averages. */
  weight: f64 = 0;
  /** Steps taken in this subproblem, and the most to take. */
  t: f64 = 0;
  T: f64 = 0;
  /** Whether the oracles are sampled. */
  sampled: bool = false;
  /** Whether the last dual step met the ball. */
  isBinding: bool = false;
  /** Whether some constraint's value is sampled, and so needs a sample of its own. */
  hasSampledValues: bool = false;
  protected phase: i32 = 0;
  private work: f64 = 0;

  constructor(
    readonly iterate: Iterate,
    /** Weak convexity of each function: the subproblem adds 2 μ_i W(x, centre). */
    readonly mu: Vec,
  ) {
    this.problem = iterate.problem;
    this.sides = new Sides(iterate.problem, mu);
    this.centre = zeros(iterate.problem.n);
    this.mean = zeros(iterate.problem.n);
    this.meanY = zeros(iterate.problem.m + 1);
  }

  /** Starts T steps from the iterate, which becomes the centre. B bounds the multipliers. */
  abstract begin(T: f64, B: f64): void;
  /** Takes the next phase of a step. Paused here means that nothing is needed of the host. */
  protected abstract proceed(): Signal;

  advance(): Signal {
    for (this.work = 0; this.work < SLICE;) {
      const signal = this.proceed();
      if (signal != Signal.Paused) return signal;
    }
    return Signal.Paused;
  }

  protected restart(T: f64): void {
    copy(this.centre, this.iterate.point.x, this.problem.n);
    copy(this.mean, this.centre, this.problem.n);
    fill(this.meanY, 0, this.problem.m + 1);
    this.weight = this.t = 0;
    this.T = T;
    this.phase = 0;
  }

  protected include(x: Vec, gamma: f64): void {
    this.weight += gamma;
    average(this.mean, gamma / this.weight, x, this.problem.n);
  }

  /** Starts an evaluation; the next phase calls `Problem.complete`. */
  protected request(point: Point, order: Order): Signal {
    this.problem.evaluate(point, order, this.sampled);
    this.work += this.problem.cost;
    return this.problem.isHosted ? Signal.Evaluate : Signal.Paused;
  }

  protected proxed(): Signal {
    return this.problem.convex.hosted ? Signal.Prox : Signal.Paused;
  }
}
