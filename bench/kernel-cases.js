// Each kernel at three sizes, beside its plain JavaScript twin. It runs in Node and in browsers.
import { Order } from "../bindings/codes.js";
import { acquireCore } from "../bindings/core.js";
import { Engine } from "../bindings/engine.js";
import { meanLoss } from "../src/index.js";
import { seeded } from "../src/model/host/random.js";
import { modelOf } from "../src/model/model.js";
import * as twins from "./twins.js";

const LENGTHS = [1_000, 30_000, 1_000_000];
const SHAPES = [
  [1_000, 10],
  [5_000, 60],
  [50_000, 200],
];

function draws(seed, length, low = -1, high = 1) {
  const random = seeded(seed);
  return new Float64Array(length).map(() => low + (high - low) * random());
}

/** `wasm` gets the module's exports and pointers to copies of the arrays; `js` gets the arrays. */
function vectorCases(kernel, bytesEach, flopsEach, makeArrays, wasm, js) {
  return LENGTHS.map((n) => ({
    kernel,
    size: String(n),
    bytes: bytesEach * n,
    flops: flopsEach * n,
    prepare({ withModule = true } = {}) {
      const arrays = makeArrays(n);
      const core = withModule ? acquireCore() : undefined;
      const pointers = core && arrays.map((array) => core.floats(array));
      return {
        wasm: () => wasm(core.wasm, pointers, n),
        js: () => js(arrays, n),
        release: () => core?.release(),
      };
    },
  }));
}

function lossCases(loss) {
  return SHAPES.map(([rows, columns]) => ({
    kernel: `dense ${loss} loss`,
    size: `${rows} × ${columns}`,
    bytes: 8 * rows * columns,
    flops: 4 * rows * columns,
    prepare({ withModule = true } = {}) {
      const data = { rows, columns, values: draws(1, rows * columns) };
      const [targets, x, gradient] = [
        draws(2, rows).map(Math.sign),
        draws(3, columns),
        new Float64Array(columns),
      ];
      const loaded = withModule ? load({ x0: x, objective: meanLoss({ data, loss, targets }) }) : undefined;
      return {
        wasm: () => loaded.evaluate(),
        js: () => twins.meanLoss(gradient, loss, data.values, targets, x, rows, columns),
        release: () => loaded?.release(),
      };
    },
  }));
}

/** A problem in the module. `evaluate` finds the values and gradients at `point`, which begins as the start. */
export function load(problem) {
  const setup = { parameters: new Float64Array(0), seed: 0, entropyShift: 0, diagonal: undefined };
  const engine = new Engine(acquireCore(), modelOf(problem).layout, setup);
  const { point } = engine.problem.query;
  engine.view(point).x.set(problem.x0);
  return {
    engine,
    point: engine.view(point),
    evaluate: (isSampled = false) => engine.problem.evaluate(point, Order.Gradients, isSampled),
    release: () => engine.core.release(),
  };
}

export function kernelCases() {
  const some = (count) => (n) => Array.from({ length: count }, (_, k) => draws(k, n));
  return [
    ...vectorCases(
      "prox step",
      56,
      9,
      (n) => [...some(3)(n), draws(3, n, 0.1, 1), draws(4, n, 0, 0.5), draws(5, n, -1, 0), draws(6, n, 0, 1)],
      (wasm, [out, x, g, step, l1, lower, upper], n) => wasm.proxBox(out, x, g, step, l1, lower, upper, n),
      ([out, x, g, step, l1, lower, upper], n) => twins.proxBox(out, x, g, step, l1, lower, upper, n),
    ),
    ...vectorCases(
      "dual ball projection",
      48,
      6,
      (n) => [...some(3)(n), new Float64Array(n)],
      (wasm, [out, y, s, floor], n) => wasm.projectDual(out, y, s, 2, floor, 1, n),
      ([out, y, s, floor], n) => twins.projectDual(out, y, s, 2, floor, 1, n),
    ),
    ...vectorCases(
      "constraint extrapolation",
      24,
      3,
      some(3),
      (wasm, [s, F, previous], n) => wasm.extrapolate(s, F, previous, 0.9, n),
      ([s, F, previous], n) => twins.extrapolate(s, F, previous, 0.9, n),
    ),
    ...vectorCases(
      "gradient accumulation",
      24,
      2,
      some(2),
      (wasm, [out, x], n) => wasm.accumulate(out, 1e-3, x, n),
      ([out, x], n) => twins.accumulate(out, 1e-3, x, n),
    ),
    ...vectorCases(
      "weighted averaging",
      24,
      3,
      some(2),
      (wasm, [mean, x], n) => wasm.average(mean, 1e-3, x, n),
      ([mean, x], n) => twins.average(mean, 1e-3, x, n),
    ),
    ...lossCases("logistic"),
    ...lossCases("sigmoid"),
  ];
}
