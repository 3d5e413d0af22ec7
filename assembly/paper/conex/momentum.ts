import { Vec, zeros } from "../../memory";
import { copy, fill } from "../../linalg/vector";
import { Problem } from "../../oracle/problem";
import { OSCILLATION } from "./parameters";

/**
 * Nesterov's look-ahead on the prox points u_t: x_{t+1} = u_{t+1} + β (u_{t+1} - u_t), kept in X.
 * It starts again whenever the prox step points against it.
 */
@final
export class Momentum {
  /** Steps since it last started. */
  age: f64 = 0;
  /** Whether the last two prox steps opposed each other, as they do when the step is too long. */
  oscillates: bool = false;
  /** ‖u - x‖² of the last prox step. */
  squares: f64 = 0;
  private nextAge: f64 = 0;
  private last: Vec;
  private next: Vec;
  private lastStep: Vec;
  private nextStep: Vec;

  constructor(private readonly problem: Problem) {
    this.last = zeros(problem.n);
    this.next = zeros(problem.n);
    this.lastStep = zeros(problem.n);
    this.nextStep = zeros(problem.n);
  }

  forget(): void {
    fill(this.lastStep, 0, this.problem.n);
    this.squares = this.nextAge = 0;
  }

  restart(x: Vec): void {
    copy(this.last, x, this.problem.n);
    this.age = 0;
  }

  /** Turns the prox point `u`, taken from x, into the next point. */
  lookAhead(u: Vec, x: Vec): void {
    const problem = this.problem;
    const weights = problem.geometry.weights;
    let along: f64 = 0;
    let again: f64 = 0;
    let squares: f64 = 0;
    for (let j = 0; j < problem.n; j++) {
      const step = (this.nextStep[j] = u[j] - x[j]);
      along += weights[j] * step * (u[j] - this.last[j]);
      again += weights[j] * step * this.lastStep[j];
      squares += weights[j] * step * step;
    }
    copy(this.next, u, problem.n);
    this.squares = squares;
    this.oscillates = again < -OSCILLATION * squares;
    this.nextAge = along > 0 ? this.age + 1 : 0;
    const beta = (this.nextAge - 1) / (this.nextAge + 2);
    if (beta <= 0) return;
    // A variable that the prox put on the kink of an l1 term stays there.
    for (let j = 0; j < problem.n; j++) if (u[j] != 0) u[j] += beta * (u[j] - this.last[j]);
    problem.convex.project(u, u);
  }

  /** The step was accepted. */
  keep(): void {
    const last = this.last;
    const lastStep = this.lastStep;
    this.last = this.next;
    this.lastStep = this.nextStep;
    this.next = last;
    this.nextStep = lastStep;
    this.age = this.nextAge;
  }
}
