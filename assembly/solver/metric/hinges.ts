import { Ints, ints, Vec, zeros } from "../../memory";
import { clamp, copy, fill, larger } from "../../linalg/vector";
import { Sides } from "../sides";
import { Model } from "./model";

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
  /** ρ: the subproblem gains ρ (a·d - b)² / 2, which vanishes if the hinge stays tight. */
  readonly anchor: Vec;
  /** The largest |a_j| unit_j. */
  readonly norm: Vec;
  private readonly limit: Vec;
  private readonly sides: Sides;

  constructor(private readonly model: Model) {
    const problem = model.problem;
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
    this.anchor = zeros(room);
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

  /** Guesses what is tight from the multipliers alone. */
  forget(): void {
    const y = this.model.iterate.y;
    for (let s = 0; s < this.count; s++) {
      this.z[s] = 0;
      if (s >= this.general) this.isTight[s] = i32(this.high[s] == Infinity && this.low[s] == -Infinity);
      else this.isTight[s] = i32(this.sides.isEquality[s] || this.sides.sign[s] * y[this.index[s]] > 0);
    }
  }

  measure(): void {
    const iterate = this.model.iterate;
    const pattern = iterate.problem.pattern;
    for (let s = 0; s < this.count; s++) {
      const i = this.index[s];
      this.norm[s] =
        s < this.general ? pattern.largest(iterate.point.jacobian, i, iterate.unit) : iterate.unit[i];
    }
  }

  /** Anchors the tight hinges with curvature ρ along their unit normals. False if there are none. */
  setAnchors(rho: f64): bool {
    let isAny = false;
    for (let s = 0; s < this.count; s++) {
      this.anchor[s] = this.isTight[s] && this.norm[s] > 1e-100 ? rho / this.norm[s] ** 2 : 0;
      if (this.anchor[s] > 0) isAny = true;
    }
    return isAny;
  }

  /** Sets b and the intervals from the model's v and B. */
  aim(): void {
    const model = this.model;
    for (let s = 0; s < this.count; s++) {
      const i = this.index[s];
      this.b[s] =
        s < this.general ? this.sides.limit(s) - model.values[i] : this.limit[s] - model.iterate.point.x[i];
      if (s >= this.general) continue;
      this.low[s] = this.sides.isEquality[s] || this.sides.sign[s] < 0 ? -model.bound[i] : 0;
      this.high[s] = this.sides.sign[s] > 0 ? model.bound[i] : 0;
    }
  }

  /** a_s · v */
  @inline dot(s: i32, v: Vec): f64 {
    const iterate = this.model.iterate;
    return s < this.general
      ? iterate.problem.pattern.dot(iterate.point.jacobian, this.index[s], v)
      : v[this.index[s]];
  }

  /** out += weight a_s */
  addNormal(out: Vec, weight: f64, s: i32): void {
    const iterate = this.model.iterate;
    if (s < this.general) iterate.problem.pattern.addRow(out, weight, iterate.point.jacobian, this.index[s]);
    else out[this.index[s]] += weight;
  }

  /** out = g */
  objectiveGradient(out: Vec): void {
    const problem = this.model.problem;
    fill(out, 0, problem.n);
    problem.pattern.addRow(out, 1, this.model.iterate.point.jacobian, 0);
  }

  /** The largest |d_j| / unit_j. */
  lengthOf(d: Vec): f64 {
    let most: f64 = 0;
    for (let j = 0; j < this.model.problem.n; j++)
      most = larger(most, abs(d[j]) / this.model.iterate.unit[j]);
    return most;
  }

  /** Writes the solution d, z to the model. */
  publish(d: Vec): void {
    const model = this.model;
    const problem = model.problem;
    copy(model.next, model.iterate.point.x, problem.n);
    for (let j = 0; j < problem.n; j++) model.next[j] += d[j];
    fill(model.y, 0, problem.m + 1);
    model.y[0] = 1;
    for (let s = 0; s < this.count; s++) {
      if (s < this.general) model.y[this.index[s]] += this.z[s];
      else if (this.isTight[s]) model.next[this.index[s]] = this.limit[s];
    }
    for (let j = 0; j < problem.n; j++) {
      model.next[j] = clamp(model.next[j], problem.convex.lower[j], problem.convex.upper[j]);
    }
  }
}
