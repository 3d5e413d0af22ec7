import { Order } from "../../../bindings/codes.js";
import type { Certificate, Engine, PointView } from "../../../bindings/engine.js";
import type { PlacedOracle } from "./callbacks.js";
import { asNumber, type Caller } from "./caller.js";
import { settle, type Task } from "./task.js";

/** The chance that all certificates of a run hold, if the sample means are normal. */
export const CONFIDENCE = 0.95;
/** A certificate draws at least this many samples, so that their mean is near normal. */
export const LEAST_SAMPLES = 1000;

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
  /** The samples in a mean, and in a step. */
  size = LEAST_SAMPLES;
  batch = 1;
  /** Whether the last mean is fit for a verdict. Equal samples prove nothing about a rare event. */
  isConclusive = false;
  hasVaried = false;
  /** By oracle: the last value that a step drew, and the sum of half the squared changes between steps. */
  private readonly lastValues: number[] = [];
  private jumps: number[] = [];
  private steps = 0;
  private spreads: Spread[] = [];
  private certificates = 0;
  /** The oracles' indices, in lists that share each draw. */
  private readonly draws: number[][] = [];

  constructor(
    private readonly engine: Engine,
    private readonly oracles: PlacedOracle[],
    private readonly caller: Caller,
    private readonly random: () => number,
  ) {
    oracles.forEach(({ sharesDraw }, index) =>
      sharesDraw ? this.draws.at(-1)?.push(index) : this.draws.push([index]),
    );
  }

  /** An oracle gives its value and its gradient together. */
  *add({ x, hosted, jacobian }: PointView): Task {
    const { caller, oracles } = this;
    const { problem, layout } = this.engine;
    const { n, starts } = layout;
    const isStep = problem.query.sampled;
    const samples = isStep ? this.batch : this.size;
    const wantsGradient = problem.query.point.order > Order.Values;
    const spreads: Spread[] = [];
    problem.count(samples - 1);
    if (isStep) this.steps++;
    // By oracle: Welford's running means and squared deviations; entry n is the value's.
    const means = oracles.map(() => new Float64Array(n + 1));
    const allSquares = !isStep && wantsGradient ? oracles.map(() => new Float64Array(n + 1)) : [];
    for (const draw of this.draws) {
      for (let k = 1; k <= samples && (wantsGradient || !oracles[draw[0]].oracle.value); k++) {
        for (const index of draw) {
          const { field, oracle } = oracles[index];
          const mean = means[index];
          const squares = allSquares.at(index);
          const out = caller.output(n);
          const value = asNumber(
            field,
            yield* settle(field, oracle.sample(caller.copyOf(x), out, this.random, caller)),
          );
          for (let j = 0; j <= n; j++) {
            const deviation = (j < n ? out[j] : value) - mean[j];
            mean[j] += deviation / k;
            if (squares) squares[j] += (deviation * deviation * (k - 1)) / k;
          }
        }
        if (k % 64 === 0) yield;
      }
    }
    for (const [index, { field, row, weight, oracle }] of oracles.entries()) {
      const mean = means[index];
      const squares = allSquares.at(index);
      if (oracle.value)
        mean[n] = asNumber(field, yield* settle(field, oracle.value(caller.copyOf(x), caller.parameters)));
      hosted[row] += weight * mean[n];
      for (let j = 0; j < n && wantsGradient; j++) jacobian[starts[row] + j] += weight * mean[j];
      const errors = squares?.map((total) => Math.abs(weight) * Math.sqrt(total / (samples - 1) / samples));
      if (isStep) this.noteStep(index, weight * mean[n]);
      // The steps drew many more samples, so they may have met an event that this mean has not.
      const seen = Math.sqrt((this.batch * (this.jumps[index] ?? 0)) / Math.max(this.steps, 1) / samples);
      if (errors)
        spreads.push({ row, value: oracle.value ? 0 : Math.max(errors[n], seen), gradient: errors });
    }
    // A mean that is not finite is never certified: the iterate goes back to the one before.
    if (spreads.length === 0 || !hosted.every(Number.isFinite)) return;
    this.spreads = spreads;
    this.hasVaried = spreads.every(({ gradient }) => gradient.some((error) => error > 0));
    this.isConclusive = this.hasVaried && samples >= LEAST_SAMPLES;
  }

  /** Starts a subproblem's record of its steps' samples. */
  forgetSteps(): void {
    this.jumps = [];
    this.steps = 0;
  }

  private noteStep(index: number, value: number): void {
    if (this.steps > 1)
      this.jumps[index] = (this.jumps[index] ?? 0) + (value - this.lastValues[index]) ** 2 / 2;
    this.lastValues[index] = value;
  }

  /** Gives the certificate so many standard errors that all entries of all certificates hold together; or a share of that. */
  boundErrors(certificate: Certificate, share: number = 1): void {
    const { engine } = this;
    const { n, m } = engine.layout;
    const count = this.isConclusive ? ++this.certificates : this.certificates + 1;
    certificate.trustSamples(this.isConclusive);
    const risk = (1 - CONFIDENCE) / (count * (count + 1) * (n + m));
    const z = share * Math.sqrt(2 * Math.log(2 / risk));
    const y = engine.byFunction(certificate.iterate.y);
    const gradientError = engine.byVariable(certificate.gradientError).fill(0);
    const valueError = engine.byFunction(certificate.valueError).fill(0);
    for (const { row, value, gradient } of this.spreads) {
      valueError[row] += z * value;
      for (let j = 0; j < n; j++) gradientError[j] += z * Math.abs(y[row]) * gradient[j];
    }
  }
}
