import { BLOCK } from "../../codes";
import { Ints, Vec, zeros } from "../../memory";
import { accumulate, fill } from "../../linalg/vector";
import { Hessian } from "../term";
import { Matrix, Rows } from "./matrix";
import { Softmax } from "./softmax";

/** Sums over rows of the Lagrangian's second derivatives in the weights of scores that are linear in them. */
@final
export class Curvature {
  /** ∂²L/∂w∂v for each extra variable v, then Aᵀ diag(∂²L/∂s_k∂s_l) A for each pair of scores l ≤ k. */
  private readonly sums: Vec;
  private readonly size: i32;
  private readonly width: i32;
  private readonly bends: Vec = zeros(BLOCK);

  constructor(
    private readonly matrix: Matrix,
    private readonly classes: i32,
    private readonly extraCount: i32,
    private readonly softmax: Softmax,
  ) {
    const width = classes * matrix.columns;
    const size = width * extraCount + (width * (width + matrix.columns)) / 2;
    this.width = width;
    this.size = size;
    this.sums = zeros(size);
  }

  clear(): void {
    fill(this.sums, 0, this.size);
  }

  /** `mixed` is ∂²L/∂z∂v for extra variable k. */
  addMixed(block: Rows, k: i32, mixed: Vec): void {
    if (this.classes > 1) mixed = this.softmax.backward(mixed, block.count);
    this.matrix.addTransposed(block, mixed, this.classes, this.sums.from(k * this.width));
  }

  /** `bends` is ∂²L/∂z². With `isPositive` no row curves down, so that the sum is a metric however the columns are scaled. */
  addGrams(block: Rows, bends: Vec, isPositive: bool): void {
    const softmax = this.softmax;
    const count = block.count;
    if (isPositive) {
      for (let r = 0; r < count; r++) {
        this.bends[r] = this.classes > 1 ? max(bends[r], 0) : abs(bends[r]);
        softmax.spread[r] = abs(softmax.spread[r]);
      }
      bends = this.bends;
    }
    if (this.classes > 1) softmax.prepareCurvature(count);
    let gram = this.sums.from(this.extraCount * this.width);
    for (let k = 0; k < this.classes; k++) {
      for (let l = 0; l <= k; l++, gram = gram.from(this.matrix.columns * this.matrix.columns))
        this.matrix.addGram(block, this.classes > 1 ? softmax.curvature(k, l, bends, count) : bends, gram);
    }
  }

  /** H += weight × the sums, for the weights from `start` on. */
  deliver(H: Hessian, weight: f64, start: i32, extras: Ints): void {
    const d = this.matrix.columns;
    let from = this.sums;
    for (let k = 0; k < this.extraCount; k++, from = from.from(this.width))
      for (let j = 0; j < this.width; j++) H.addPair(extras[k], start + j, weight * from[j]);
    for (let k = 0; k < this.classes; k++) {
      for (let l = 0; l <= k; l++, from = from.from(d * d)) {
        for (let i = 0; i < d; i++) {
          const row = H.dense.from((start + k * d + i) * H.n + start + l * d);
          accumulate(row, weight, from.from(i * d), i + 1);
          for (let j = i + 1; j < d && l < k; j++) row[j] += weight * from[j * d + i];
        }
      }
    }
  }
}
