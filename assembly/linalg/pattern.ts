import { Ints, Vec } from "../memory";
import { accumulate, dot, weightedL1, weightedMax } from "./vector";

/**
 * Where the non-zeros of a CSR matrix are; columns ascend within a row. The values are passed in,
 * so that many Jacobians share one pattern. A row with no gaps takes the SIMD path.
 */
@final
export class Pattern {
  constructor(
    readonly rows: i32,
    readonly starts: Ints,
    readonly columns: Ints,
  ) {}

  @inline get size(): i32 {
    return this.starts[this.rows];
  }

  @inline count(i: i32): i32 {
    return this.starts[i + 1] - this.starts[i];
  }

  @inline private isRun(i: i32): bool {
    const count = this.count(i);
    const columns = this.columns.from(this.starts[i]);
    return count >= 8 && columns[count - 1] - columns[0] == count - 1;
  }

  /** The position of entry (i, j), which must exist. */
  find(i: i32, j: i32): i32 {
    let low = this.starts[i];
    let high = this.starts[i + 1] - 1;
    while (low < high) {
      const middle = low + ((high - low) >> 1);
      if (this.columns[middle] < j) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** J_i · v */
  dot(J: Vec, i: i32, v: Vec): f64 {
    const start = this.starts[i];
    if (this.isRun(i)) return dot(J.from(start), v.from(this.columns[start]), this.count(i));
    let total: f64 = 0;
    for (let p = start, end = this.starts[i + 1]; p < end; p++) total += J[p] * v[this.columns[p]];
    return total;
  }

  /** out += a J_i */
  addRow(out: Vec, a: f64, J: Vec, i: i32): void {
    const start = this.starts[i];
    if (this.isRun(i)) accumulate(out.from(this.columns[start]), a, J.from(start), this.count(i));
    else for (let p = start, end = this.starts[i + 1]; p < end; p++) out[this.columns[p]] += a * J[p];
  }

  /** out += Jᵀ y */
  addRows(out: Vec, y: Vec, J: Vec): void {
    for (let i = 0; i < this.rows; i++) if (y[i] != 0) this.addRow(out, y[i], J, i);
  }

  /** max_j |J_ij w_j| */
  largest(J: Vec, i: i32, w: Vec): f64 {
    const start = this.starts[i];
    if (this.isRun(i)) return weightedMax(J.from(start), w.from(this.columns[start]), this.count(i));
    // In a lane, since a scalar maximum is a branch, and here one that cannot be predicted.
    let top = f64x2.splat(0);
    for (let p = start, end = this.starts[i + 1]; p < end; p++)
      top = f64x2.pmax(top, f64x2.abs(f64x2.mul(J.splat(p), w.splat(this.columns[p]))));
    return f64x2.extract_lane(top, 0);
  }

  /** Σ_j |J_ij| w_j */
  absoluteDot(J: Vec, i: i32, w: Vec): f64 {
    const start = this.starts[i];
    if (this.isRun(i)) return weightedL1(w.from(this.columns[start]), J.from(start), this.count(i));
    let total: f64 = 0;
    for (let p = start; p < this.starts[i + 1]; p++) total += abs(J[p]) * w[this.columns[p]];
    return total;
  }
}
