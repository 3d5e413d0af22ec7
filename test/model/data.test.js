import { describe, expect, test } from "vitest";
import { cvar, evaluate, meanLoss, minimize, scale, sum } from "../../src/index.js";
import { modelOf } from "../../src/model/model.js";
import { expectFirstOrder, expectTwins, problemOf, toFlat, toSparse } from "./compare.js";
import { gap, plus, range } from "../vectors.js";
import { hessianTimes, miniBatches } from "./inside.js";
import { dot, expectClose, mean, sigmoid, softplus, times, total, uniform } from "./naive.js";

const FORMATS = [
  ["rows", (rows) => rows],
  ["a flat array", toFlat],
  ["CSR", toSparse],
];
const huber = (r, width) => (Math.abs(r) <= width ? (r * r) / 2 : width * (Math.abs(r) - width / 2));
const REGRESSION = {
  squared: (z, y) => (z - y) ** 2,
  huber: (z, y) => huber(z - y, 0.4),
  cauchy: (z, y) => Math.log(1 + ((z - y) / 0.4) ** 2),
};
const CLASSIFICATION = {
  logistic: (z, y) => Math.log(1 + Math.exp(-y * z)),
  sigmoid: (z, y) => 1 / (1 + Math.exp(y * z)),
  hinge: (z, y) => Math.max(0, 1 - y * z),
};

function sample(count, width) {
  const random = uniform(count);
  const rows = times(count, () => times(width, () => (random() > -0.5 ? 2 * random() : 0)));
  return { random, rows, targets: times(count, random), weights: times(count, () => 1 + random()) };
}

const weighted = (values, weights) => dot(weights, values) / total(weights);

describe.each(FORMATS)("on %s", (_, format) => {
  test.each([1, 2, 127, 128, 129, 257])("every built-in loss matches its twin on %i rows", (count) => {
    const { random, rows, targets, weights } = sample(count, 3);
    const data = format(rows);
    const bits = targets.map((y) => Number(y > 0));
    const twin = (loss, y) => (x) =>
      weighted(
        rows.map((row, i) => loss(dot(row, x, 2), y(i))),
        weights,
      );
    const shared = { data, weights, offset: 2 };
    const terms = [
      ...Object.keys(REGRESSION).map((loss) => meanLoss({ ...shared, loss, targets, width: 0.4 })),
      ...Object.keys(CLASSIFICATION).map((loss) => meanLoss({ ...shared, loss, targets: bits })),
      meanLoss({ ...shared, loss: "squared", targets: bits }),
    ];
    expectTwins(problemOf(times(6, random), terms), [
      ...Object.values(REGRESSION).map((loss) => twin(loss, (i) => targets[i])),
      ...Object.values(CLASSIFICATION).map((loss) => twin(loss, (i) => 2 * bits[i] - 1)),
      twin(REGRESSION.squared, (i) => bits[i]),
    ]);
  });

  test.each([
    [1, 2],
    [127, 3],
    [129, 4],
    [259, 7],
  ])("softmax matches its twin on %i rows and %i classes", (count, classes) => {
    const { random, rows, weights } = sample(count, 3);
    const targets = times(count, (i) => (5 * i) % classes);
    const chances = (x) =>
      rows.map((row, i) => {
        const odds = times(classes, (k) => Math.exp(dot(row, x, 1 + 3 * k)));
        return odds[targets[i]] / total(odds);
      });
    const shared = { data: format(rows), classes, targets, offset: 1 };
    const terms = [
      meanLoss({ ...shared, loss: "softmax" }),
      meanLoss({ ...shared, loss: "x[0] * exp(z)", weights }),
    ];
    expectFirstOrder(problemOf(times(1 + 3 * classes, random), terms), [
      (x) => -mean(chances(x).map(Math.log)),
      (x) => x[0] * weighted(chances(x), weights),
    ]);
  });

  test.each([0, 0.2])("CVaR with smoothing %d matches its twin", (smoothing) => {
    const { random, rows, targets, weights } = sample(131, 3);
    const hinge = (t) => (smoothing > 0 ? smoothing * softplus(t / smoothing) : Math.max(t, 0));
    const twin = (x) =>
      x[3] +
      weighted(
        rows.map((row, i) => hinge((dot(row, x) - targets[i]) ** 2 - x[3])),
        weights,
      ) /
        0.25;
    const term = cvar({
      data: format(rows),
      loss: "squared",
      targets,
      weights,
      level: 0.75,
      threshold: 3,
      smoothing,
    });
    expectTwins(problemOf([...times(3, random), 0.5], [term, scale(-2, term)]), [twin, (x) => -2 * twin(x)]);
  });

  test.each([1, 7, 200])(
    "mini-batches of %i are unbiased, with the variance of independent rows",
    (batchSize) => {
      const { random, rows, targets, weights } = sample(131, 3);
      const x0 = times(3, random);
      const problem = {
        x0,
        objective: meanLoss({ data: format(rows), loss: "squared", targets, weights, batchSize }),
      };
      const byRow = rows.map((row, i) => {
        const [r, w] = [dot(row, x0) - targets[i], weights[i] / mean(weights)];
        return [w * r * r, ...row.map((a) => 2 * w * r * a)];
      });
      const draws = miniBatches(problem, 4000);
      for (let k = 0; k < 4; k++) {
        const truth = mean(byRow.map((row) => row[k]));
        const spread = (all) => mean(all.map((row) => (row[k] - truth) ** 2));
        const variance = spread(byRow) / batchSize;
        expect(Math.abs(mean(draws.map((draw) => draw[k])) - truth)).toBeLessThan(
          4 * Math.sqrt(variance / 4000),
        );
        expectClose(spread(draws) / variance, 1, 0.25);
      }
      expectClose(evaluate(problem).objective, mean(byRow.map(([value]) => value)), 1e-12);
    },
  );
});

test("Huber's loss has curvature 1 where z = y", () => {
  const problem = { x0: [2], objective: meanLoss({ data: [[1]], targets: 2, loss: "huber" }) };
  expect([...hessianTimes(problem, [1], [1])]).toEqual([1]);
});

test("scores of ±1000 neither overflow nor give NaN", () => {
  const data = [[1], [-1]];
  const terms = ["logistic", "sigmoid", "tanh(z)"].map((loss) => meanLoss({ data, loss }));
  terms.push(meanLoss({ data, loss: "softmax", classes: 2, targets: 0 }));
  expectFirstOrder(problemOf([1000, 0], terms.slice(1, 3)), [() => 0.5, () => 0]);
  const { objective, gradient, constraintValues, jacobian } = evaluate(
    problemOf([1000, 0], [terms[0], terms[3]]),
  );
  expectClose(
    [objective, ...gradient, ...constraintValues, ...jacobian.values],
    [500, 0.5, 0, 500, 0.5, -0.5],
    1e-15,
  );
});

test("the least CVaR over its threshold is the mean of the worst rows", () => {
  const data = times(10, (i) => [i + 1]);
  const result = minimize({
    x0: { w: 1, t: 0 },
    bounds: { lower: { w: 1 }, upper: { w: 1 } },
    objective: cvar({ data, loss: "z", level: 0.75, threshold: "t" }),
  });
  expectClose([result.objective, result.variables.t], [(10 + 9 + 8 / 2) / 2.5, 8], 1e-4);
});

test("unsorted and repeated CSR entries add up, and Float32 data is read as it is", () => {
  const unsorted = {
    rows: 3,
    columns: 3,
    rowStarts: [0, 3, 3, 5],
    indices: [2, 0, 2, 1, 0],
    values: [1, 2, 3, 4, 5],
  };
  const rows = [
    [2, 0, 4],
    [0, 0, 0],
    [5, 4, 0],
  ];
  const single = { rows: 3, columns: 3, values: Float32Array.from(rows.flat()) };
  const twin = (x) => mean(rows.map((row) => sigmoid(-dot(row, x))));
  const terms = [unsorted, single].map((data) => meanLoss({ data, loss: "sigmoid" }));
  expectTwins(problemOf([0.1, -0.2, 0.3], terms), [twin, twin]);
});

test("terms on one matrix share one pass, and other slices share its copy", () => {
  const { random, rows, targets } = sample(9, 2);
  const data = toFlat(rows);
  const terms = [
    meanLoss({ data, loss: "squared", targets }),
    meanLoss({ data: { ...data }, loss: "logistic" }),
    meanLoss({ data, loss: "z^3", offset: 1 }),
  ];
  const problem = problemOf(times(3, random), terms);
  const { passes } = modelOf(problem).layout;
  expect(passes.map(({ losses }) => losses)).toEqual([2, 1]);
  expect(passes[0].matrix).toBe(passes[1].matrix);
  expectTwins(problem, [
    (x) => mean(rows.map((row, i) => (dot(row, x) - targets[i]) ** 2)),
    (x) => mean(rows.map((row) => softplus(-dot(row, x)))),
    (x) => mean(rows.map((row) => dot(row, x, 1) ** 3)),
  ]);
});

test("any number of losses on one matrix may each name a variable of their own", () => {
  const { random, rows, targets } = sample(5, 1);
  const terms = times(70, (k) => meanLoss({ data: rows, targets, loss: `sin(z * x[${k + 1}] - y)` }));
  const twin = (x) =>
    total(times(70, (k) => mean(rows.map(([a], i) => Math.sin(a * x[0] * x[k + 1] - targets[i])))));
  expectTwins(problemOf(times(71, random), [sum(terms)]), [twin]);
});

test.each([33, 64, 65, 300])("a loss may name %i variables", (count) => {
  // The cosines are orthogonal on these angles, so the least squares are the series' own coefficients.
  const t = range(512, (i) => (Math.PI * (i + 0.5)) / 512);
  const truth = range(count + 1, (k) => 1 / (1 + k));
  const { status, x } = minimize({
    x0: truth.map(() => 0),
    objective: meanLoss({
      data: t.map(() => [1]),
      targets: t.map((angle) => truth.reduce((sum, c, k) => sum + c * Math.cos(k * angle), 0)),
      perRow: { t },
      loss: `(z + ${range(count, (k) => `x[${k + 1}] * cos(${k + 1} * t)`).join(" + ")} - y)^2`,
    }),
  });
  expect(status).toBe("solved");
  expect(gap(x, truth)).toBeLessThan(1e-5);
});

describe.each(FORMATS)("the Hessian of several classes, on %s", (_, format) => {
  const random = uniform(11);
  const rows = range(150, () => range(5, random));
  const shared = { data: format(rows), classes: 3, targets: range(150, (i) => i % 3), offset: 1 };
  const terms = [
    meanLoss({ ...shared, loss: "softmax" }),
    meanLoss({ ...shared, loss: "1 - exp(z)" }),
    cvar({ ...shared, loss: "softmax", level: 0.7, threshold: 0, smoothing: 0.3 }),
  ];
  const [x, v] = [range(16, random), range(16, random)];

  test("matches differences of the gradient", () => {
    const y = [1, -2, 0.5];
    const lagrangian = problemOf(x, [sum(...terms.map((term, i) => scale(y[i], term)))]);
    const [ahead, behind] = [1e-5, -1e-5].map((h) => evaluate(lagrangian, plus(x, h, v)).gradient);
    expectClose(
      hessianTimes(problemOf(x, terms), y, v),
      range(16, (j) => (ahead[j] - behind[j]) / 2e-5),
      1e-8,
    );
  });

  test("curves up as a metric, where it truly curves down", () => {
    const curvature = (isMetric) =>
      dot(v, hessianTimes(problemOf(x, terms.slice(0, 2)), [-1, 0], v, isMetric));
    expect(curvature(false)).toBeLessThan(0);
    expectClose([curvature(true)], [-curvature(false)], 1e-12);
  });
});

test.each([0, 1e-9, 0.3, 17, 400, 699])("the logistic loss keeps its digits at a score of %f", (z) => {
  const { objective, gradient } = evaluate({
    x0: [z],
    objective: meanLoss({ data: [[1]], loss: "logistic" }),
  });
  expectClose([objective / Math.log1p(Math.exp(-z)), gradient[0] * (1 + Math.exp(z))], [1, -1], 2e-15);
});
