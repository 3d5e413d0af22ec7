// The noise in callbacks' values, by Moré and Wild's method: high-order differences along a short line are all noise.
import type { Task } from "../task.js";

/** Unevenly spaced, so that a rounded straight line does not look exact. */
const NODES = [0, 2, 5, 7, 12, 15, 19, 23];
const ORDER = 4;
/** The first spacing, as a share of a variable's size; its growth while a function stays constant; and its limit. */
const FINEST = 1e-11;
const GROWTH = 20;
const COARSEST = 0.01;

/** Divided differences over each run of nodes, scaled so that white noise keeps its variance. */
const WEIGHTS = NODES.slice(ORDER).map((_, first) => {
  const nodes = NODES.slice(first, first + ORDER + 1);
  const weights = nodes.map(
    (t) => 1 / nodes.reduce((product, u) => (u === t ? product : product * (t - u)), 1),
  );
  return weights.map((weight) => weight / Math.hypot(...weights));
});

export interface Neighbourhood {
  x: Float64Array;
  /** Each variable's size, and the room that its bounds leave, with the sign of the roomier side. */
  sizes: Float64Array;
  room: Float64Array;
  /** The functions at a point, less their values at x. */
  changesAt(point: Float64Array): Task<Float64Array>;
}

/** The standard deviation of each of `count` functions near x, or 0 for one that is constant there. */
export function* measureNoise(
  { x, sizes, room, changesAt }: Neighbourhood,
  count: number,
): Task<Float64Array> {
  const noise = new Float64Array(count);
  const isKnown = new Uint8Array(count);
  const last = NODES[NODES.length - 1];
  const lastDigit = x.map((value) => 2 ** Math.ceil(Math.log2(2 * Number.EPSILON * Math.abs(value))));
  for (let growth = 1; FINEST * growth < COARSEST * GROWTH && isKnown.includes(0); growth *= GROWTH) {
    // Steps are whole numbers of x's last digit, so that the points lie exactly on a line.
    const step = x.map((_, j) => {
      const wanted =
        growth * Math.max(FINEST * Math.min(sizes[j], 1), lastDigit[j]) * (1 + ((0.618 * j) % 1));
      const length = Math.min(wanted, COARSEST * sizes[j], Math.abs(room[j]) / last);
      return Math.sign(room[j]) * (lastDigit[j] > 0 ? length - (length % lastDigit[j]) : length);
    });
    const at = (t: number): Task<Float64Array> => changesAt(x.map((value, j) => value + t * step[j]));
    const end = yield* at(last);
    if (!end.some((change, i) => !isKnown[i] && Math.abs(change) > 0)) continue;
    const table: Float64Array[] = [new Float64Array(count)];
    for (const t of NODES.slice(1, -1)) table.push(yield* at(t));
    table.push(end);
    for (let i = 0; i < count; i++) {
      if (isKnown[i] || table.every((changes) => changes[i] === 0)) continue;
      const differences = WEIGHTS.map((weights, first) =>
        weights.reduce((total, weight, k) => total + weight * table[first + k][i], 0),
      );
      noise[i] = Math.hypot(...differences) / Math.sqrt(differences.length) || 0;
      isKnown[i] = 1;
    }
  }
  return noise;
}
