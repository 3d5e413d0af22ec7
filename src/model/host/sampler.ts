import { Order } from "../../../bindings/codes.js";
import type { Certificate, Engine, PointView } from "../../../bindings/engine.js";
import type { Callbacks } from "./callbacks.js";
import { asNumber, type Caller } from "./caller.js";
import { settle, type Task } from "./task.js";

/** The chance that all certificates of a run hold, if the sample means are normal. */
export const CONFIDENCE = 0.95;
/** A certificate draws at least this many samples, so that their mean is near normal. */
const LEAST_SAMPLES = 1000;

/** The standard errors of an oracle's last mean, times its weight. */
interface Spread {
  row: number;
  value: number;
  gradient: Float64Array;
}

/** The samples that certify the average of T steps. */
export function samplesToCertify(T: number): number {
  return Math.max(LEAST_SAMPLES, Math.floor(T / 2));
}

/** Draws from stochastic oracles: one sample for a step, and the mean of many for anything else. */
export class Sampler {
  /** The samples in a mean. */
  size = LEAST_SAMPLES;
  private spreads: Spread[] = [];
  private certificates = 0;

  constructor(
    private readonly engine: Engine,
    private readonly oracles: Callbacks["oracles"],
    private readonly caller: Caller,
    private readonly random: () => number,
  ) {}

  /** An oracle gives its value and its gradient together. */
  *add({ x, hosted, jacobian }: PointView): Task {
    const { caller } = this;
    const { problem, layout } = this.engine;
    const { n, starts } = layout;
    const samples = problem.query.sampled ? 1 : this.size;
    const wantsGradient = problem.query.point.order > Order.Values;
    const spreads: Spread[] = [];
    problem.count(samples - 1);
    for (const { field, row, weight, oracle } of this.oracles) {
      // Welford's running means and squared deviations; entry n is the value's.
      const mean = new Float64Array(n + 1);
      const squares = samples > 1 && wantsGradient ? new Float64Array(n + 1) : undefined;
      for (let k = 1; k <= samples && (wantsGradient || !oracle.value); k++) {
        const out = caller.output(n);
        const value = asNumber(
          field,
          yield* settle(field, oracle.sample(caller.copyOf(x), out, this.random)),
        );
        for (let j = 0; j <= n; j++) {
          const deviation = (j < n ? out[j] : value) - mean[j];
          mean[j] += deviation / k;
          if (squares) squares[j] += (deviation * deviation * (k - 1)) / k;
        }
        if (k % 64 === 0) yield;
      }
      if (oracle.value) mean[n] = asNumber(field, yield* settle(field, oracle.value(caller.copyOf(x))));
      hosted[row] += weight * mean[n];
      for (let j = 0; j < n && wantsGradient; j++) jacobian[starts[row] + j] += weight * mean[j];
      const errors = squares?.map((total) => Math.abs(weight) * Math.sqrt(total / (samples - 1) / samples));
      if (errors) spreads.push({ row, value: oracle.value ? 0 : errors[n], gradient: errors });
    }
    // A mean that is not finite is never certified: the iterate goes back to the one before.
    if (spreads.length > 0 && hosted.every(Number.isFinite)) this.spreads = spreads;
  }

  /** Gives the certificate so many standard errors that all entries of all certificates hold together. */
  boundErrors(certificate: Certificate): void {
    const { engine } = this;
    const { n, m } = engine.layout;
    const count = ++this.certificates;
    const risk = (1 - CONFIDENCE) / (count * (count + 1) * (n + m));
    const z = Math.sqrt(2 * Math.log(2 / risk));
    const y = engine.byFunction(certificate.iterate.y);
    const gradientError = engine.byVariable(certificate.gradientError).fill(0);
    const valueError = engine.byFunction(certificate.valueError).fill(0);
    for (const { row, value, gradient } of this.spreads) {
      valueError[row] += z * value;
      for (let j = 0; j < n; j++) gradientError[j] += z * Math.abs(y[row]) * gradient[j];
    }
  }
}
