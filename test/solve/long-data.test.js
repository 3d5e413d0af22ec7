// Data with far more rows than variables starts on a sample, and is then read in place.
import { afterAll, describe, expect, test } from "vitest";
import {
  evaluate,
  linear,
  meanLoss,
  minimize,
  minimizeAsync,
  quadratic,
  squaredL2,
  sum,
} from "../../src/index.js";
import { seeded } from "../../src/model/host/random.js";
import { startThreads } from "../../src/threads/index.js";
import { toSparse } from "../model/compare.js";
import { dot, gap, range } from "../vectors.js";

const threads = await startThreads(2);
afterAll(() => threads.stop());

/** Uncentred, correlated columns of unlike sizes, and targets that `truth` fits exactly. */
function regression(rows, columns, values = new Float64Array(rows * columns)) {
  const random = seeded(rows + columns);
  const truth = range(columns, (j) => (j % 2 ? -1 : 1) / 3 ** (j % 4));
  const targets = new Float64Array(rows).map((_, i) => {
    const common = random();
    for (let j = 0; j < columns; j++) values[i * columns + j] = 3 ** (j % 4) * (2 + common + random());
    return dot(truth, values.subarray(i * columns));
  });
  return { data: { rows, columns, values }, targets, truth, x0: truth.map(() => 0) };
}

const leastSquares = ({ data, targets, x0 }) => ({
  x0,
  objective: meanLoss({ data, targets, loss: "squared" }),
});

/** The gradient of the mean squared error, by plain loops over all rows. */
function gradientOf({ data: { rows, columns, values }, targets }, x) {
  const gradient = range(columns, () => 0);
  for (let i = 0; i < rows; i++) {
    const error = dot(x, values.subarray(i * columns)) - targets[i];
    for (let j = 0; j < columns; j++) gradient[j] += (2 * error * values[i * columns + j]) / rows;
  }
  return gradient;
}

describe.each([
  [14_001, 5],
  [19_333, 27],
])("%i rows of %i columns", (rows, columns) => {
  test.each([Float64Array, Float32Array])("the answer is that of all rows, in few passes", (Values) => {
    const given = regression(rows, columns, new Values(rows * columns));
    given.targets = given.targets.map((y, i) => y + Math.sin(i * i));
    const { status, x, passes, evaluations } = minimize(leastSquares(given));
    expect(status).toBe("solved");
    expect(Math.max(...gradientOf(given, x).map(Math.abs))).toBeLessThan(1e-6);
    expect(passes).toBeGreaterThan(evaluations);
    expect(evaluations).toBeLessThan(15);
  });

  test("one row that the sample lacks may decide the answer", () => {
    const given = regression(rows, columns);
    const { values } = given.data;
    for (let i = 0; i < rows; i++) values[i * columns] = 0;
    values.fill(0, (rows - 1) * columns)[(rows - 1) * columns] = 100;
    given.targets = given.targets.map((_, i) =>
      i < rows - 1 ? dot(given.truth, values.subarray(i * columns)) : 700,
    );
    const { status, x } = minimize(leastSquares(given));
    expect(status).toBe("solved");
    expect(gap(x, [7, ...given.truth.slice(1)])).toBeLessThan(1e-4);
  });

  test.each([0, 1, rows - 1])("a NaN in row %i is named", (row) => {
    const given = regression(rows, columns);
    given.data.values[row * columns + 2] = NaN;
    expect(() => minimize(leastSquares(given))).toThrow(`at row ${row}, column 2, but got NaN`);
  });

  test("a matrix in the threads' memory outlasts other solves, and stop", async () => {
    const own = await startThreads(2);
    const [first, second] = [own.matrix(rows, columns), own.matrix(rows + 1, columns)];
    expect(first.values.buffer).toBeInstanceOf(SharedArrayBuffer);
    const given = [first, second].map((matrix) => regression(matrix.rows, columns, matrix.values));
    const copy = first.values.slice();
    for (const each of [regression(40_000, columns), ...given, ...given])
      expect(gap(minimize(leastSquares(each), { threads: own }).x, each.truth)).toBeLessThan(1e-4);
    expect(own.matrix(1000, columns).values.every((value) => value === 0)).toBe(true);
    own.stop();
    expect(copy.every((value, p) => value === first.values[p])).toBe(true);
    expect(gap(minimize(leastSquares(given[0]), { threads: own }).x, given[0].truth)).toBeLessThan(1e-4);
  });
});

test.each([
  ["classes", { classes: 3, loss: "softmax", targets: range(700, (i) => i % 3) }, 90],
  ["a network", { hidden: [2], loss: "squared", targets: 1 }, 65],
  ["mini-batches", { loss: "logistic", batchSize: 50 }, 30],
])("a matrix in the threads' memory serves %s as any other does", (_, term, n) => {
  const { data } = regression(700, 30, threads.matrix(700, 30).values);
  const solve = (values) =>
    minimize(
      { x0: range(n, (j) => Math.sin(j) / 100), objective: meanLoss({ ...term, data: { ...data, values } }) },
      { threads, maxIterations: 0 },
    );
  const [stored, plain] = [solve(data.values), solve(data.values.slice())];
  expect(
    gap([stored.objective, stored.kkt.stationarity], [plain.objective, plain.kkt.stationarity]),
  ).toBeLessThan(1e-10);
});

test("a matrix's size is checked", () => {
  expect(() => threads.matrix(0, 3)).toThrow("rows: expected a whole number from 1");
  expect(() => threads.matrix(2 ** 20, 2 ** 20)).toThrow("columns: expected a whole number from 1 to 2047");
});

test("sparse rows are sampled too", () => {
  const given = regression(14_001, 5);
  const rows = range(14_001, (i) => range(5, (j) => ((i + j) % 3 ? given.data.values[5 * i + j] : 0)));
  const targets = rows.map((row) => dot(row, given.truth));
  const { x, passes, evaluations } = minimize(leastSquares({ ...given, data: toSparse(rows), targets }));
  expect(gap(x, given.truth)).toBeLessThan(1e-5);
  expect(passes).toBeGreaterThan(evaluations);
});

test("the caller of minimizeAsync may reuse its array at once", async () => {
  const given = regression(19_333, 27);
  const expected = minimize(leastSquares(given));
  const solving = minimizeAsync(leastSquares(given), { onIteration: async () => undefined });
  given.data.values.fill(1);
  expect((await solving).x).toEqual(expected.x);
});

test.each([{ maxIterations: 0 }, { maxPasses: 2 }, { timeLimitMs: 1e-6 }])(
  "at the limit %o the values are those of all rows",
  (limit) => {
    const problem = leastSquares(regression(14_001, 5));
    const { x, objective } = minimize(problem, limit);
    expect(objective).toBeCloseTo(evaluate(problem, x).objective, 10);
    if (limit.maxIterations === 0) expect([...x]).toEqual(problem.x0);
  },
);

test.each([
  ["one score", { loss: "logistic" }, 60, 1],
  ["three classes", { loss: "softmax", classes: 3 }, 20, 3],
])("with %s, raw and correlated columns take few evaluations", (_, term, columns, scores) => {
  const { data, targets } = regression(1500, columns);
  const labels = targets.map((y, i) => Math.abs(Math.round(y + 2 * Math.sin(i * i))) % Math.max(scores, 2));
  const { status, evaluations } = minimize({
    x0: range(scores * columns, () => 0),
    objective: sum(meanLoss({ ...term, data, targets: labels }), squaredL2(1e-5)),
  });
  expect(status).toBe("solved");
  expect(evaluations).toBeLessThan(50);
});

test.each([801, 802])("threads share a quadratic form of order %i", (n) => {
  // Q = I + u uᵀ, and the linear term puts the minimum at 1.
  const u = range(n, (j) => Math.sin(j) / 20);
  const Q = {
    rows: n,
    columns: n,
    values: new Float64Array(n * n).map(
      (_, p) => u[p % n] * u[Math.floor(p / n)] + Number(p % (n + 1) === 0),
    ),
  };
  const total = u.reduce((a, b) => a + b);
  const objective = sum(quadratic(Q), linear(u.map((each) => -1 - each * total)));
  const { x } = minimize({ x0: u, objective }, { threads });
  expect(
    gap(
      x,
      range(n, () => 1),
    ),
  ).toBeLessThan(1e-5);
});

test("a start that was chosen with care is not traded for a sample's answer", () => {
  const given = regression(14_001, 5);
  const { passes, evaluations } = minimize(leastSquares({ ...given, x0: given.truth }));
  expect(passes).toBeLessThanOrEqual(evaluations + 2);
  expect(Number.isInteger(passes)).toBe(true);
});

test("a column of zeros costs no probes", () => {
  const given = regression(500, 5);
  for (let i = 0; i < 500; i++) given.data.values[5 * i] = 0;
  const { status, evaluations } = minimize(leastSquares(given));
  expect(status).toBe("solved");
  expect(evaluations).toBeLessThan(15);
});
