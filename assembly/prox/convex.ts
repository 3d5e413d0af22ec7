import { Coupling } from "../codes";
import { filled, Vec, zeros } from "../memory";
import {
  accumulate,
  accumulateSigns,
  blend,
  clamp,
  fill,
  larger,
  weightedL1,
  weightedMax,
} from "../linalg/vector";
import { Block } from "./block";
import { proxBox, slopesOfBox } from "./box";

/** Weights on the variables from `start` on, in function `row`. */
@final
export class Weights {
  constructor(
    readonly row: i32,
    readonly start: i32,
    readonly length: i32,
    readonly values: Vec,
  ) {}
}

/** weight · ‖x_block‖₂ in function `row`. Several functions may share a block. */
@final
export class GroupNorm {
  constructor(
    readonly row: i32,
    readonly weight: f64,
    readonly block: Block,
  ) {}

  norm(x: Vec): f64 {
    let squares: f64 = 0;
    for (let k = 0; k < this.block.count; k++) squares += x[this.block.members[k]] ** 2;
    return sqrt(squares);
  }
}

/** The set X and the simple convex terms h and H_i: all that the prox step (2.5) treats exactly. */
@final
export class Convex {
  readonly l1Terms: Weights[] = [];
  /** Second derivatives of squared l2 terms. Their values and gradients are with the smooth parts. */
  readonly ridges: Weights[] = [];
  readonly groups: GroupNorm[] = [];
  readonly blocks: Block[] = [];
  /** Whether h is the host's own; `prox` then leaves a plain gradient step for the host to finish. */
  hosted: bool = false;

  /** The l1 weight of each variable in h + Σ y_i H_i, for the last `weigh`. */
  readonly l1: Vec;
  private readonly nothing: Vec;
  private readonly ones: Vec;

  constructor(
    readonly n: i32,
    readonly lower: Vec,
    readonly upper: Vec,
  ) {
    this.l1 = zeros(n);
    this.nothing = zeros(n);
    this.ones = filled(n, 1);
  }

  /** Sets the multipliers y of the terms; y[0] weighs the objective's. */
  weigh(y: Vec): void {
    if (this.l1Terms.length > 0) fill(this.l1, 0, this.n);
    for (let k = 0; k < this.l1Terms.length; k++) {
      const term = this.l1Terms[k];
      accumulate(this.l1.from(term.start), y[term.row], term.values, term.length);
    }
    for (let k = 0; k < this.groups.length; k++) this.groups[k].block.size = 0;
    for (let k = 0; k < this.groups.length; k++) {
      const group = this.groups[k];
      group.block.size += y[group.row] * group.weight;
    }
  }

  /** out += the curvature of the squared l2 terms that y makes convex. */
  addRidges(out: Vec, y: Vec): void {
    for (let k = 0; k < this.ridges.length; k++) {
      const term = this.ridges[k];
      if (y[term.row] > 0) accumulate(out.from(term.start), y[term.row], term.values, term.length);
    }
  }

  /** out = argmin over X of g·u + the weighed terms + Σ W_j(u, x) / step_j. */
  prox(out: Vec, x: Vec, g: Vec, step: Vec, bregman: bool): void {
    if (this.hosted) {
      blend(out, 1, x, -step[0], g, this.n);
      return;
    }
    proxBox(out, x, g, step, this.l1, this.lower, this.upper, this.n);
    for (let k = 0; k < this.blocks.length; k++) this.blocks[k].prox(out, x, g, step, this.l1, bregman);
  }

  /** out = the nearest point of X. */
  @host project(out: Vec, x: Vec): void {
    for (let k = 0; k < this.blocks.length; k++) {
      const block = this.blocks[k];
      if (block.coupling != Coupling.Group) block.prox(x, x, this.nothing, this.ones, this.nothing, false);
    }
    for (let j = 0; j < this.n; j++) out[j] = clamp(x[j], this.lower[j], this.upper[j]);
  }

  /** The diagonal of the Jacobian of the prox that gave u; blocks hold the rest. */
  slopes(out: Vec, u: Vec, step: Vec): void {
    slopesOfBox(out, u, step, this.l1, this.lower, this.upper, this.n);
    for (let b = 0; b < this.blocks.length; b++) {
      const block = this.blocks[b];
      for (let k = 0; k < block.count; k++) out[block.members[k]] = block.slope[k];
    }
  }

  hasTermsIn(i: i32): bool {
    for (let k = 0; k < this.l1Terms.length; k++) if (this.l1Terms[k].row == i) return true;
    for (let k = 0; k < this.groups.length; k++) if (this.groups[k].row == i) return true;
    return false;
  }

  /** values_i += a H_i(x) */
  addValues(values: Vec, a: f64, x: Vec): void {
    for (let k = 0; k < this.l1Terms.length; k++) {
      const term = this.l1Terms[k];
      values[term.row] += a * weightedL1(term.values, x.from(term.start), term.length);
    }
    for (let k = 0; k < this.groups.length; k++) {
      const group = this.groups[k];
      values[group.row] += a * group.weight * group.norm(x);
    }
  }

  /** out += a H_i'(x), the subgradient of least norm. */
  addSubgradient(out: Vec, a: f64, i: i32, x: Vec): void {
    for (let k = 0; k < this.l1Terms.length; k++) {
      const term = this.l1Terms[k];
      if (term.row == i)
        accumulateSigns(out.from(term.start), a, term.values, x.from(term.start), term.length);
    }
    for (let k = 0; k < this.groups.length; k++) {
      const group = this.groups[k];
      const norm = group.row == i ? group.norm(x) : 0;
      for (let p = 0; p < group.block.count && norm > 0; p++) {
        const j = group.block.members[p];
        out[j] += (a * group.weight * x[j]) / norm;
      }
    }
  }

  /** Raises sizes_i to the largest slope of H_i, with variable j measured in units of w_j. */
  raiseToSlopes(sizes: Vec, w: Vec): void {
    for (let k = 0; k < this.l1Terms.length; k++) {
      const term = this.l1Terms[k];
      sizes[term.row] = larger(sizes[term.row], weightedMax(term.values, w.from(term.start), term.length));
    }
    for (let k = 0; k < this.groups.length; k++) {
      const group = this.groups[k];
      sizes[group.row] = larger(sizes[group.row], abs(group.weight) * w[group.block.members[0]]);
    }
  }
}
