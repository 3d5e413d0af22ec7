// A cheap look at hand-written gradients, along one direction. derivative-check.ts is the thorough one.
import type { Model } from "../model.js";
import type { HostFunction } from "./callbacks.js";
import { type Caller, written } from "./caller.js";
import { settle, type Task } from "./task.js";

/** The longer of two steps, as a share of each variable's size up to 1, and the shorter as a share of that. */
const STEP = 1e-4;
const SHORTER = 0.25;
/** A disagreement is plain if it is this many times the slopes' own scatter, and this share of the slopes and their change over a whole size. */
const SCATTER_MULTIPLE = 10;
const PLAIN = 1e-3;

/** Names a callback whose gradient plainly disagrees with its values at x. */
export function* findWrongGradient(
  { callbacks, layout }: Model,
  caller: Caller,
  x: Float64Array,
  random: () => number,
): Task<string | undefined> {
  const functions = callbacks.functions.filter((fn) => fn.gradient);
  if (functions.length === 0) return undefined;
  const { lower, upper, starts, columns } = layout;
  const step = x.map((value, j) => {
    const [below, above] = [value - lower[j], upper[j] - value];
    const length = Math.min(
      STEP * (1 + random()) * Math.max(Math.min(Math.abs(value), 1) || 1, 1e-7 * Math.abs(value)),
      Math.max(below, above) / 2,
    );
    return (random() < 0.5 ? below > length : above <= length) ? -length : length;
  });

  const points = [0, SHORTER, 1].map((share) => x.map((value, j) => value + share * step[j]));
  // Point by point, since functions may share a call.
  const found = functions.map(() => ({ values: [] as Float64Array[], slopes: [] as Float64Array[] }));
  for (const point of points) {
    for (const [k, fn] of functions.entries()) {
      const values = new Float64Array(fn.count);
      yield* caller.addValues([{ ...fn, row: 0 }], point, values);
      found[k].values.push(values);
      found[k].slopes.push(yield* gradientOf(fn, point, caller));
    }
  }

  for (const [index, fn] of functions.entries()) {
    const { values, slopes } = found[index];
    for (let row = fn.row; row < fn.row + fn.count; row++) {
      const [here, near, far] = values.map((all) => all[row - fn.row]);
      // The change to a point by the values, and by the gradient at x and at that point.
      const along = (k: number, to: number): number => {
        let total = 0;
        for (let p = starts[row]; p < starts[row + 1] && columns[p] < callbacks.n; p++)
          total += slopes[k][p - starts[fn.row]] * (points[to][columns[p]] - x[columns[p]]);
        return total;
      };
      const misfit = (to: number): number =>
        (to === 1 ? near : far) - here - (along(0, to) + along(to, to)) / 2;
      const scatter = Math.abs(misfit(2) - misfit(1) / SHORTER) + 16 * Number.EPSILON * Math.abs(here);
      const bend = Math.abs(along(2, 2) - along(0, 2));
      const size = Math.abs(along(0, 2)) + bend / STEP;
      const isChanging = near !== here;
      if (isChanging && Math.abs(misfit(2)) > SCATTER_MULTIPLE * scatter + PLAIN * size) return fn.field;
    }
  }
  return undefined;
}

/** Its weighted derivatives, in the order of the Jacobian's pattern. */
export function* gradientOf(fn: HostFunction, x: Float64Array, caller: Caller): Task<Float64Array> {
  const out = caller.output(fn.size);
  const given = written(fn.field, yield* settle(fn.field, fn.gradient?.(caller.copyOf(x), out, caller)), out);
  const slopes = new Float64Array(fn.size);
  for (let p = 0; p < fn.size; p++) slopes[fn.places ? fn.places[p] : p] += fn.weight * given[p];
  return slopes;
}
