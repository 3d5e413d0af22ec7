import { BLOCK } from "../../codes";
import { filled, Vec, zeros } from "../../memory";
import { addRows } from "../../linalg/dense";
import { fill, madd, multiply, scale, subtract } from "../../linalg/vector";
import { vectorDecay } from "../../math/exp";
import { vectorLog } from "../../math/log";

/** Turns a block's class scores into z = log softmax(scores)[label], and slopes in z back. */
@final
export class Softmax {
  /** Class scores; after `forward`, exp(score - largest). */
  readonly scores: Vec;
  readonly labels: Vec = zeros(BLOCK);
  private readonly slopes: Vec;
  /** -∂L/∂z, which weighs the curvature of z itself. */
  readonly spread: Vec = zeros(BLOCK);
  private readonly ones: Vec;
  private readonly total: Vec = zeros(BLOCK);
  private readonly work: Vec = zeros(BLOCK);

  constructor(private readonly classes: i32) {
    this.ones = filled(max(classes, BLOCK), 1);
    this.scores = zeros(classes, BLOCK);
    this.slopes = zeros(classes, BLOCK);
  }

  forward(z: Vec, count: i32): void {
    const n = (count + 3) & ~3;
    const end = this.scores.from(this.classes * BLOCK);
    for (let r = 0; r < n; r += 4) {
      let low = this.scores.pair(r);
      let high = this.scores.pair(r + 2);
      for (let row = this.scores.from(r); row != end.from(r); row = row.from(BLOCK)) {
        low = f64x2.pmax(low, row.pair(0));
        high = f64x2.pmax(high, row.pair(2));
      }
      for (let row = this.scores.from(r); row != end.from(r); row = row.from(BLOCK)) {
        row.setPair(0, f64x2.sub(row.pair(0), low));
        row.setPair(2, f64x2.sub(row.pair(2), high));
      }
    }
    for (let r = 0; r < count; r++) z[r] = this.scores[(this.labels[r] as i32) * BLOCK + r];
    for (let row = this.scores; row != end; row = row.from(BLOCK)) vectorDecay(row, row, n);
    fill(this.total, 0, n);
    addRows(this.total, this.scores, this.classes, BLOCK, this.ones, n);
    vectorLog(this.work, this.total, n, false);
    subtract(z, z, this.work, count);
  }

  /** slopes_k = dz (1[k = label] - p_k) */
  backward(dz: Vec, count: i32): Vec {
    for (let r = 0; r < count; r++) this.work[r] = -dz[r] / this.total[r];
    for (let k = 0; k < this.classes; k++) {
      multiply(this.slopes.from(k * BLOCK), this.scores.from(k * BLOCK), this.work, count);
    }
    for (let r = 0; r < count; r++) this.slopes[(this.labels[r] as i32) * BLOCK + r] += dz[r];
    return this.slopes;
  }

  /** Leaves p in `scores`, and 1[k = label] - p_k in `slopes`. */
  prepareCurvature(count: i32): void {
    this.backward(this.ones, count);
    scale(this.work, -1, this.work, count);
    for (let k = 0; k < this.classes; k++)
      multiply(this.scores.from(k * BLOCK), this.scores.from(k * BLOCK), this.work, count);
  }

  /** ∂²L/∂s_k∂s_l = ∂²L/∂z² e_k e_l - ∂L/∂z p_k (1[k = l] - p_l), with e the slopes. */
  curvature(k: i32, l: i32, bends: Vec, count: i32): Vec {
    const p = this.scores;
    const e = this.slopes;
    const same = f64x2.splat(f64(k == l));
    for (let r = 0, i = k * BLOCK, j = l * BLOCK; r < count; r += 2) {
      const own = f64x2.mul(f64x2.mul(this.spread.pair(r), p.pair(i + r)), f64x2.sub(same, p.pair(j + r)));
      this.work.setPair(r, madd(own, bends.pair(r), f64x2.mul(e.pair(i + r), e.pair(j + r))));
    }
    return this.work;
  }
}
