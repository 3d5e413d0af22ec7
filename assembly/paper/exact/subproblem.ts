import { copyOf, Vec, zeros } from "../../memory";
import { copy, fill, smaller } from "../../linalg/vector";
import { sign } from "../../math/scalar";
import { Iterate } from "../../method/iterate";
import { Problem } from "../../oracle/problem";
import { Proximal } from "../../oracle/proximal";
import { Point } from "../../oracle/term";
import { Certificate } from "../../termination/certificate";
import { ACCURACY, CONSTRAINT_SHARE, ROUNDING_MARGIN } from "./parameters";

/** Turns the problem itself into the subproblem (3.3) and back, so that any method can solve it. */
@final
export class Subproblem {
  readonly centre: Vec;
  private readonly iterate: Iterate;
  private readonly problem: Problem;
  private readonly weights: Vec;
  private readonly mu: Vec;
  /** The user's limits, while the problem's are tightened. */
  private readonly lower: Vec;
  private readonly upper: Vec;

  constructor(
    private readonly certificate: Certificate,
    private readonly givenMu: Vec,
    private readonly isGiven: bool,
  ) {
    const problem = certificate.iterate.problem;
    this.iterate = certificate.iterate;
    this.problem = problem;
    this.centre = zeros(problem.n);
    this.weights = zeros(problem.n);
    this.mu = zeros(problem.m + 1);
    this.lower = copyOf(problem.lower, problem.m + 1);
    this.upper = copyOf(problem.upper, problem.m + 1);
    problem.terms.push(new Proximal(this.weights, this.mu, this.centre));
  }

  chooseGeometry(): void {
    const geometry = this.problem.geometry;
    for (let j = 0; j < this.problem.n; j++) {
      const scale = this.isGiven ? 1 : this.iterate.xScale[j];
      this.weights[j] = geometry.isFixed ? geometry.weights[j] : 1 / (scale * scale);
    }
  }

  /** Adds the terms 2 μ_i W(x, x_{k-1}) of (3.1) and (3.2), around the iterate. */
  open(strength: f64, accuracy: f64, curvesConstraints: bool): void {
    const iterate = this.iterate;
    iterate.growVariableScales();
    iterate.scaleFunctions();
    copy(this.centre, iterate.point.x, this.problem.n);
    for (let i = 0; i <= this.problem.m; i++) {
      // A function with two limits cannot be made convex for both.
      const sign: f64 = this.lower[i] == -Infinity ? 1 : this.upper[i] == Infinity ? -1 : 0;
      const guess = (i == 0 ? 1 : CONSTRAINT_SHARE) * strength * iterate.fScale[i];
      this.mu[i] = i == 0 || curvesConstraints ? sign * this.givenMu[i] * (this.isGiven ? 1 : guess) : 0;
      this.tighten(i, accuracy);
    }
    iterate.evaluate();
  }

  close(): void {
    const problem = this.problem;
    fill(this.mu, 0, problem.m + 1);
    copy(problem.lower, this.lower, problem.m + 1);
    copy(problem.upper, this.upper, problem.m + 1);
    this.iterate.evaluate();
  }

  isCentre(x: Vec): bool {
    for (let j = 0; j < this.problem.n; j++) if (x[j] != this.centre[j]) return false;
    return true;
  }

  /** Inequalities hold exactly. Linear equalities hold to the subproblems' accuracy. */
  isFeasible(point: Point): bool {
    for (let i = 1; i <= this.problem.m; i++) {
      const allowed = this.lower[i] < this.upper[i] ? 0 : this.margin(i, ACCURACY);
      if (!(this.problem.violation(i, point.values[i]) <= allowed)) return false;
    }
    return true;
  }

  /** How far the objective can move as the constraints move within the first margins. */
  worthOfMargins(): f64 {
    let total: f64 = 0;
    for (let i = 1; i <= this.problem.m; i++) total += 2 * abs(this.iterate.y[i]) * this.margin(i, ACCURACY);
    return total;
  }

  private margin(i: i32, accuracy: f64): f64 {
    const certificate = this.certificate;
    return (
      accuracy * certificate.tolerance * certificate.units.gap[i] +
      ROUNDING_MARGIN * certificate.units.rounding[i]
    );
  }

  /**
   * Tightens function i's limits, so that an inexact solution meets the true ones. Each refinement
   * gives some of that back, which lowers the objective. So that it does on an equality too, that
   * moves within its margin, the way that its multiplier pushes.
   */
  private tighten(i: i32, accuracy: f64): void {
    const problem = this.problem;
    const lower = this.lower[i];
    const upper = this.upper[i];
    if (lower == upper) {
      const shift = this.margin(i, ACCURACY) - this.margin(i, accuracy);
      problem.lower[i] = problem.upper[i] = lower + sign(this.iterate.y[i]) * shift;
      return;
    }
    const most = (upper - lower) / 4;
    if (lower > -Infinity) problem.lower[i] = lower + smaller(this.margin(i, accuracy), most);
    if (upper < Infinity) problem.upper[i] = upper - smaller(this.margin(i, accuracy), most);
  }
}
