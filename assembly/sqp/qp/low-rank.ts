import { ints, Ints, Vec, zeros } from "../../memory";
import { addDots, addRows } from "../../linalg/dense";
import {
  accumulate,
  blend,
  clamp,
  copy,
  dot,
  fill,
  invert,
  larger,
  multiply,
  scale,
  subtract,
  weightedSquares,
} from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { Sides } from "../../method/sides";
import { LimitedMemory } from "../hessian/limited-memory";
import { GUARDED_ROUNDS, GUARDED_STEPS, PLAIN_STEPS, SLOPE_TRIALS, STALE_MULTIPLIERS } from "../parameters";
import { BoxQp } from "./box-qp";
import { Face } from "./face";
import { Qp } from "./qp";

/**
 * Limited memory, for many variables and few constraints. With H = θD - Wᵀ K⁻¹ W, let
 *   Ψ(p, z) = min over d of (g + Wᵀp)·d + θ dᵀDd / 2 + h + Σ z_s ψ_s(d) + pᵀKp / 2.
 * The minimum is one prox call, so every set and simple term stays exact, and the step is a
 * stationary point of Ψ, found by semismooth Newton in few unknowns. Ψ is concave in z and in the
 * γ half of p; once those are maximised it is convex in the s half.
 */
export class LowRankQp extends Qp {
  private readonly pairs: LimitedMemory;
  private readonly sides: Sides;
  private readonly face: Face;
  private readonly qp: BoxQp;
  private theta: f64 = 1;
  /** The unknowns: the γ half of p, the s half, then z. */
  private size: i32 = 0;
  private readonly w: Vec;
  private readonly from: Vec;
  private readonly delta: Vec;
  private readonly gradient: Vec;
  private readonly K: Vec;
  private readonly system: Vec;
  private readonly rows: Ints;
  /** p, or W d, in the order of W's rows. */
  private readonly byRow: Vec;
  private readonly linearised: Vec;
  private readonly normals: Vec;
  private readonly reach: Vec;
  /** θD, and its inverse. */
  private readonly stiffness: Vec;
  private readonly step: Vec;
  private readonly force: Vec;
  private readonly d: Vec;
  /** dᵀθDd, and the size that Newton's last correction had in the same measure. */
  private energy: f64 = 0;
  private correction: f64 = 0;
  /** That of x's last digits, below which no correction can show. */
  private rounding: f64 = 0;
  private rounds: i32 = 0;
  /** The largest Σ |y_i| of any pair. */
  private heaviest: f64 = 0;

  constructor(iterate: Iterate, memory: i32) {
    super(iterate);
    const problem = iterate.problem;
    const sides = new Sides(problem, zeros(problem.m + 1));
    const room = 2 * memory + sides.count;
    this.pairs = new LimitedMemory(problem.n, memory, iterate.xScale);
    this.sides = sides;
    this.face = new Face(problem.convex, room);
    this.qp = new BoxQp(sides.count);
    this.w = zeros(room);
    this.from = zeros(room);
    this.delta = zeros(room);
    this.gradient = zeros(room);
    this.K = zeros(room, room);
    this.system = zeros(room, room);
    this.rows = ints(room);
    this.byRow = zeros(2 * memory);
    this.linearised = zeros(problem.m + 1);
    this.normals = zeros(sides.count, problem.n);
    this.reach = zeros(sides.count);
    this.stiffness = zeros(problem.n);
    this.step = zeros(problem.n);
    this.force = zeros(problem.n);
    this.d = zeros(problem.n);
  }

  forget(theta: f64): void {
    this.pairs.forget(theta);
    this.heaviest = 0;
  }

  learn(s: Vec, gamma: Vec): void {
    // s is a multiple of the last d, and H d = θ D d + Wᵀ p.
    const n = this.problem.n;
    const Hs = this.force;
    multiply(Hs, this.d, this.stiffness, n);
    this.addMemoryForce(Hs);
    scale(Hs, dot(s, this.d, n) / dot(this.d, this.d, n), Hs, n);
    this.pairs.add(s, gamma, Hs);

    let weight: f64 = 0;
    for (let i = 0; i <= this.problem.m; i++) weight += abs(this.iterate.y[i]);
    if (STALE_MULTIPLIERS * weight < this.heaviest) this.forget(this.pairs.theta);
    this.heaviest = larger(this.heaviest, weight);
  }

  /** The row of W behind unknown number i. */
  private rowOf(i: i32): i32 {
    const k = this.pairs.count;
    return i < k ? 2 * i : 2 * (i - k) + 1;
  }

  prepare(mu: f64, _mayAugment: bool): f64 {
    const n = this.problem.n;
    const inner = 2 * this.pairs.count;
    const size = (this.size = inner + this.sides.count);
    this.theta = this.pairs.theta + mu;
    if (!(this.theta > 0 && this.theta < Infinity)) return -1;
    const inverse = 1 / this.theta;
    multiply(this.step, this.iterate.xScale, this.iterate.xScale, n);
    scale(this.step, inverse, this.step, n);
    invert(this.stiffness, this.step, n);
    this.rounding = 1e-30 * weightedSquares(this.stiffness, this.iterate.point.x, n);
    fill(this.K, 0, size * size);
    for (let i = 0; i < inner; i++) {
      this.rows[i] = changetype<i32>(this.pairs.W.from(this.rowOf(i) * n));
      for (let j = 0; j <= i; j++)
        this.K[i * size + j] = this.K[j * size + i] = this.pairs.middle(
          this.rowOf(i),
          this.rowOf(j),
          this.theta,
        );
    }
    for (let s = 0; s < this.sides.count; s++) {
      const normal = this.normals.from(s * n);
      this.rows[inner + s] = changetype<i32>(normal);
      this.loadNormal(s, this.iterate.point.x);
      const reach = weightedSquares(this.step, normal, n);
      this.reach[s] = larger(reach, this.iterate.fScale[this.sides.row[s]] ** 2 * inverse);
    }
    copy(this.y, this.iterate.y, this.problem.m + 1);
    return mu;
  }

  /** The gradient of ψ_s at u. */
  private loadNormal(s: i32, u: Vec): void {
    const problem = this.problem;
    const normal = this.normals.from(s * problem.n);
    fill(normal, 0, problem.n);
    problem.pattern.addRow(normal, this.sides.sign[s], this.iterate.point.jacobian, this.sides.row[s]);
    problem.convex.addSubgradient(normal, this.sides.sign[s], this.sides.row[s], u);
  }

  begin(): void {
    const inner = 2 * this.pairs.count;
    fill(this.w, 0, inner);
    for (let s = 0; s < this.sides.count; s++) {
      const i = this.sides.row[s];
      this.w[inner + s] = clamp(this.sides.sign[s] * this.y[i], this.lowest(s), this.bound[i]);
    }
    this.rounds = 0;
    this.evaluate();
  }

  private lowest(s: i32): f64 {
    return this.sides.isEquality[s] ? -this.bound[this.sides.row[s]] : 0;
  }

  proceed(): bool {
    const round = this.rounds++;
    if (round == PLAIN_STEPS + GUARDED_ROUNDS) {
      // With the s half of p at 0, H is larger but still a metric, and Ψ is simply concave.
      fill(this.w.from(this.pairs.count), 0, this.pairs.count);
      this.evaluate();
      this.maximise();
      return true;
    }
    if (round >= PLAIN_STEPS) this.maximise();
    if (round > 0 && this.isSolved()) return true;
    this.findNewtonStep(true);
    if (this.isSettled()) return true;
    copy(this.from, this.w, this.size);
    this.moveTo(1);
    return false;
  }

  /** Whether ∇Ψ vanishes, as it does after a step that kept to its face. This spares measuring the face. */
  private isSolved(): bool {
    const inner = 2 * this.pairs.count;
    for (let i = 0; i < inner; i++) {
      if (this.gradient[i] ** 2 > 1e-14 * this.energy * this.face.gram[i * this.size + i]) return false;
    }
    for (let s = 0; s < this.sides.count; s++) {
      const residual = this.gradient[inner + s];
      const isHeld = this.w[inner + s] == (residual > 0 ? this.bound[this.sides.row[s]] : this.lowest(s));
      if (!isHeld && abs(residual) > 1e-8 * sqrt(this.energy * this.reach[s])) return false;
    }
    return true;
  }

  /** Whether Newton's correction would hardly change d, and the linearised constraints hold. */
  private isSettled(): bool {
    if (this.correction <= this.rounding) return true;
    if (!(this.correction <= 1e-6 * this.energy)) return this.energy == 0 && this.correction < 1e-300;
    const inner = 2 * this.pairs.count;
    for (let s = 0; s < this.sides.count; s++) {
      const residual = abs(this.gradient[inner + s]);
      const allowed = this.slack[this.sides.row[s]] + 1e-8 * sqrt(this.energy * this.reach[s]);
      if (this.delta[inner + s] != 0 && residual > allowed) return false;
    }
    return true;
  }

  /** Maximises Ψ with the s half of p fixed, by Newton steps and a search on the slope. */
  private maximise(): void {
    for (let round = 0; round < GUARDED_STEPS; round++) {
      this.findNewtonStep(false);
      const first = dot(this.gradient, this.delta, this.size);
      if (this.isSettled() || !(first > 0)) return;
      copy(this.from, this.w, this.size);
      let low: f64 = 0;
      let high: f64 = 1;
      let atLow = first;
      let atHigh = this.moveTo(1);
      for (let trial = 0; trial < SLOPE_TRIALS && atHigh < -1e-3 * first; trial++) {
        const secant = atLow / (atLow - atHigh);
        const t = low + (high - low) * (low == 0 ? clamp(secant, 0.01, 0.99) : clamp(secant, 0.2, 0.8));
        const slope = this.moveTo(t);
        if (slope >= 0 && slope <= 0.5 * first) break;
        if (slope > 0) {
          low = t;
          atLow = slope;
        } else {
          high = t;
          atHigh = slope;
        }
      }
    }
  }

  /** w = from + t δ. Returns the slope of Ψ along δ there. */
  private moveTo(t: f64): f64 {
    const inner = 2 * this.pairs.count;
    blend(this.w, 1, this.from, t, this.delta, this.size);
    for (let s = 0; s < this.sides.count; s++) {
      const bound = this.bound[this.sides.row[s]];
      const z = this.w[inner + s];
      this.w[inner + s] = abs(z) > bound * (1 - 1e-14) ? copysign(bound, z) : larger(z, this.lowest(s));
    }
    this.evaluate();
    return dot(this.gradient, this.delta, this.size);
  }

  /** out += Wᵀ p */
  private addMemoryForce(out: Vec): void {
    const inner = 2 * this.pairs.count;
    if (dot(this.w, this.w, inner) == 0) return;
    for (let i = 0; i < inner; i++) this.byRow[this.rowOf(i)] = this.w[i];
    addRows(out, this.pairs.W, inner, this.problem.n, this.byRow, this.problem.n);
  }

  /** Sets next, y, d and ∇Ψ for the unknowns w. */
  private evaluate(): void {
    const problem = this.problem;
    const n = problem.n;
    const point = this.iterate.point;
    const sides = this.sides;
    const inner = 2 * this.pairs.count;
    fill(this.y, 0, problem.m + 1);
    this.y[0] = 1;
    for (let s = 0; s < sides.count; s++) this.y[sides.row[s]] += sides.sign[s] * this.w[inner + s];
    problem.lagrangianGradient(this.force, point, this.y);
    this.addMemoryForce(this.force);
    problem.convex.weigh(this.y);
    problem.convex.prox(this.next, point.x, this.force, this.step, false);
    subtract(this.d, this.next, point.x, n);

    fill(this.byRow, 0, inner);
    addDots(this.byRow, this.pairs.W, inner, n, this.d, n);
    for (let i = 0; i < inner; i++)
      this.gradient[i] = this.byRow[this.rowOf(i)] + dot(this.K.from(i * this.size), this.w, inner);
    for (let i = 1; i <= problem.m; i++)
      this.linearised[i] = this.values[i] + problem.pattern.dot(point.jacobian, i, this.d);
    problem.convex.addValues(this.linearised, 1, this.next);
    for (let s = 0; s < sides.count; s++) this.gradient[inner + s] = sides.value(s, this.linearised);
    this.energy = weightedSquares(this.stiffness, this.d, n);
  }

  /** Sets δ from ∇²Ψ = K - Z P Zᵀ: eliminate p, solve for z within its box, and substitute back. */
  private findNewtonStep(movesAll: bool): void {
    const size = this.size;
    const k = this.pairs.count;
    const inner = 2 * k;
    const A = this.system;
    const delta = this.delta;
    for (let s = 0; s < this.sides.count; s++) {
      if (this.problem.convex.hasTermsIn(this.sides.row[s])) this.loadNormal(s, this.next);
    }
    this.face.measure(this.next, this.step, this.rows, size);
    for (let i = 0; i < size; i++) {
      for (let j = i; j < size; j++) A[i * size + j] = this.K[i * size + j] - this.face.gram[j * size + i];
    }

    copy(delta, this.gradient, size);
    this.correction = 0;
    for (let i = 0; i < inner; i++) {
      const row = A.from(i * size);
      // A pair that adds nothing to the others is left out.
      if (i >= k && !(movesAll && row[i] > 1e-13 * this.K[i * size + i])) row[i] = Infinity;
      for (let j = i + 1; j < size && row[i] != Infinity; j++) {
        const factor = -row[j] / row[i];
        accumulate(A.from(j * size + j), factor, row.from(j), size - j);
        delta[j] += factor * delta[i];
      }
      this.correction += abs((delta[i] * delta[i]) / row[i]);
    }
    this.stepMultipliers();
    for (let i = inner - 1; i >= 0; i--) {
      const row = A.from(i * size);
      delta[i] = -(delta[i] + dot(row.from(i + 1), delta.from(i + 1), size - i - 1)) / row[i];
    }
  }

  private stepMultipliers(): void {
    const qp = this.qp;
    const count = this.sides.count;
    const inner = this.size - count;
    for (let s = 0; s < count; s++) {
      for (let t = s; t < count; t++) {
        qp.S[s * count + t] = qp.S[t * count + s] = -this.system[(inner + s) * this.size + inner + t];
      }
      // Dependent constraints, or a face with nothing free, leave S singular.
      const diagonal = larger(qp.S[s * count + s], 0);
      qp.S[s * count + s] = diagonal + 1e-10 * larger(diagonal, this.reach[s]);
      qp.r[s] = this.delta[inner + s];
      qp.low[s] = this.lowest(s) - this.w[inner + s];
      qp.high[s] = this.bound[this.sides.row[s]] - this.w[inner + s];
    }
    qp.solve();
    copy(this.delta.from(inner), qp.delta, count);
    this.correction += abs(dot(qp.r, qp.delta, count));
  }
}
