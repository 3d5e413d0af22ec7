import type { Engine } from "../../bindings/engine.js";
import type { MethodName, Residuals } from "./types.js";

/** What the certificate says of the iterate. */
export interface Measure {
  objective: number;
  kkt: Residuals;
  /** The largest of the three residuals. */
  error: number;
}

export const UNMEASURED: Measure = {
  objective: NaN,
  kkt: { stationarity: Infinity, feasibility: Infinity, complementarity: Infinity },
  error: Infinity,
};

/** A copy of a certified iterate, outside the module. */
export class Snapshot {
  measure: Measure = UNMEASURED;
  method: MethodName = "metric";
  private readonly numbers: Float64Array;

  constructor(
    private readonly n: number,
    private readonly m: number,
  ) {
    this.numbers = new Float64Array(2 * n + 3 * (m + 1));
  }

  get x(): Float64Array {
    return this.numbers.subarray(0, this.n);
  }
  get boundMultipliers(): Float64Array {
    return this.numbers.subarray(this.n, 2 * this.n);
  }
  /** By function, like `values` and `violations`. */
  get y(): Float64Array {
    return this.byFunction(0);
  }
  get values(): Float64Array {
    return this.byFunction(1);
  }
  get violations(): Float64Array {
    return this.byFunction(2);
  }

  private byFunction(k: number): Float64Array {
    const start = 2 * this.n + k * (this.m + 1);
    return this.numbers.subarray(start, start + this.m + 1);
  }

  take(engine: Engine, measure: Measure, method: MethodName): this {
    const { n, m, numbers } = this;
    const { point } = engine;
    numbers.set(point.x.view, 0);
    numbers.set(engine.boundMultipliers.view, n);
    numbers.set(engine.y.view, 2 * n);
    numbers.set(point.values.view, 2 * n + m + 1);
    numbers.set(engine.violations.view, 2 * n + 2 * (m + 1));
    this.measure = measure;
    this.method = method;
    return this;
  }

  clone(): Snapshot {
    const copy = new Snapshot(this.n, this.m);
    copy.numbers.set(this.numbers);
    copy.measure = this.measure;
    copy.method = this.method;
    return copy;
  }
}

/** Feasible beats infeasible; then the lower objective, or the smaller violation; then the smaller error. */
export function isBetter(a: Measure, b: Measure, tolerance: number): boolean {
  if (b === UNMEASURED) return true;
  const [first, second] = [a.kkt.feasibility, b.kkt.feasibility];
  if (first > tolerance || second > tolerance) return first < second;
  const isTie = Math.abs(a.objective - b.objective) <= tolerance * Math.abs(b.objective);
  return isTie ? a.error < b.error : a.objective < b.objective;
}
