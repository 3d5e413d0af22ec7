import { Vec, zeros } from "../../memory";
import { accumulate, clamp, copy, dot, fill, larger, scale, smaller } from "../../linalg/vector";
import { Iterate } from "../../method/iterate";
import { LimitedMemory } from "../hessian/limited-memory";
import { GUESSES, INTERIOR_STEPS, POOR_PREDICTOR, STIFFEST, TO_BOUNDARY } from "../parameters";
import { Hinges } from "./hinges";
import { KktSystem } from "./kkt-system";
import { PolyhedralQp } from "./polyhedral";

/**
 * A sparse H, exact or limited-memory, with memory linear in the non-zeros. A solve first guesses
 * which hinges are tight, which costs one factorisation. Failing that, it runs Mehrotra's method on
 *   a·d - b = over - under,   under (z - low) = ν,   over (high - z) = ν,   ν → 0.
 */
export class SparseQp extends PolyhedralQp {
  private readonly pairs: LimitedMemory;
  private system!: KktSystem;
  private mu: f64 = 0;
  private askedMu: f64 = 0;
  private size: f64 = 1;
  private rounds: i32 = 0;
  /** Whether a guess solved the last QP with the μ asked for, and whether μ and the augmentation make this one convex. */
  private hasGuessed: bool = false;
  private isConvexified: bool = false;
  private readonly d: Vec;
  /** -(g + H d + the hinges' forces) during a solve, and -H d after it. */
  private readonly residual: Vec;
  private readonly move: Vec;
  // By hinge.
  private under!: Vec;
  private over!: Vec;
  private underMove!: Vec;
  private overMove!: Vec;
  private zMove!: Vec;
  private t!: Vec;
  /** The share of the first residuals that is left. */
  private left: f64 = 1;

  constructor(iterate: Iterate, memory: i32) {
    super(iterate);
    const n = iterate.problem.n;
    this.pairs = new LimitedMemory(n, memory, iterate.xScale);
    this.d = zeros(n);
    this.residual = zeros(n);
    this.move = zeros(n);
    this.hinges = new Hinges(this);
    this.system = new KktSystem(iterate, this.hinges, this.pairs);
    const count = this.hinges.count;
    this.under = zeros(count);
    this.over = zeros(count);
    this.underMove = zeros(count);
    this.overMove = zeros(count);
    this.zMove = zeros(count);
    this.t = zeros(count);
  }

  forget(theta: f64): void {
    this.hinges.forget();
    this.hasGuessed = this.iterate.isWarm && this.pairs.capacity == 0;
    this.pairs.forget(theta);
  }

  learn(s: Vec, gamma: Vec): void {
    // s is a multiple of d, and H d = -(g + Σ z a).
    const n = this.problem.n;
    scale(this.move, -dot(s, this.d, n) / dot(this.d, this.d, n), this.residual, n);
    this.pairs.add(s, gamma, this.move);
  }

  /** A guess checks H along the hinges that it holds, so the search for μ waits until one fails. */
  prepare(mu: f64, mayAugment: bool): f64 {
    if (!this.system.ldl.fits) return -1;
    this.askedMu = mu;
    this.isConvexified = !mayAugment || !this.hasGuessed;
    if (this.isConvexified) return (this.mu = super.prepare(mu, mayAugment));
    this.hinges.measure();
    this.hinges.augment(0);
    return isFinite(this.load()) ? (this.mu = mu) : -1;
  }

  private convexify(): void {
    if (this.isConvexified) return;
    this.isConvexified = true;
    this.mu = larger(this.mu, super.prepare(this.mu, true));
  }

  protected load(): f64 {
    const size = this.system.load();
    this.size = larger(size, this.iterate.fScale[0]);
    return size;
  }

  protected factorise(mu: f64): bool {
    copy(this.system.weight, this.hinges.rho, this.hinges.count);
    return this.system.factorise(mu, STIFFEST * this.size);
  }

  begin(): void {
    this.hinges.aim();
    this.rounds = 0;
  }

  proceed(): bool {
    const round = this.rounds++;
    if (round == GUESSES) {
      this.convexify();
      this.enterInterior();
    }
    this.hasGuessed = round < GUESSES && this.mu == this.askedMu && this.pairs.capacity == 0;
    if (round < GUESSES) {
      if (!this.guess()) return false;
    } else {
      if (round < GUESSES + INTERIOR_STEPS && this.interiorStep()) return false;
      this.leaveInterior();
    }
    const hinges = this.hinges;
    hinges.publish(this.d);
    hinges.objectiveGradient(this.residual);
    for (let s = 0; s < hinges.count; s++)
      if (hinges.z[s] != 0) hinges.addNormal(this.residual, hinges.z[s], s);
    return true;
  }

  /** Solves with the tight hinges held. True if that is optimal; otherwise it revises the guess. */
  private guess(): bool {
    const hinges = this.hinges;
    const d = this.d;
    hinges.objectiveGradient(d);
    for (let s = 0; s < hinges.count; s++) {
      hinges.z[s] = clamp(hinges.z[s], hinges.low[s], hinges.high[s]);
      if (!hinges.isTight[s] && hinges.z[s] != 0) hinges.addNormal(d, hinges.z[s], s);
      this.system.weight[s] = hinges.isTight[s] ? Infinity : hinges.rho[s];
      this.t[s] = hinges.b[s];
    }
    scale(d, -1, d, this.problem.n);
    if (!this.system.factorise(this.mu, STIFFEST * this.size)) {
      this.convexify();
      return false;
    }
    this.system.solve(d, this.t, 2);

    let isOptimal = true;
    const length = hinges.lengthOf(d);
    for (let s = 0; s < hinges.count; s++) {
      const gap = hinges.dot(s, d) - hinges.b[s];
      const allowed = 1e-9 * hinges.norm[s] * length + (s < hinges.general ? this.slack[hinges.index[s]] : 0);
      if (hinges.isTight[s]) {
        hinges.z[s] = clamp(this.t[s], hinges.low[s], hinges.high[s]);
        if (hinges.z[s] == this.t[s]) continue;
      } else if (abs(gap) <= allowed || hinges.z[s] == (gap > 0 ? hinges.high[s] : hinges.low[s])) continue;
      hinges.isTight[s] ^= 1;
      isOptimal = false;
    }
    return isOptimal;
  }

  private enterInterior(): void {
    const hinges = this.hinges;
    const force = this.iterate.fScale[0];
    fill(this.d, 0, this.problem.n);
    hinges.objectiveGradient(this.residual);
    let distance: f64 = 1e-3;
    for (let s = 0; s < hinges.count; s++) {
      const norm = larger(hinges.norm[s], 1e-100);
      const isViolated = hinges.b[s] < 0 ? hinges.high[s] > 0 : hinges.low[s] < 0;
      if (isViolated) distance = larger(distance, smaller(abs(hinges.b[s]) / norm, 1e3));
    }
    // Every product starts at ν, with the slack on the open side covering the gap.
    const nu = force * larger(distance, 1);
    for (let s = 0; s < hinges.count; s++) {
      const low = hinges.low[s];
      const high = hinges.high[s];
      const norm = larger(hinges.norm[s], 1e-100);
      const inside = smaller(nu / (abs(hinges.b[s]) + (norm * nu) / force), (high - low) / 2);
      const z = (hinges.z[s] = low == 0 ? inside : high == 0 ? -inside : 0);
      this.under[s] = nu / (z - low);
      this.over[s] = nu / (high - z);
      hinges.addNormal(this.residual, z - hinges.rho[s] * hinges.b[s], s);
    }
    scale(this.residual, -1, this.residual, this.problem.n);
    this.left = 1;
  }

  /** One predictor-corrector step. False once no more is to be gained. */
  private interiorStep(): bool {
    const hinges = this.hinges;
    const nu = this.meanProduct(0);
    const length = larger(hinges.lengthOf(this.d), 1e-8);
    if (this.left < 1e-10 && nu <= 1e-13 * this.iterate.fScale[0] * smaller(length, 1)) return false;
    for (let s = 0; s < hinges.count; s++) this.system.weight[s] = 1 / this.softness(s) + hinges.rho[s];
    if (!this.system.factorise(this.mu, STIFFEST * this.size)) return false;

    fill(this.zMove, 0, hinges.count);
    fill(this.underMove, 0, hinges.count);
    fill(this.overMove, 0, hinges.count);
    const predicted = this.findMove(0, 0);
    const centring = nu > 0 ? clamp(this.meanProduct(predicted) / nu, 0, 1) ** 3 : 0;
    if (predicted < POOR_PREDICTOR) fill(this.zMove, 0, hinges.count);
    const alpha = smaller(1, TO_BOUNDARY * this.findMove(centring * nu, 1));
    if (!(alpha > 1e-10)) return false;

    accumulate(this.d, alpha, this.move, this.problem.n);
    accumulate(hinges.z, alpha, this.zMove, hinges.count);
    accumulate(this.under, alpha, this.underMove, hinges.count);
    accumulate(this.over, alpha, this.overMove, hinges.count);
    scale(this.residual, 1 - alpha, this.residual, this.problem.n);
    this.left *= 1 - alpha;
    return true;
  }

  /** How far a·d gives for a unit change of z. */
  private softness(s: i32): f64 {
    const hinges = this.hinges;
    const least = hinges.norm[s] ** 2 / (STIFFEST * this.size);
    return larger(
      this.under[s] / this.roomBelow(s) + this.over[s] / this.roomAbove(s),
      larger(least, 1e-200),
    );
  }

  /** z - low, which rounding must not bring to 0. */
  private roomBelow(s: i32): f64 {
    return larger(this.hinges.z[s] - this.hinges.low[s], f64.EPSILON * abs(this.hinges.z[s]));
  }

  private roomAbove(s: i32): f64 {
    return larger(this.hinges.high[s] - this.hinges.z[s], f64.EPSILON * abs(this.hinges.z[s]));
  }

  /** The mean complementarity product after a step α. */
  private meanProduct(alpha: f64): f64 {
    let total: f64 = 0;
    let count: f64 = 0;
    for (let s = 0; s < this.hinges.count; s++) {
      const change = alpha * this.zMove[s];
      if (this.under[s] > 0)
        total += (this.under[s] + alpha * this.underMove[s]) * (this.roomBelow(s) + change);
      if (this.over[s] > 0) total += (this.over[s] + alpha * this.overMove[s]) * (this.roomAbove(s) - change);
      count += f64(this.under[s] > 0) + f64(this.over[s] > 0);
    }
    return total / larger(count, 1);
  }

  /** Newton's direction to products ν, corrected by the last direction. Returns the longest step. */
  private findMove(nu: f64, refinements: i32): f64 {
    const hinges = this.hinges;
    for (let s = 0; s < hinges.count; s++) {
      // The moves of the slacks if z stood still.
      this.underMove[s] = (nu - this.underMove[s] * this.zMove[s]) / this.roomBelow(s) - this.under[s];
      this.overMove[s] = (nu + this.overMove[s] * this.zMove[s]) / this.roomAbove(s) - this.over[s];
      const gap =
        hinges.dot(s, this.d) -
        hinges.b[s] +
        this.under[s] +
        this.underMove[s] -
        this.over[s] -
        this.overMove[s];
      this.t[s] = -gap / (1 + this.softness(s) * hinges.rho[s]);
    }
    copy(this.move, this.residual, this.problem.n);
    this.system.solve(this.move, this.t, refinements);

    let longest: f64 = 2;
    for (let s = 0; s < hinges.count; s++) {
      const dz = (this.zMove[s] =
        this.t[s] - (hinges.rho[s] > 0 ? hinges.rho[s] * hinges.dot(s, this.move) : 0));
      this.underMove[s] -= (this.under[s] * dz) / this.roomBelow(s);
      this.overMove[s] += (this.over[s] * dz) / this.roomAbove(s);
      if (dz != 0) longest = min(longest, dz < 0 ? -this.roomBelow(s) / dz : this.roomAbove(s) / dz);
      if (this.underMove[s] < 0) longest = smaller(longest, -this.under[s] / this.underMove[s]);
      if (this.overMove[s] < 0) longest = smaller(longest, -this.over[s] / this.overMove[s]);
    }
    return refinements == 0 ? min(longest, 1) : longest;
  }

  /** Of each product, the smaller factor in the variables' scales becomes 0. */
  private leaveInterior(): void {
    const hinges = this.hinges;
    for (let s = 0; s < hinges.count; s++) {
      const stiffness = this.iterate.fScale[0] / larger(hinges.norm[s] ** 2, 1e-200);
      const isLow = this.under[s] * stiffness > this.roomBelow(s);
      const isHigh = this.over[s] * stiffness > this.roomAbove(s);
      hinges.isTight[s] = i32(!isLow && !isHigh);
      if (isLow || isHigh)
        hinges.z[s] = this.roomBelow(s) < this.roomAbove(s) ? hinges.low[s] : hinges.high[s];
    }
  }
}
