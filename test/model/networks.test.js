import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, cvar, evaluate, meanLoss, minimize, startingWeights, sum } from "../../src/index.js";
import { modelOf } from "../../src/model/model.js";
import { startThreads } from "../../src/threads/index.js";
import { expectFirstOrder, gradientsOf, problemOf, refusal, toFlat, toSparse } from "./compare.js";
import { miniBatches } from "./inside.js";
import { countWeights, naiveScore } from "./naive-network.js";
import { dot, expectClose, mean, sigmoid, slopeAlong, softplus, times, uniform } from "./naive.js";

const someRows = (random, rows, columns) =>
  times(rows, () => times(columns, () => (random() < -0.3 ? 0 : random())));

// The sizes straddle the kernels' tiles: 2 and 8 units, 4 columns, and 8 and 128 rows.
const cases = fc.record({
  seed: fc.nat(1e6),
  rows: fc.constantFrom(1, 2, 7, 9, 64, 127, 128, 129, 261),
  columns: fc.integer({ min: 1, max: 10 }),
  hidden: fc.array(fc.constantFrom(1, 2, 3, 5, 8, 9, 17), { minLength: 1, maxLength: 3 }),
  activation: fc.constantFrom("tanh", "relu"),
  classes: fc.constantFrom(undefined, 2, 5),
  offset: fc.nat(3),
  store: fc.constantFrom(toFlat, toSparse),
});

test("values and slopes agree with a naive twin, for two losses that share a pass", () => {
  const property = fc.property(cases, ({ seed, rows, columns, store, ...network }) => {
    const random = uniform(seed);
    const { hidden, classes, offset } = network;
    const A = someRows(random, rows, columns);
    const targets = times(rows, () => Math.floor(((random() + 1) / 2) * (classes ?? 2)));
    const x0 = times(offset + countWeights([columns, ...hidden, classes ?? 1]) + 1, () => 0.7 * random());
    const data = store(A);
    const losses = [
      ["(z - y)^2", (z, y) => (z - y) ** 2],
      [`sigmoid(z * x[${x0.length - 1}])`, (z, _, x) => sigmoid(z * x.at(-1))],
    ];
    const problem = problemOf(
      x0,
      losses.map(([loss]) => meanLoss({ ...network, data, targets, loss })),
    );
    expect(modelOf(problem).layout.passes).toHaveLength(1);

    const { objective, constraintValues } = evaluate(problem);
    gradientsOf(problem).forEach((gradient, k) => {
      const twin = (x) =>
        mean(A.map((a, i) => losses[k][1](naiveScore(network, x, a, targets[i]), targets[i], x)));
      expectClose(k === 0 ? objective : constraintValues[0], twin(x0), 1e-12);
      // A short step keeps the differences off relu's kinks.
      const v = x0.map(random);
      expectClose(dot(v, gradient), slopeAlong(twin, x0, v, 1e-8), 1e-5 * Math.max(1, twin(x0)));
    });
  });
  fc.assert(property, { seed: 13, numRuns: 150 });
});

test("groups of rows, dense and sparse, share their weights, under cvar too", () => {
  const random = uniform(1);
  const [A, B] = [someRows(random, 140, 5), someRows(random, 30, 5)];
  const network = { hidden: [9, 2] };
  const x0 = times(countWeights([5, 9, 2, 1]) + 1, random);
  const threshold = x0.length - 1;
  const fit = (rows, x) => rows.map((a) => softplus(-naiveScore(network, x, a)));
  const [first, second] = [A, toSparse(B)].map((data) => ({ ...network, data, loss: "logistic" }));
  expectFirstOrder(
    problemOf(x0, [
      sum(meanLoss(first), meanLoss(second)),
      cvar({ ...second, level: 0.8, threshold, smoothing: 0.5 }),
    ]),
    [
      (x) => mean(fit(A, x)) + mean(fit(B, x)),
      (x) => x[threshold] + mean(fit(B, x).map((loss) => 0.5 * softplus((loss - x[threshold]) / 0.5))) / 0.2,
    ],
  );
});

test.each([5, 128, 150])(
  "mini-batches of %i rows are unbiased, and alike on dense and sparse rows",
  (batchSize) => {
    const random = uniform(2);
    const A = someRows(random, 200, 9);
    const targets = times(200, (i) => i % 3);
    const x0 = times(countWeights([9, 10, 3]), random);
    const term = { loss: "softmax", classes: 3, hidden: [10], targets };
    const [dense, sparse] = [A, toSparse(A)].map((data) =>
      miniBatches({ x0, objective: meanLoss({ ...term, data, batchSize }) }, Math.ceil(30_000 / batchSize)),
    );
    expectClose(dense.slice(0, 20).flat(), sparse.slice(0, 20).flat(), 1e-12);
    const { objective, gradient } = evaluate({ x0, objective: meanLoss({ ...term, data: A }) });
    expectClose(
      dense[0].map((_, j) => mean(dense.map((draw) => draw[j]))),
      [objective, ...gradient],
      0.02,
    );
  },
);

test("saturated units give finite values and slopes", () => {
  const objective = meanLoss({ data: [[1e6], [-1e6]], loss: "z^2", hidden: [1] });
  const { objective: value, gradient } = evaluate({ x0: [1, 0, 3, 0], objective });
  expectClose([value, ...gradient], [9, 0, 0, 6, 0], 1e-15);
});

test("other layers or activations take other passes; none has a Hessian, and relu is a kink", () => {
  const data = [[1, 2]];
  const model = (...networks) =>
    modelOf(
      problemOf(
        times(20, () => 1),
        networks.map((network) => meanLoss({ data, loss: "z^2", ...network })),
      ),
    );
  const mixed = model({}, { hidden: [2] }, { hidden: [3] }, { hidden: [2], activation: "relu" });
  expect([mixed.layout.passes.length, mixed.layout.isSmooth]).toEqual([4, false]);
  const smooth = model({ hidden: [2] });
  expect([smooth.hessian, smooth.layout.isSmooth]).toEqual([undefined, true]);
});

test("a network learns exclusive or, which no linear score can", () => {
  const data = [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ];
  const targets = [0, 1, 1, 0];
  const objective = meanLoss({ data, targets, loss: "squared", hidden: [4] });
  const { status, x } = minimize({ x0: startingWeights(objective), objective });
  expect(status).toBe("solved");
  expectClose(
    data.map((row) => naiveScore(objective, x, row)),
    targets,
    1e-4,
  );
});

test("threads give the one-thread iterates", async () => {
  const A = someRows(uniform(3), 3000, 6);
  const term = (data) =>
    meanLoss({ data, targets: A.map(([a, b]) => a * b), loss: "squared", hidden: [9, 4] });
  const problem = { x0: startingWeights(term(A)), objective: sum(term(A), term(toSparse(A))) };
  const threads = await startThreads(2);
  const [shared, alone] = [threads, undefined].map((threads) =>
    minimize(problem, { threads, maxIterations: 5 }),
  );
  threads.stop();
  expect(shared.threads).toBe(2);
  expectClose(shared.x, alone.x, 1e-8);
});

test("starting weights are seeded, fill Glorot's or He's range, and have biases of 0", () => {
  const term = meanLoss({ data: [times(50, () => 1)], loss: "softmax", classes: 10, hidden: [100] });
  const largest = (weights) => Math.max(...weights.map(Math.abs));
  for (const [activation, fan] of [
    ["tanh", 150],
    ["relu", 50],
  ]) {
    const x = startingWeights({ ...term, activation });
    expect(x).toHaveLength(6110);
    expectClose(
      [x.slice(0, 5000), x.slice(5100, 6100)].map(largest),
      [Math.sqrt(6 / fan), Math.sqrt(6 / 110)],
      0.002,
    );
    expect(largest([...x.slice(5000, 5100), ...x.slice(6100)])).toBe(0);
  }
  expect(startingWeights(term, { seed: 0 })).toEqual(startingWeights(term));
  expect(startingWeights(term, { seed: 1 })).not.toEqual(startingWeights(term));
});

test.each([
  [{ hidden: 16 }, ".hidden", /such as \[16, 8\], but got 16/],
  [{ hidden: [] }, ".hidden", /at least one layer/],
  [{ hidden: [4, 0] }, ".hidden[1]", /whole number from 1/],
  [{ hidden: [1e6, 1e6] }, ".hidden", /the most is/],
  [{ hidden: [2], activation: "gelu" }, ".activation", /"tanh", "relu", but got "gelu"/],
  [{ activation: "relu" }, ".activation", /only with hidden layers/],
])("%j is refused", (fields, field, reason) => {
  const objective = meanLoss({ data: [[1, 2]], loss: "squared", ...fields });
  const errors = [
    refusal(() => compile({ x0: [0, 0], objective })),
    refusal(() => startingWeights(objective)),
  ];
  expect(errors.map((error) => error.field)).toEqual([`objective${field}`, `term${field}`]);
  for (const error of errors) expect(error.message).toMatch(reason);
});

test("too short a start, and starting weights for anything but a network, are refused", () => {
  const plain = meanLoss({ data: [[1, 2]], loss: "squared" });
  const short = { x0: [0, 0], objective: { ...plain, hidden: [3] } };
  expect(refusal(() => compile(short)).message).toMatch("it covers 13 variables");
  expect(refusal(() => startingWeights(plain)).field).toBe("term.hidden");
  expect(refusal(() => startingWeights(sum(plain))).field).toBe("term.kind");
});
