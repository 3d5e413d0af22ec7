import { expect, test } from "vitest";
import { compile, cvar, evaluate, meanLoss, minimize, minimizeAsync } from "../../src/index.js";
import { modelOf } from "../../src/model/model.js";
import { pack } from "../../src/worker/pack.js";
import { expectFirstOrder, problemOf, refusal, toSparse } from "./compare.js";
import { countWeights, naiveScore } from "./naive-network.js";
import { dot, expectClose, gradientOf, mean, sigmoid, softplus, times, uniform } from "./naive.js";

const random = uniform(4);
const A = times(40, () => times(3, random));
const line = A.map((a) => dot(a, [1, -2, 0.5]));
const BRIEF = { maxEvaluations: 3000 };

/** The rows of A in batches of 10, dense and sparse in turn. */
function batchesOf(targets, perRow = {}) {
  return times(4, (k) => {
    const part = (values) => values.slice(10 * k, 10 * k + 10);
    const named = Object.entries(perRow).map(([name, values]) => [name, part(values)]);
    return {
      data: k % 2 ? toSparse(part(A)) : part(A),
      targets: part(targets),
      perRow: Object.fromEntries(named),
    };
  });
}

const fit = (batches, fields, stream) => ({
  x0: [0, 0, 0],
  objective: meanLoss({ data: { columns: 3, batches, ...stream }, loss: "squared", ...fields }),
});

/** A function that opens the batches, and counts how often they are opened and closed. */
function counted(batches, isAsync) {
  const counts = { opened: 0, closed: 0 };
  function* open() {
    counts.opened++;
    try {
      yield* batches;
    } finally {
      counts.closed++;
    }
  }
  async function* openAsync() {
    yield* open();
  }
  return [isAsync ? openAsync : open, counts];
}

test("each sample is the next batch's value and gradient, and the end starts another epoch", () => {
  const network = { hidden: [9], classes: 3 };
  const labels = times(40, (i) => i % 3);
  const x0 = times(countWeights([3, 9, 3]), random);
  const objective = meanLoss({
    ...network,
    data: { columns: 3, batches: batchesOf(labels) },
    loss: "softmax",
  });
  const [{ oracle }] = modelOf({ x0, objective }).callbacks.oracles;
  for (const first of [0, 10, 20, 30, 0, 10]) {
    const twin = (x) => mean(times(10, (r) => -naiveScore(network, x, A[first + r], labels[first + r])));
    const gradient = new Float64Array(x0.length);
    expectClose(oracle.sample(Float64Array.from(x0), gradient), twin(x0), 1e-12);
    expectClose(gradient, gradientOf(twin, x0), 1e-8);
  }
});

test("every term on a stream reads all of it, with labels, per-row values and cvar as for a matrix", () => {
  const [labels, cost] = [line.map((y) => Number(y > 0)), A.map(random)];
  const data = { columns: 3, perRow: ["cost"], batches: batchesOf(labels, { cost }) };
  const logistic = (x) => A.map((a, i) => softplus((1 - 2 * labels[i]) * dot(a, x)));
  expectFirstOrder(
    problemOf(times(4, random), [
      meanLoss({ data, loss: "logistic" }),
      meanLoss({ data, loss: "cost * sigmoid(z) + y", offset: 1 }),
      meanLoss({ data, loss: "sigmoid", targets: -1 }),
      cvar({ data, loss: "logistic", level: 0.5, threshold: 3, smoothing: 1 }),
    ]),
    [
      (x) => mean(logistic(x)),
      (x) => mean(A.map((a, i) => cost[i] * sigmoid(dot(a, x, 1)) + labels[i])),
      (x) => mean(A.map((a) => sigmoid(dot(a, x)))),
      (x) => x[3] + 2 * mean(logistic(x).map((loss) => softplus(loss - x[3]))),
    ],
  );
});

test("the rows of a short batch count no more than the others", () => {
  const batches = [{ data: times(9, () => [0]) }, { data: [[10]] }];
  const objective = meanLoss({ data: { columns: 1, batches }, loss: "z" });
  expectClose(evaluate({ x0: [1], objective }).objective, 1, 0.02);
});

test("each solve of a compiled problem has its own parameters, and starts the stream again", () => {
  const problem = compile({ ...fit(batchesOf(line), { loss: "(z - gain * y)^2" }), parameters: { gain: 1 } });
  const [first, doubled, again] = [1, 2, 1].map(
    (gain) => minimize(problem, { parameters: { gain }, maxEvaluations: 10_001 }).x,
  );
  expectClose(first, [1, -2, 0.5], 0.05);
  expectClose(doubled, [2, -4, 1], 0.05);
  expect(again).toEqual(first);
});

test("an async stream gives the sync one's iterates, and both are closed", async () => {
  const [[open, counts], [openAsync, asyncCounts]] = [false, true].map((is) => counted(batchesOf(line), is));
  const { x } = minimize(fit(open), BRIEF);
  expect((await minimizeAsync(fit(openAsync), BRIEF)).x).toEqual(x);
  expect(counts.opened).toBeGreaterThan(1);
  expect(counts.closed).toBe(counts.opened);
  await expect.poll(() => asyncCounts).toEqual(counts);
});

test("minimize refuses an async stream, and closes it", async () => {
  const [open, counts] = counted(batchesOf(line), true);
  expect(refusal(() => minimize(fit(open))).message).toMatch(
    /^objective\.data\.batches: .*only minimizeAsync/,
  );
  await expect.poll(() => counts).toEqual({ opened: 1, closed: 1 });
});

test("a solve that is cancelled while it waits opens no further epoch", async () => {
  const controller = new AbortController();
  let [opened, finish] = [0, undefined];
  async function* open() {
    opened++;
    yield* batchesOf(line);
    await new Promise((resolve) => ((finish = resolve), controller.abort()));
  }
  expect((await minimizeAsync(fit(open), { signal: controller.signal })).status).toBe("cancelled");
  finish();
  await new Promise(setImmediate);
  expect(opened).toBe(1);
});

test("an endless generator stays open for the next solve, and a stream's own error passes through", () => {
  const endless = (function* () {
    for (;;) yield* batchesOf(line);
  })();
  minimize(fit(endless), BRIEF);
  expect(endless.next().done).toBe(false);
  const broken = new Error("disk");
  const [open, counts] = counted({
    [Symbol.iterator]: () => ({
      next: () => {
        throw broken;
      },
    }),
  });
  expect(() => minimize(fit(open))).toThrow(broken);
  expect(counts).toEqual({ opened: 1, closed: 1 });
});

test("a kink in a streamed term counts", () => {
  const isSmooth = (loss) => modelOf(fit([], { loss })).layout.isSmooth;
  expect(["squared", "hinge"].map(isSmooth)).toEqual([true, false]);
});

const good = { data: [[1, 2, 3]], targets: [1] };

test.each([
  [fit([]), ".data.batches", /has no batches/],
  [fit([good].values()), ".data.batches", /did not start again/],
  [fit(7), ".data.batches", /an iterable of batches.*but got 7/],
  [fit(async () => [good]), ".data.batches", /the function to return an iterable/],
  [fit([], { data: [good].values() }), ".data", /\{ columns, batches \}/],
  [fit([good], {}, { columns: undefined }), ".data.columns", /whole number/],
  [fit([good], { batchSize: 8 }), ".batchSize", /size that they come in/],
  [fit([good], { weights: [1] }), ".weights", /perRow/],
  [fit([good], { targets: [1] }), ".targets", /one number for all rows/],
  [fit([good], { loss: "cost * z" }), ".loss", /"cost" is unknown/],
  [fit([good, [[1, 2, 3]]]), ".data.batches[1]", /an object/],
  [fit([good, { ...good, weights: [2] }]), ".data.batches[1].weights", /perRow/],
  [fit([good, { ...good, data: [[1, 2]] }]), ".data.batches[1].data", /3 columns.*but got 2/],
  [
    fit([{ ...good, data: { rows: 1, columns: 3, values: Float64Array.of(1, NaN, 3) } }]),
    ".data.batches[0].data",
    /column 1/,
  ],
  [fit([{ data: good.data }]), ".data.batches[0].targets", /array of length 1/],
  [fit([{ ...good, targets: [2] }], { loss: "logistic" }), ".data.batches[0].targets[0]", /a label/],
  [
    fit([{ ...good, perRow: {} }], { loss: "c * z" }, { perRow: ["c"] }),
    ".data.batches[0].perRow.c",
    /length 1/,
  ],
])("bad stream %# is refused", (problem, field, reason) => {
  const error = refusal(() => minimize(problem));
  expect(error.field).toBe(`objective${field}`);
  expect(error.message).toMatch(reason);
});

test("a generator is not sent to a worker", () => {
  expect(refusal(() => pack(fit([good].values()), {})).message).toMatch(/batches: .*use minimizeAsync/);
});
