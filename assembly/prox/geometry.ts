import { filled, Vec } from "../memory";
import { smaller } from "../linalg/vector";
import { Convex } from "./convex";

/**
 * The prox-function W of (1.4): Σ w_j (x_j - c_j)² / 2, but the shifted entropy on the simplex
 * blocks that ask for it.
 */
@final
export class Geometry {
  readonly weights: Vec;
  isEntropic: bool = false;
  /** Whether the weights are the user's, and so not to be adapted. */
  isFixed: bool = false;

  constructor(readonly convex: Convex) {
    this.weights = filled(convex.n, 1);
  }

  /** Writes ∇ω(x) - ∇ω(c) to `out`, and returns W(x, c). */
  difference(out: Vec, x: Vec, c: Vec): f64 {
    let twice: f64 = 0;
    for (let j = 0, n = this.convex.n; j < n; j++) {
      out[j] = this.weights[j] * (x[j] - c[j]);
      twice += out[j] * (x[j] - c[j]);
    }
    const blocks = this.convex.blocks;
    for (let b = 0; b < blocks.length && this.isEntropic; b++) {
      const block = blocks[b];
      for (let k = 0; k < block.count && block.shift > 0; k++) {
        const j = block.members[k];
        const move = x[j] - c[j];
        twice -= out[j] * move;
        out[j] = Math.log1p(move / (c[j] + block.shift));
        twice += 2 * ((x[j] + block.shift) * out[j] - move);
      }
    }
    return twice / 2;
  }

  /** Makes step sizes equal where the prox takes only one: on entropy blocks, or for the host. */
  level(step: Vec): void {
    const convex = this.convex;
    if (convex.hosted) {
      for (let j = 1; j < convex.n; j++) step[0] = smaller(step[0], step[j]);
      for (let j = 1; j < convex.n; j++) step[j] = step[0];
    }
    for (let b = 0; b < convex.blocks.length && this.isEntropic; b++) {
      const block = convex.blocks[b];
      if (block.shift == 0) continue;
      let least: f64 = Infinity;
      for (let k = 0; k < block.count; k++) least = smaller(least, step[block.members[k]]);
      for (let k = 0; k < block.count; k++) step[block.members[k]] = least;
    }
  }
}
