import { Ints, ints, Vec, zeros } from "../../memory";
import { clamp, copy, fill, larger, smaller } from "../../linalg/vector";
import { Sides } from "../../method/sides";
import { Qp } from "./qp";

/**
 * The nonsmooth part of a polyhedral subproblem, as a sum of max over low ≤ z ≤ high of z (a·d - b).
 * Constraints come first, with a = J_i and |z| ≤ B_i. Bounds follow, with a unit vector a and z
 * unlimited on one side, and then the objective's l1 terms, with |z| ≤ λ_j.
 */
@final
export class Hinges {
  count: i32 = 0;
  /** How many belong to constraints. */
  readonly general: i32;
  /** The function, or the variable. */
  readonly index: Ints;
  readonly b: Vec;
  readonly low: Vec;
  readonly high: Vec;
  readonly z: Vec;
  /** Whether a·d = b in the last solution. */
  readonly isTight: Ints;
  /** The augmented Lagrangian: the QP gains ρ (a·d - b)² / 2, which vanishes if the hinge stays tight. */
  readonly rho: Vec;
  /** The largest |a_j| xScale_j. */
  readonly norm: Vec;
  private readonly limit: Vec;
  private readonly sides: Sides;

  constructor(private readonly qp: Qp) {
    const problem = qp.problem;
    const convex = problem.convex;
    const sides = new Sides(problem, zeros(problem.m + 1));
    const objectiveOnly = zeros(problem.m + 1);
    objectiveOnly[0] = 1;
    convex.weigh(objectiveOnly);
    let room = sides.count;
    for (let j = 0; j < problem.n; j++) {
      room += i32(convex.lower[j] > -Infinity) + i32(convex.upper[j] < Infinity) + i32(convex.l1[j] > 0);
    }
    this.sides = sides;
    this.general = sides.count;
    this.index = ints(room);
    this.b = zeros(room);
    this.low = zeros(room);
    this.high = zeros(room);
    this.z = zeros(room);
    this.isTight = ints(room);
    this.rho = zeros(room);
    this.norm = zeros(room);
    this.limit = zeros(room);

    for (let s = 0; s < sides.count; s++) this.add(sides.row[s], 0, 0, 0);
    for (let j = 0; j < problem.n; j++) {
      const isFixed = convex.lower[j] == convex.upper[j];
      if (convex.lower[j] > -Infinity) this.add(j, convex.lower[j], -Infinity, isFixed ? Infinity : 0);
      if (convex.upper[j] < Infinity && !isFixed) this.add(j, convex.upper[j], 0, Infinity);
      if (convex.l1[j] > 0 && !isFixed) this.add(j, 0, -convex.l1[j], convex.l1[j]);
    }
  }

  private add(index: i32, limit: f64, low: f64, high: f64): void {
    const s = this.count++;
    this.index[s] = index;
    this.limit[s] = limit;
    this.low[s] = low;
    this.high[s] = high;
  }

  /** Guesses what is tight from the multipliers, and at a warm start from x. */
  forget(): void {
    const iterate = this.qp.iterate;
    const y = iterate.y;
    for (let s = 0; s < this.count; s++) {
      this.z[s] = 0;
      const isFixed = this.high[s] == Infinity && this.low[s] == -Infinity;
      if (s >= this.general)
        this.isTight[s] = i32(isFixed || (iterate.isWarm && iterate.point.x[this.index[s]] == this.limit[s]));
      else this.isTight[s] = i32(this.sides.isEquality[s] || this.sides.sign[s] * y[this.index[s]] > 0);
    }
  }

  measure(): void {
    const iterate = this.qp.iterate;
    const pattern = iterate.problem.pattern;
    for (let s = 0; s < this.count; s++) {
      const i = this.index[s];
      this.norm[s] =
        s < this.general ? pattern.largest(iterate.point.jacobian, i, iterate.xScale) : iterate.xScale[i];
    }
  }

  /** Gives the tight hinges the curvature ρ along their unit normals. False if there are none. */
  augment(rho: f64): bool {
    let isAny = false;
    for (let s = 0; s < this.count; s++) {
      this.rho[s] = this.isTight[s] && this.norm[s] > 1e-100 ? rho / this.norm[s] ** 2 : 0;
      if (this.rho[s] > 0) isAny = true;
    }
    return isAny;
  }

  /** Whether the last solution's multiplier is a scaled force of `least` inside its interval. */
  isFirm(s: i32, least: f64): bool {
    return smaller(this.z[s] - this.low[s], this.high[s] - this.z[s]) * this.norm[s] > least;
  }

  /** Sets b and the intervals from the QP's v and B. */
  aim(): void {
    const qp = this.qp;
    for (let s = 0; s < this.count; s++) {
      const i = this.index[s];
      this.b[s] =
        s < this.general ? this.sides.limit(s) - qp.values[i] : this.limit[s] - qp.iterate.point.x[i];
      if (s >= this.general) continue;
      this.low[s] = this.sides.isEquality[s] || this.sides.sign[s] < 0 ? -qp.bound[i] : 0;
      this.high[s] = this.sides.sign[s] > 0 ? qp.bound[i] : 0;
    }
  }

  /** a_s · v */
  @inline dot(s: i32, v: Vec): f64 {
    const iterate = this.qp.iterate;
    return s < this.general
      ? iterate.problem.pattern.dot(iterate.point.jacobian, this.index[s], v)
      : v[this.index[s]];
  }

  /** out += weight a_s */
  addNormal(out: Vec, weight: f64, s: i32): void {
    const iterate = this.qp.iterate;
    if (s < this.general) iterate.problem.pattern.addRow(out, weight, iterate.point.jacobian, this.index[s]);
    else out[this.index[s]] += weight;
  }

  /** out = g */
  objectiveGradient(out: Vec): void {
    const problem = this.qp.problem;
    fill(out, 0, problem.n);
    problem.pattern.addRow(out, 1, this.qp.iterate.point.jacobian, 0);
  }

  /** The largest |d_j| / xScale_j. */
  lengthOf(d: Vec): f64 {
    let most: f64 = 0;
    for (let j = 0; j < this.qp.problem.n; j++) most = larger(most, abs(d[j]) / this.qp.iterate.xScale[j]);
    return most;
  }

  /** Writes the solution d, z to the QP. */
  publish(d: Vec): void {
    const qp = this.qp;
    const problem = qp.problem;
    copy(qp.next, qp.iterate.point.x, problem.n);
    for (let j = 0; j < problem.n; j++) qp.next[j] += d[j];
    fill(qp.y, 0, problem.m + 1);
    qp.y[0] = 1;
    for (let s = 0; s < this.count; s++) {
      if (s < this.general) qp.y[this.index[s]] += this.z[s];
      else if (this.isTight[s]) qp.next[this.index[s]] = this.limit[s];
    }
    for (let j = 0; j < problem.n; j++) {
      qp.next[j] = clamp(qp.next[j], problem.convex.lower[j], problem.convex.upper[j]);
    }
  }
}
