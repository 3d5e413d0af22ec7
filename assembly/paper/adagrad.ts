import { Vec, zeros } from "../memory";
import { fill, larger } from "../linalg/vector";
import { Iterate } from "../method/iterate";

/** A variable's squared gradients count as at least this share of the largest, so that it does not leap at its first. */
const FLOOR: f64 = 1e-4;
/** Entropy steps are relative changes, so no scale applies: a radius of 1 may change a weight e⁴-fold. */
const ENTROPY_REACH: f64 = 4;

/** A diagonal W from the gradients seen: step_j = radius · xScale_j / √(Σ_t g_tj²). */
@final
export class AdaGrad {
  /** How far to look, in scales. */
  radius: f64 = 1;
  private readonly squares: Vec;
  private largest: f64 = 0;
  private count: f64 = 0;

  /** With a `weight` above 0 the sum becomes a running mean, with that weight on the newest, as in Adam. */
  constructor(
    private readonly iterate: Iterate,
    private readonly weight: f64,
  ) {
    this.squares = zeros(iterate.problem.n);
  }

  reset(): void {
    fill(this.squares, 0, this.iterate.problem.n);
    this.largest = this.count = 0;
  }

  learn(g: Vec): void {
    const xScale = this.iterate.xScale;
    const share = this.weight > 0 ? larger(this.weight, 1 / ++this.count) : 1;
    const kept = this.weight > 0 ? 1 - share : 1;
    let largest: f64 = 0;
    for (let j = 0, n = this.iterate.problem.n; j < n; j++) {
      this.squares[j] = kept * this.squares[j] + share * (g[j] * xScale[j]) ** 2;
      largest = larger(largest, this.squares[j]);
    }
    this.largest = largest;
  }

  steps(out: Vec): void {
    const problem = this.iterate.problem;
    const geometry = problem.geometry;
    const xScale = this.iterate.xScale;
    const largest = this.largest > 0 ? this.largest : 1;
    for (let j = 0; j < problem.n; j++) {
      out[j] = geometry.isFixed
        ? this.radius / (geometry.weights[j] * sqrt(largest))
        : (this.radius * xScale[j] * xScale[j]) / sqrt(larger(this.squares[j], FLOOR * largest));
    }
    const blocks = problem.convex.blocks;
    for (let b = 0; b < blocks.length; b++) {
      for (let k = 0; k < blocks[b].count && blocks[b].shift > 0; k++) {
        const j = blocks[b].members[k];
        out[j] *= ENTROPY_REACH / xScale[j];
      }
    }
    geometry.level(out);
  }

  /** The largest |x_j - origin_j|, in scales; or the l1 distance on an entropy block. */
  distance(x: Vec, origin: Vec): f64 {
    let most: f64 = 0;
    for (let j = 0; j < this.iterate.problem.n; j++)
      most = larger(most, abs(x[j] - origin[j]) / this.iterate.xScale[j]);
    const blocks = this.iterate.problem.convex.blocks;
    for (let b = 0; b < blocks.length; b++) {
      const members = blocks[b].members;
      let total: f64 = 0;
      for (let k = 0; k < blocks[b].count && blocks[b].shift > 0; k++)
        total += abs(x[members[k]] - origin[members[k]]);
      most = larger(most, (ENTROPY_REACH * total) / blocks[b].size);
    }
    return most;
  }
}
