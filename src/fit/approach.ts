// Levenberg and Marquardt's method, with Moré's scaling, Nielsen's damping and Transtrum and Sethna's geodesic
// acceleration. It finds the valley that a start belongs to more surely than a line search does, and certifies nothing.
import type { Layout } from "../../bindings/layout.js";
import type { DampedSystem } from "./damped-system.js";
import type { Misfit } from "./misfit.js";

/** λ at the start, and the least that keeps H + λ D² positive in double precision. */
const FIRST_DAMPING = 1e-3;
const LEAST_DAMPING = 1e-15;
/** The most that a good step divides λ by. */
const DAMPING_FALL = 3;
/** D_j falls by at most this a step. With no memory a parameter runs off to a plateau, and with all of it one freezes. */
const SCALE_MEMORY = 0.7;
/** It ends once a step promises less than this share of the objective. */
const LEAST_GAIN = 1e-14;
/** The share of the step at which its curvature is measured, and the most that the correction may be of its length. */
const PROBE = 0.1;
const MOST_BEND = 0.75;
/** Far more than a sound model needs. `minimize` goes on from there. */
const MOST_STEPS = 1000;

/** Goes downhill from x0 within the bounds, for as long as `mayGoOn` lets it. */
export function approach(
  misfit: Misfit,
  system: DampedSystem,
  x0: Float64Array,
  { lower, upper }: Pick<Layout, "lower" | "upper">,
  mayGoOn: () => boolean,
): Float64Array {
  const n = x0.length;
  const within = (point: Float64Array): Float64Array =>
    point.map((value, j) => Math.min(Math.max(value, lower[j]), upper[j]));
  const [g, pull, D, H] = [n, n, n, n * n].map((size) => new Float64Array(size));
  const length = (v: Float64Array): number =>
    Math.sqrt(v.reduce((total, value, j) => total + (value * D[j]) ** 2, 0));
  let x = within(x0);
  let lambda = FIRST_DAMPING;

  for (let k = 0; k < MOST_STEPS; k++) {
    // Linearise. A parameter that is pressed against its bound stays there.
    const f = misfit.value(x);
    misfit.gradient(x, g);
    misfit.hessian(x, H);
    if (!Number.isFinite(f) || !g.every(Number.isFinite)) break;
    for (let j = 0; j < n; j++) D[j] = Math.max(SCALE_MEMORY * D[j], Math.sqrt(H[j * n + j]));
    const units = D.map((size, j) => (size > 0 && x[j] !== (g[j] > 0 ? lower[j] : upper[j]) ? 1 / size : 0));

    // Raise λ until a step gains.
    for (let growth = 2; ; lambda *= growth, growth *= 2) {
      if (!mayGoOn() || lambda === Infinity) return x;
      if (!system.factorise(H, units, lambda)) continue;
      const free = system.stepFor(g, units);
      if (!(gainOf(free, g, H) > LEAST_GAIN * f)) return x;
      const v = within(x.map((value, j) => value + free[j])).map((value, j) => value - x[j]);
      const promised = gainOf(v, g, H);

      // The acceleration a bends the step v along the valley.
      misfit.bend(x, v, PROBE, pull);
      const a = system.stepFor(pull, units);
      if (!(length(a) <= MOST_BEND * length(v))) continue;
      const trial = within(x.map((value, j) => value + v[j] + a[j] / 2));
      const ratio = (f - misfit.valueAside(trial)) / promised;
      if (!(promised > 0 && ratio > 0)) continue;
      lambda = Math.max(lambda * Math.max(1 / DAMPING_FALL, 1 - (2 * ratio - 1) ** 3), LEAST_DAMPING);
      x = trial;
      break;
    }
  }
  return x;
}

/** -(g·v + vᵀHv / 2), from H's lower triangle. */
function gainOf(v: Float64Array, g: Float64Array, H: Float64Array): number {
  const n = v.length;
  let total = 0;
  for (let i = 0; i < n; i++) {
    let row = g[i] + (H[i * n + i] * v[i]) / 2;
    for (let j = 0; j < i; j++) row += H[i * n + j] * v[j];
    total -= row * v[i];
  }
  return total;
}
