// The objective Σ ρ((y_i - f_i) / σ_i), with its gradient and its Gauss-Newton Hessian.
import type { Core } from "../../bindings/core.js";
import type { Pointer } from "../../bindings/engine.js";
import type { Curve } from "./curve.js";
import type { Loss } from "./losses.js";

/** Rows in one product, few enough to stay in cache. */
const CHUNK = 256;
/** An outlier keeps this share of its reweighted least-squares curvature ψ / r, so that H stays positive. */
const LEAST_STIFFNESS = 0.1;

export interface Observations {
  y: Float64Array;
  /** σ */
  errors: Float64Array;
  loss: Loss;
}

export class Misfit {
  /** Of the model, at the x last seen. They are in the module's memory, which must not grow. */
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;
  /** By row: 2 ψ′ / σ², and scratch. */
  private readonly stiffness: Float64Array;
  private readonly work: Float64Array;
  private readonly sums: Float64Array;
  private readonly weighted: Pointer;
  private readonly x: Float64Array;
  private hasSlopes = false;

  constructor(
    private readonly core: Core,
    private readonly curve: Curve,
    private readonly observations: Observations,
    n: number,
  ) {
    const rows = observations.y.length;
    const sizes = [rows, n * rows, rows, rows, n * n];
    this.weighted = core.zeros(n * Math.min(CHUNK, rows));
    [this.values, this.slopes, this.stiffness, this.work, this.sums] = sizes
      .map((size) => core.zeros(size))
      .map((pointer, k) => core.view(pointer, sizes[k]));
    this.x = new Float64Array(n).fill(NaN);
  }

  valuesAt(x: Float64Array): Float64Array {
    if (x.some((value, j) => value !== this.x[j])) {
      this.x.set(x);
      this.hasSlopes = false;
      this.curve.values(this.x, this.values);
    }
    return this.values;
  }

  /** By parameter, then by row. */
  slopesAt(x: Float64Array): Float64Array {
    const values = this.valuesAt(x);
    if (!this.hasSlopes) this.curve.slopes(this.x, values, this.slopes);
    this.hasSlopes = true;
    return this.slopes;
  }

  value(x: Float64Array): number {
    return this.sumOf(this.valuesAt(x));
  }

  private sumOf(values: Float64Array): number {
    const { y, errors, loss } = this.observations;
    // With compensation, since the last steps gain less than a long sum's rounding.
    let [total, lost] = [0, 0];
    for (let i = 0; i < y.length; i++) {
      const term = loss.value((y[i] - values[i]) / errors[i]) - lost;
      const next = total + term;
      lost = next - total - term;
      total = next;
    }
    return total;
  }

  /** -2 Jᵀ (ψ / σ) */
  gradient(x: Float64Array, out: Float64Array): void {
    const { y, errors, loss } = this.observations;
    const { values, work } = this;
    this.slopesAt(x);
    for (let i = 0; i < y.length; i++) work[i] = (-2 * loss.pull((y[i] - values[i]) / errors[i])) / errors[i];
    this.transposedTimesWork(out);
  }

  /** Σ |∂ρ/∂f_i| (|f_i| + Σ_j |x_j J_ij|), which bounds the value's rounding error over ε. It follows `gradient`. */
  conditioning(): number {
    const { x, values, slopes, work } = this;
    let total = 0;
    for (let i = 0; i < work.length; i++) total += Math.abs(work[i] * values[i]);
    for (let j = 0, p = 0; j < x.length; j++)
      for (let i = 0; i < work.length; i++) total += Math.abs(work[i] * x[j] * slopes[p++]);
    return total || 0;
  }

  /** 2 Jᵀ diag(ψ′ / σ²) J, in the lower triangle. */
  hessian(x: Float64Array, out: Float64Array): void {
    const { y, errors, loss } = this.observations;
    const { values, stiffness, sums, weighted } = this;
    const { wasm } = this.core;
    const [n, rows] = [x.length, y.length];
    const J = this.slopesAt(x).byteOffset;
    for (let i = 0; i < rows; i++) {
      const r = (y[i] - values[i]) / errors[i];
      const own = Math.max(loss.stiffness(r), (LEAST_STIFFNESS * loss.pull(r)) / r || 0);
      stiffness[i] = (2 * own) / (errors[i] * errors[i]);
    }
    sums.fill(0);
    for (let first = 0; first < rows; first += CHUNK) {
      const count = Math.min(CHUNK, rows - first);
      for (let j = 0; j < n; j++)
        wasm.multiply(
          weighted + 8 * j * count,
          J + 8 * (j * rows + first),
          stiffness.byteOffset + 8 * first,
          count,
        );
      wasm.addProducts(sums.byteOffset, n, 1, weighted, n, count, J + 8 * first, n, rows, count, true);
    }
    out.set(sums);
    // Overflow is no fault of the user's.
    for (let p = 0; p < out.length; p++) out[p] ||= 0;
  }

  /**
   * Jᵀ diag(2 ψ′ / σ²) f″, where f″ is the model's second derivative along v, from its values a share h of the way.
   * It follows `hessian` at x.
   */
  bend(x: Float64Array, v: Float64Array, h: number, out: Float64Array): void {
    const { values, slopes, stiffness, work, sums } = this;
    const { wasm } = this.core;
    const [n, rows] = [x.length, values.length];
    this.curve.values(
      x.map((value, j) => value + h * v[j]),
      work,
    );
    for (let j = 0; j < n; j++) sums[j] = -h * v[j];
    wasm.addRows(work.byteOffset, slopes.byteOffset, n, rows, sums.byteOffset, rows);
    for (let i = 0; i < rows; i++) work[i] = (2 * (work[i] - values[i]) * stiffness[i]) / (h * h);
    this.transposedTimesWork(out);
  }

  private transposedTimesWork(out: Float64Array): void {
    const { slopes, work, sums } = this;
    sums.fill(0, 0, out.length);
    this.core.wasm.addDots(
      sums.byteOffset,
      slopes.byteOffset,
      out.length,
      work.length,
      work.byteOffset,
      work.length,
    );
    out.set(sums.subarray(0, out.length));
  }

  /** The objective at a trial point, which leaves the slopes at x as they are. */
  valueAside(x: Float64Array): number {
    this.curve.values(x, this.work);
    return this.sumOf(this.work);
  }
}
