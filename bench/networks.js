// Rows a second through a network and back, beside plain JavaScript and TensorFlow.js: node bench/networks.js
// Each draws mini-batches at random, and finds their softmax loss and its gradient, in a process of its own.
// TensorFlow.js works in single precision, and the others in double.
import { meanLoss, startingWeights } from "conex";
import { seeded, times } from "../examples/data/random.js";
import { bestOf, importBundled, inOwnProcess, printTable } from "./support/harness.js";
import { plainNetwork } from "./support/plain-network.js";

const ROWS = 5000;
const CASES = [
  { columns: 57, hidden: 16, classes: 2, batchSize: 128 },
  { columns: 57, hidden: 16, classes: 2, batchSize: 32 },
  { columns: 16, hidden: 32, classes: 26, batchSize: 128 },
  { columns: 784, hidden: 64, classes: 10, batchSize: 128 },
  { columns: 123, filled: 14, hidden: 16, classes: 2, batchSize: 128 },
  { columns: 2000, filled: 40, hidden: 32, classes: 5, batchSize: 128 },
];

/** The same made-up rows in each rival's form. A sparse row has one entry in each of `filled` runs of columns. */
function makeData({ columns, filled = columns, classes }) {
  const { uniform, normal } = seeded(1);
  const run = Math.floor(columns / filled);
  const rows = times(ROWS, () => ({
    indices: Int32Array.from(times(filled, (k) => k * run + Math.floor(run * uniform()))),
    values: Float64Array.from(times(filled, normal)),
  }));
  const dense = { rows: ROWS, columns, values: new Float64Array(ROWS * columns) };
  rows.forEach(({ indices, values }, i) =>
    indices.forEach((j, k) => (dense.values[i * columns + j] = values[k])),
  );
  const all = (key) => rows.flatMap((row) => [...row[key]]);
  const matrix =
    filled === columns
      ? dense
      : {
          ...dense,
          rowStarts: times(ROWS + 1, (i) => i * filled),
          indices: all("indices"),
          values: all("values"),
        };
  return { rows, columns, dense, matrix, labels: times(ROWS, () => Math.floor(classes * uniform())) };
}

/** Each returns a function that takes one mini-batch. */
const RIVALS = {
  async conex(_, term, x) {
    const { load } = await importBundled(new URL("kernel-cases.js", import.meta.url));
    const { evaluate } = load({ x0: x, objective: term });
    return () => evaluate(true);
  },
  JavaScript(data, { hidden, classes, batchSize }, x, random) {
    const sample = plainNetwork(data, hidden[0], classes);
    const gradient = new Float64Array(x.length);
    return () => sample(x, gradient.fill(0), batchSize, random);
  },
  async "TensorFlow.js"(data, { hidden, classes, batchSize }, x, random) {
    const { tensorflowNetwork } = await import("./support/tensorflow-network.js");
    const sample = await tensorflowNetwork(data, hidden[0], classes, x);
    return () => sample(batchSize, random);
  },
};

async function rowsPerSecond(rival, shape) {
  const { hidden, classes, batchSize } = shape;
  const data = makeData(shape);
  const term = meanLoss({
    data: data.matrix,
    targets: data.labels,
    loss: "softmax",
    hidden: [hidden],
    classes,
    batchSize,
  });
  const step = await RIVALS[rival](data, term, startingWeights(term), seeded(2).uniform);
  // The warm-up also finds how many steps to time together.
  let steps = 0;
  for (const end = performance.now() + 200; performance.now() < end; steps++) step();
  return (1000 * steps * batchSize) / bestOf(5, () => times(steps, step));
}

const [rival, number] = process.argv.slice(2);
if (rival) console.log(JSON.stringify(await rowsPerSecond(rival, CASES[number])));
else {
  const names = Object.keys(RIVALS);
  printTable(
    [
      "Rows",
      "Layers",
      "Batch",
      ...names.map((name) => `${name}, rows/s`),
      ...names.slice(1).map((name) => `Over ${name}`),
    ],
    CASES.map(({ columns, filled, hidden, classes, batchSize }, k) => {
      const rates = names.map((name) => inOwnProcess(import.meta.url, name, k));
      const shape = [
        filled ? `sparse, ${filled} entries` : "dense",
        `${columns}-${hidden}-${classes}`,
        batchSize,
      ];
      return [...shape, ...rates, ...rates.slice(1).map((rate) => rates[0] / rate)];
    }),
  );
}
