// Variables that a set or a group norm ties together. Given the block's one multiplier s, the prox
// separates again, so each is a root of a decreasing function of s, found to rounding:
//   simplex  u_j = clip(v_j - s t_j)              Σ u_j = size
//   l1 ball  u_j = clip(soft(v_j, s t_j))         Σ |u_j| = size
//   l2 ball  u_j = clip(v_j / (1 + s t_j))        ‖u‖ = size
//   group    u_j = clip(v_j / (1 + s t_j))        s ‖u‖ = size, the group's weight
//   entropy  u_j = clip(exp(v_j - s t_j) - δ)     Σ u_j = size
import { Coupling } from "../codes";
import { Ints, Vec, zeros } from "../memory";
import { clamp, larger } from "../linalg/vector";
import { softThreshold } from "./box";

@final
export class Block {
  /** δ > 0 selects the shifted entropy ω(x) = Σ (x_j + δ) log(x_j + δ) on a simplex. */
  shift: f64 = 0;
  /** The last prox's Jacobian on this block is diag(slope) - κ normal normalᵀ. */
  kappa: f64 = 0;
  readonly slope: Vec;
  readonly normal: Vec;
  /** The last multiplier. */
  s: f64 = 0;

  private readonly v: Vec;
  private readonly t: Vec;
  private readonly u: Vec;
  /** On an l1 ball v holds magnitudes, and this their signs. */
  private readonly signs: Vec;
  private entropic: bool = false;
  /** -d excess / ds, and Σ normal_j² / slope_j, at the last s. */
  private rate: f64 = 0;
  private weight: f64 = 0;

  constructor(
    readonly coupling: Coupling,
    readonly count: i32,
    readonly members: Ints,
    public size: f64,
    private readonly lower: Vec,
    private readonly upper: Vec,
  ) {
    this.slope = zeros(count);
    this.normal = zeros(count);
    this.v = zeros(count);
    this.t = zeros(count);
    this.u = zeros(count);
    this.signs = zeros(coupling == Coupling.L1Ball ? count : 0);
  }

  /** Overwrites the block's entries of `out`; the arguments are `proxBox`'s. */
  prox(out: Vec, x: Vec, g: Vec, step: Vec, l1: Vec, bregman: bool): void {
    this.entropic = bregman && this.shift > 0;
    // On a simplex |u_j| = u_j, and a constant added to g changes nothing: remove it for accuracy.
    const onSimplex = this.coupling == Coupling.Simplex;
    let offset: f64 = 0;
    for (let k = 0, heaviest: f64 = -1; k < this.count && onSimplex; k++) {
      const j = this.members[k];
      if (x[j] > heaviest) {
        heaviest = x[j];
        offset = g[j] + l1[j];
      }
    }
    for (let k = 0; k < this.count; k++) {
      const j = this.members[k];
      const t = step[j];
      this.t[k] = t;
      if (!onSimplex) this.v[k] = softThreshold(x[j] - t * g[j], t * l1[j]);
      else this.v[k] = (this.entropic ? Math.log(x[j] + this.shift) : x[j]) - t * (g[j] + l1[j] - offset);
    }
    if (onSimplex) this.solveSimplex();
    else if (this.coupling == Coupling.L1Ball) this.solveL1Ball();
    else this.solveNorm();
    for (let k = 0; k < this.count; k++) out[this.members[k]] = this.u[k];
    this.s += offset;
  }

  private solveSimplex(): void {
    // At `low` every entry is at its upper bound, and at `high` at its lower one.
    let low: f64 = Infinity;
    let high: f64 = -Infinity;
    for (let k = 0; k < this.count; k++) {
      const j = this.members[k];
      const top = this.entropic ? Math.log(this.upper[j] + this.shift) : this.upper[j];
      const bottom = this.entropic ? Math.log(this.lower[j] + this.shift) : this.lower[j];
      low = min(low, (this.v[k] - top) / this.t[k]);
      high = max(high, (this.v[k] - bottom) / this.t[k]);
    }
    this.solveLinear(low, high);
  }

  private solveL1Ball(): void {
    let high: f64 = 0;
    for (let k = 0; k < this.count; k++) {
      this.signs[k] = this.v[k] < 0 ? -1 : 1;
      this.v[k] = abs(this.v[k]);
      high = max(high, this.v[k] / this.t[k]);
    }
    this.s = this.kappa = 0;
    if (this.excess(0) > 0) this.solveLinear(0, high);
  }

  /** A root far from 0 is known only to its own rounding: move it to 0 and solve again. */
  private solveLinear(low: f64, high: f64): void {
    let total: f64 = 0;
    for (let round = 0; round < 4; round++) {
      const error = this.findRoot(low - total, high - total);
      total += this.s;
      if (abs(error) <= 1e-14 * this.size) break;
      for (let k = 0; k < this.count; k++) this.v[k] -= this.s * this.t[k];
    }
    this.s = total;
    this.kappa = this.weight > 0 ? 1 / this.weight : 0;
  }

  private solveNorm(): void {
    const isGroup = this.coupling == Coupling.Group;
    this.s = 0;
    this.kappa = 0;
    if (isGroup && this.vanishes()) {
      for (let k = 0; k < this.count; k++) this.u[k] = this.slope[k] = this.normal[k] = 0;
      return;
    }
    if (!(this.excess(0) > 0)) return;
    this.findRoot(0, Infinity);
    if (isGroup) this.kappa = -this.s / larger(1 - this.s * this.weight, 1e-16);
    else if (this.weight > 0) this.kappa = 1 / this.weight;
  }

  /** Whether the group's weight outweighs the pull away from 0. */
  private vanishes(): bool {
    let squares: f64 = 0;
    for (let k = 0; k < this.count; k++) {
      const j = this.members[k];
      if (this.lower[j] > 0 || this.upper[j] < 0) return false;
      const pull = this.v[k] / this.t[k];
      if (pull > 0 ? this.upper[j] > 0 : this.lower[j] < 0) squares += pull * pull;
    }
    return sqrt(squares) <= this.size;
  }

  /** Newton's method, kept inside a bracket. Returns the excess that is left. */
  private findRoot(low: f64, high: f64): f64 {
    let s = clamp(0, low, high);
    let excess: f64 = 0;
    for (let round = 0; round < 300; round++) {
      excess = this.excess(s);
      this.s = s;
      if (!(abs(excess) > 2e-15 * (this.coupling == Coupling.Group ? s : this.size))) break;
      if (excess > 0) low = s;
      else high = s;
      let next = s + excess / this.rate;
      if (next == s) break;
      if (!(next > low && next < high) || round % 8 == 7) {
        next = high < Infinity ? (low + high) / 2 : 4 * larger(s, 1 / this.t[0]);
      }
      if (next == low || next == high) break;
      s = next;
    }
    return excess;
  }

  /** Sets u, slope and normal for the multiplier s, and returns a function that falls with s. */
  private excess(s: f64): f64 {
    const coupling = this.coupling;
    const isLinear = coupling == Coupling.Simplex || coupling == Coupling.L1Ball;
    let total: f64 = 0;
    let weight: f64 = 0;
    for (let k = 0; k < this.count; k++) {
      const j = this.members[k];
      let slope = this.t[k];
      let u: f64;
      let a: f64 = 1;
      if (coupling == Coupling.Simplex) {
        u = this.v[k] - s * slope;
        if (this.entropic) {
          u = Math.exp(min(u, 700));
          slope *= u;
          u -= this.shift;
        }
      } else if (coupling == Coupling.L1Ball) {
        a = this.signs[k];
        u = a * larger(0, this.v[k] - s * slope);
        if (u == 0) slope = 0;
      } else {
        u = a = this.v[k] / (1 + s * slope);
        slope = u == 0 ? 0 : slope / (1 + s * slope);
      }
      if (u <= this.lower[j] || u >= this.upper[j]) slope = 0;
      u = clamp(u, this.lower[j], this.upper[j]);
      this.u[k] = u;
      this.slope[k] = slope;
      this.normal[k] = slope * a;
      total += isLinear ? abs(u) : u * u;
      weight += slope * a * a;
    }
    this.rate = this.weight = weight;
    if (isLinear) return total - this.size;
    if (total == 0) return -1;

    // 1 / ‖u‖ is nearly linear in s, so Newton's method ends in a few steps.
    const norm = sqrt(total);
    for (let k = 0; k < this.count; k++) this.normal[k] /= norm;
    this.weight = weight / total;
    const ratio = this.size / norm;
    if (coupling == Coupling.L2Ball) {
      this.rate = this.size * ratio * this.weight;
      return this.size * (1 - ratio);
    }
    this.rate = 1 - ratio * this.weight;
    return ratio - s;
  }
}
