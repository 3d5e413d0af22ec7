import { BLOCK } from "../../codes";
import { Vec, zeros } from "../../memory";
import { accumulate, copy, fill, multiply, subtract } from "../../linalg/vector";
import { vectorExp } from "../../math/exp";
import { vectorLog } from "../../math/log";

/** Turns a block's class scores into z = log softmax(scores)[label], and slopes in z back. */
@final
export class Softmax {
  /** Class scores; after `forward`, exp(score - largest). */
  readonly scores: Vec;
  readonly labels: Vec = zeros(BLOCK);
  readonly slopes: Vec;
  private readonly total: Vec = zeros(BLOCK);
  private readonly work: Vec = zeros(BLOCK);

  constructor(private readonly classes: i32) {
    this.scores = zeros(classes, BLOCK);
    this.slopes = zeros(classes, BLOCK);
  }

  forward(z: Vec, count: i32): void {
    const n = (count + 1) & ~1;
    const largest = this.work;
    copy(largest, this.scores, n);
    for (let k = 1; k < this.classes; k++) {
      const row = this.scores.from(k * BLOCK);
      for (let r = 0; r < n; r += 2) largest.setPair(r, f64x2.pmax(largest.pair(r), row.pair(r)));
    }
    for (let r = 0; r < count; r++) z[r] = this.scores[(this.labels[r] as i32) * BLOCK + r] - largest[r];
    fill(this.total, 0, n);
    for (let k = 0; k < this.classes; k++) {
      const row = this.scores.from(k * BLOCK);
      subtract(row, row, largest, n);
      vectorExp(row, row, n);
      accumulate(this.total, 1, row, n);
    }
    vectorLog(this.work, this.total, n, false);
    subtract(z, z, this.work, count);
  }

  /** slopes_k = dz (1[k = label] - p_k) */
  backward(dz: Vec, count: i32): void {
    for (let r = 0; r < count; r++) this.work[r] = -dz[r] / this.total[r];
    for (let k = 0; k < this.classes; k++) {
      multiply(this.slopes.from(k * BLOCK), this.scores.from(k * BLOCK), this.work, count);
    }
    for (let r = 0; r < count; r++) this.slopes[(this.labels[r] as i32) * BLOCK + r] += dz[r];
  }
}
