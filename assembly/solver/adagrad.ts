import { Vec, zeros } from "../memory";
import { fill, larger } from "../linalg/vector";
import { Iterate } from "./iterate";

/** A diagonal W from the gradients seen: step_j = radius · unit_j / √(Σ_t g_tj²). */
@final
export class AdaGrad {
  /** How far to look, in units. */
  radius: f64 = 1;
  private readonly squares: Vec;
  private largest: f64 = 0;

  constructor(private readonly iterate: Iterate) {
    this.squares = zeros(iterate.problem.n);
  }

  reset(): void {
    fill(this.squares, 0, this.iterate.problem.n);
    this.largest = 0;
  }

  learn(g: Vec): void {
    const unit = this.iterate.unit;
    for (let j = 0, n = this.iterate.problem.n; j < n; j++) {
      this.squares[j] += (g[j] * unit[j]) ** 2;
      this.largest = larger(this.largest, this.squares[j]);
    }
  }

  steps(out: Vec): void {
    const problem = this.iterate.problem;
    const geometry = problem.geometry;
    const unit = this.iterate.unit;
    const largest = this.largest > 0 ? this.largest : 1;
    for (let j = 0; j < problem.n; j++) {
      // The floor keeps a variable that has had no gradient yet from leaping at its first.
      out[j] = geometry.isFixed
        ? this.radius / (geometry.weights[j] * sqrt(largest))
        : (this.radius * unit[j] * unit[j]) / sqrt(larger(this.squares[j], 1e-4 * largest));
    }
    // Entropy steps are relative changes, so a unit does not apply.
    const blocks = problem.convex.blocks;
    for (let b = 0; b < blocks.length; b++) {
      for (let k = 0; k < blocks[b].count && blocks[b].shift > 0; k++) {
        const j = blocks[b].members[k];
        out[j] *= 4 / unit[j];
      }
    }
    geometry.level(out);
  }

  /** The largest |x_j - origin_j|, in units; or the l1 distance on an entropy block. */
  distance(x: Vec, origin: Vec): f64 {
    let most: f64 = 0;
    for (let j = 0; j < this.iterate.problem.n; j++)
      most = larger(most, abs(x[j] - origin[j]) / this.iterate.unit[j]);
    const blocks = this.iterate.problem.convex.blocks;
    for (let b = 0; b < blocks.length; b++) {
      const members = blocks[b].members;
      let total: f64 = 0;
      for (let k = 0; k < blocks[b].count && blocks[b].shift > 0; k++)
        total += abs(x[members[k]] - origin[members[k]]);
      most = larger(most, (4 * total) / blocks[b].size);
    }
    return most;
  }
}
