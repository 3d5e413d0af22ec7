// Three-point differences of a value for each row. The rows together show each parameter's natural length, which may
// be far from its size: a peak at the time 1.7e9 may be 10 wide.
import type { Layout } from "../../bindings/layout.js";
import type { Curve } from "./curve.js";

/** ε^⅓ balances rounding and truncation where a parameter's size is its natural length. */
const FIRST_STEP = 6e-6;
/** The longest step, as a share of the size, or of 1. */
const LONGEST_STEP = 0.01;
/** A step is kept while it is within this factor of the best, since a change jolts the gradient. */
const TOLERATED = 10;
/** The most that a round changes a step by, and the most rounds. */
const [MOST_CHANGE, MOST_ROUNDS] = [1e3, 8];
/** Rounding that is this share of a difference is no reason for a longer step. */
const NEGLIGIBLE = 1e-13;
/** A second difference within so many roundings of the values shows no bend. */
const ROUNDINGS = 20;

export class RowDifferences {
  private readonly steps: Float64Array;
  private readonly near: Float64Array;
  private readonly far: Float64Array;

  constructor(
    private readonly evaluate: Curve["values"],
    private readonly rows: number,
    private readonly bounds: Pick<Layout, "lower" | "upper">,
  ) {
    this.steps = new Float64Array(bounds.lower.length);
    this.near = new Float64Array(rows);
    this.far = new Float64Array(rows);
  }

  take(x: Float64Array, centre: Float64Array, out: Float64Array): void {
    const { steps, rows } = this;
    const { lower, upper } = this.bounds;
    const point = x.slice();
    for (let j = 0; j < x.length; j++) {
      const column = out.subarray(j * rows, (j + 1) * rows);
      const shortest = 4 * Number.EPSILON * Math.abs(x[j]);
      let longest = Math.min(LONGEST_STEP * Math.max(Math.abs(x[j]), 1), (upper[j] - lower[j]) / 4);
      const within = (step: number): number => Math.min(Math.max(step, shortest), longest);
      let step = within(steps[j] || FIRST_STEP * (Math.abs(x[j]) || 1));
      if (step === 0) column.fill(0);
      for (let round = 0; round < MOST_ROUNDS && step > 0; round++) {
        steps[j] = step;
        const wanted = step * this.difference(point, j, step, centre, column);
        // A step that was too long once is not tried again.
        if (wanted < step) longest = step / 2;
        if (Math.abs(Math.log(within(wanted) / step)) < Math.log(TOLERATED)) break;
        step = within(wanted);
      }
    }
  }

  /** Writes the slopes in x_j, from one side if a bound is near. Returns the factor that would make the step best. */
  private difference(
    x: Float64Array,
    j: number,
    step: number,
    centre: Float64Array,
    out: Float64Array,
  ): number {
    const { near, far } = this;
    const middle = x[j];
    const side = middle - step < this.bounds.lower[j] ? 1 : middle + step > this.bounds.upper[j] ? -1 : 0;
    const moveBy = (distance: number, values: Float64Array): number => {
      x[j] = middle + distance;
      const moved = x[j] - middle;
      this.evaluate(x, values);
      x[j] = middle;
      return moved;
    };
    const a = moveBy(side ? side * step : step, near);
    const b = moveBy(side ? 2 * side * step : -step, far);

    // Sums of squares over the rows: of the values, and of their first and second differences.
    let [size, change, bend] = [0, 0, 0];
    for (let i = 0; i < out.length; i++) {
      const [p, q] = [(near[i] - centre[i]) / a, (far[i] - centre[i]) / b];
      const curvature = (p - q) / (a - b);
      out[i] = p - a * curvature;
      size += centre[i] * centre[i];
      change += (out[i] * step) ** 2;
      bend += (2 * curvature * step * step) ** 2;
    }
    if (!Number.isFinite(change + bend)) return 1 / MOST_CHANGE;
    const noise = Number.EPSILON * Math.sqrt(size);
    const signal = Math.sqrt(change + bend);
    if (signal <= noise) return MOST_CHANGE;

    // The relative errors: rounding falls as 1 / step, and truncation grows as its square.
    const rounding = noise / signal;
    const truncation = (Math.max(Math.sqrt(bend) - ROUNDINGS * noise, 0) / signal) ** 2;
    const best = Math.min(Math.cbrt(rounding / truncation), Math.max(rounding / NEGLIGIBLE, 1));
    return Math.min(Math.max(best || 1, 1 / MOST_CHANGE), MOST_CHANGE);
  }
}
