import fc from "fast-check";
import { acquireCore } from "../../bindings/core.js";
import { draws } from "../vectors.js";

const FENCE = [7e77, 7e77];

/**
 * Calls a kernel, passing arrays as pointers and copying them back afterwards.
 * Throws if it wrote just outside one.
 */
export function call(name, ...args) {
  const core = acquireCore();
  try {
    const places = args.map((arg) =>
      typeof arg === "object" ? core.floats([...FENCE, ...arg, ...FENCE]) : 0,
    );
    const returned = core.wasm[name](
      ...args.map((arg, k) => (places[k] ? places[k] + 8 * FENCE.length : arg)),
    );
    args.forEach((arg, k) => {
      if (!places[k]) return;
      const after = [...core.view(places[k], arg.length + 2 * FENCE.length)];
      const fences = [...after.splice(0, FENCE.length), ...after.splice(arg.length)];
      if (fences.some((value) => value !== FENCE[0])) throw new Error(`${name} wrote outside argument ${k}.`);
      after.forEach((value, j) => (arg[j] = value));
    });
    return returned;
  } finally {
    core.release(core);
  }
}

/** Checks a property of seeded draws and three sizes from 1 to `most`. Sizes of 1 are always tried. */
export function forAllSizes(most, property, numRuns = 150) {
  const size = fc.integer({ min: 1, max: most });
  fc.assert(
    fc.property(fc.nat(), size, size, size, (seed, ...sizes) => void property(draws(seed), ...sizes)),
    { seed: 1, numRuns, examples: [1, 2, 3, most].map((n) => [0, n, n, n]) },
  );
}
