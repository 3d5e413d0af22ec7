// Compares hand-written derivatives with finite differences, at whatever scale the function has.
import type { Layout } from "../../../bindings/layout.js";
import { printable } from "../check.js";
import type { Model } from "../model.js";
import type { Caller } from "./caller.js";
import { gradientOf } from "./gradient-screen.js";
import { readHessian } from "./hessians.js";
import type { Task } from "./task.js";

/** The step tried first, relative to the variable. */
const USUAL_STEP = 6e-6;
/** A slope of 0 must hold at this step too, since rounding may hide a change at the first. */
const WIDE_STEP = 0.01;
/** An entry that disagrees there is tried on a ladder of steps, each this many times smaller than the last. */
const RUNG = 5;
const MAX_RUNGS = 40;
const MAX_WIDENINGS = 3;

export interface DerivativeMismatch {
  /** The path to the callback, such as `constraints[1].fn`. */
  field: string;
  /** The index of its constraint, or undefined in the objective and in a weighted sum of Hessians. */
  constraint: number | undefined;
  variable: number;
  /** Of a second derivative only. */
  secondVariable?: number;
  given: number;
  estimated: number;
  message: string;
}

type Column = (number | undefined)[];

/** The slopes of a callback's values in one variable, at one step. */
interface Rung {
  step: number;
  slopes: Float64Array;
  /** The smaller change of each value, of those at the two points. */
  changes: Float64Array;
}

/** Entries that a sparsity pattern leaves out are checked too: they must be 0. */
export function* compareDerivatives(
  { layout, callbacks, labels }: Model,
  caller: Caller,
  x: Float64Array,
  tolerance: number,
): Task<DerivativeMismatch[]> {
  const { starts, columns } = layout;
  const mismatches: DerivativeMismatch[] = [];
  for (const fn of callbacks.functions) {
    if (!fn.gradient && !fn.isSparse) continue;
    const { field, row, count } = fn;
    const alone = { ...fn, row: 0, weight: 1 };
    const slopes = fn.gradient && (yield* gradientOf(alone, x, caller));
    const cursors = starts.slice(row, row + count);
    // With no Jacobian, only the zeros of the pattern are claims.
    const columnOf = (j: number): Column =>
      Array.from(cursors, (p, i) => {
        if (p === starts[row + i + 1] || columns[p] !== j) return 0;
        cursors[i]++;
        return slopes?.[p - starts[row]];
      });
    const probe = new Probe(layout, x, function* () {
      const values = new Float64Array(count);
      yield* caller.addValues([alone], x, values);
      return values;
    });
    yield* probe.compare(columnOf, tolerance, (i, variable, given, estimated) =>
      mismatches.push({
        field,
        constraint: row > 0 ? row + i - 1 : undefined,
        variable,
        given,
        estimated,
        message: `${printable(labels[row + i])}: the derivative in x[${variable}] ${contrast(given, estimated)}`,
      }),
    );
  }

  // A Hessian is the Jacobian of a weighted sum of gradients. Unequal weights keep errors from cancelling.
  const weights = Float64Array.from(labels, (_, row) => (row > 0 ? 1 + Math.sin(row) / 2 : 2));
  for (const hessian of callbacks.hessians) {
    const { field, functions, weigh } = hessian;
    const [first] = functions;
    const unit = weigh ? 1 : first.weight * weights[first.row];
    if (unit === 0) continue;
    const below = Array.from(x, (): [number, number][] => []);
    yield* readHessian(hessian, caller, x, weights, (i, j, value) => below[j].push([i, value / unit]));
    const probe = new Probe(layout, x, function* () {
      const total = new Float64Array(layout.n);
      for (const fn of functions) {
        const slopes = yield* gradientOf(fn, x, caller);
        for (let row = fn.row; row < fn.row + fn.count; row++)
          for (let p = starts[row]; p < starts[row + 1]; p++)
            total[columns[p]] += (weights[row] / unit) * slopes[p - starts[fn.row]];
      }
      return total;
    });
    const columnOf = (j: number): Column => {
      const column = Array<number>(layout.n).fill(0, j);
      for (const [i, value] of below[j]) column[i] += value;
      return column;
    };
    yield* probe.compare(columnOf, tolerance, (secondVariable, variable, given, estimated) =>
      mismatches.push({
        field,
        constraint: first.row > 0 && !weigh ? first.row - 1 : undefined,
        variable,
        secondVariable,
        given,
        estimated,
        message: `${field}: the derivative in x[${variable}] and x[${secondVariable}] ${contrast(given, estimated)}`,
      }),
    );
  }
  return mismatches;
}

function contrast(given: number, estimated: number): string {
  return `is given as ${given}, but differences give ${Number(estimated.toPrecision(8))}.`;
}

/** The ladder's surest slope for value i, if `given` is beyond its error and matches no other. */
function refute(
  given: number,
  ladder: Rung[],
  i: number,
  value: number,
  tolerance: number,
): number | undefined {
  // A step that leaves the value as it was is lost in rounding, or is on the flat side of a kink.
  const rungs = ladder.filter(({ slopes, changes }) => changes[i] > 0 && Number.isFinite(slopes[i]));
  if (rungs.some(({ slopes }) => Math.abs(slopes[i] - given) < tolerance * Math.abs(given))) return undefined;
  const rounding = (step: number): number => (4 * Number.EPSILON * Math.abs(value)) / step;
  const first = rungs[0] ?? ladder[ladder.length - 1];
  let slope = first.slopes[i];
  let error = Math.abs(slope) + rounding((rungs[0] ?? ladder[0]).step);
  for (let k = 1; k + 1 < rungs.length; k++) {
    const [before, here, after] = [k - 1, k, k + 1].map((r) => rungs[r].slopes[i]);
    const doubt = Math.max(Math.abs(here - before), Math.abs(here - after)) + rounding(rungs[k].step);
    const isSurer =
      slope === 0 ? here !== 0 && doubt < Math.abs(here) : doubt * Math.abs(slope) < error * Math.abs(here);
    if (isSurer) [slope, error] = [here, doubt];
  }
  return Math.abs(slope - given) <= tolerance * Math.abs(slope) + 3 * error ? undefined : slope;
}

/** Some functions' values, near x and within the bounds. */
class Probe {
  constructor(
    private readonly layout: Layout,
    private readonly x: Float64Array,
    /** At x as it then is. */
    private readonly values: () => Task<Float64Array>,
  ) {}

  /** Reports each entry of a Jacobian that differences refute. Its columns are taken in turn, and undefined is no claim. */
  *compare(
    columnOf: (j: number) => Column,
    tolerance: number,
    report: (i: number, j: number, given: number, estimated: number) => void,
  ): Task {
    const { layout, x } = this;
    const values = yield* this.values();
    for (let j = 0; j < layout.n; j++) {
      const column = columnOf(j);
      if (layout.lower[j] === layout.upper[j]) continue;
      const usual = yield* this.rung(j, USUAL_STEP * (Math.abs(x[j]) || 1), values);
      let wide: Rung | undefined;
      let ladder: Rung[] | undefined;
      for (let i = 0; i < values.length; i++) {
        const given = column[i];
        if (given === undefined || Math.abs(usual.slopes[i] - given) < tolerance * Math.abs(given)) continue;
        if (given === 0 && usual.slopes[i] === 0) {
          wide ??= yield* this.rung(j, WIDE_STEP * Math.max(Math.abs(x[j]), 1), values);
          if (wide.slopes[i] === 0) continue;
        }
        ladder ??= yield* this.ladder(j, values);
        const estimated = refute(given, ladder, i, values[i], tolerance);
        if (estimated !== undefined) report(i, j, given, estimated);
      }
    }
  }

  /** A three-point rule: central, or at h and 2h to the side that has room. */
  *rung(j: number, h: number, base: Float64Array): Task<Rung> {
    const { x } = this;
    const [lower, centre, upper] = [this.layout.lower[j], x[j], this.layout.upper[j]];
    const step = Math.min(h, this.room(j));
    const side = upper - centre > centre - lower ? step : -step;
    const points = centre - step >= lower && centre + step <= upper ? [step, -step] : [side, 2 * side];
    const samples: { offset: number; rises: Float64Array }[] = [];
    for (const offset of points) {
      x[j] = Math.min(Math.max(centre + offset, lower), upper);
      samples.push({
        offset: x[j] - centre,
        rises: (yield* this.values()).map((value, i) => value - base[i]),
      });
    }
    x[j] = centre;
    const [{ offset: a, rises: near }, { offset: b, rises: far }] = samples;
    return {
      step,
      slopes: near.map((rise, i) => ((rise / a) * b - (far[i] / b) * a) / (b - a)),
      changes: near.map((rise, i) => Math.min(Math.abs(rise), Math.abs(far[i]))),
    };
  }

  /** A small x_j may be a small scale or stand for 0, so the steps span both. */
  *ladder(j: number, base: Float64Array): Task<Rung[]> {
    const size = Math.abs(this.x[j]);
    let top = Math.min(WIDE_STEP * Math.max(size, 1), this.room(j));
    const bottom = Math.min(1e-13 * (size || top), top);
    // A scale far above 1 shows as changes that are barely more than rounding.
    for (let k = 0; k < MAX_WIDENINGS; k++) {
      const { changes } = yield* this.rung(j, top, base);
      if (!changes.some((change, i) => change > 0 && change < 1e-10 * Math.abs(base[i]))) break;
      top = Math.min(100 * top, this.room(j));
    }
    const rungs: Rung[] = [];
    for (let h = top; h >= bottom && rungs.length < MAX_RUNGS; h /= RUNG)
      rungs.push(yield* this.rung(j, h, base));
    return rungs;
  }

  /** The longest step that fits twice within the bounds. */
  private room(j: number): number {
    return Math.max(this.layout.upper[j] - this.x[j], this.x[j] - this.layout.lower[j]) / 2;
  }
}
