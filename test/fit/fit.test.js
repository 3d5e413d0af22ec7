import { describe, expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import { InputError } from "../../src/index.js";
import { draws, gap, mean, range, total } from "../vectors.js";

const noise = (seed, n, size) => draws(seed).vector(n, -size, size);
const ratios = (actual, expected) =>
  gap(
    actual.map((value, j) => value / expected[j]),
    expected.map(() => 1),
  );

/** The textbook's line through points, with weights 1 / σ². */
function line(t, y, sigma = t.map(() => 1)) {
  const sum = (f) => total(t.map((_, i) => f(i) / sigma[i] ** 2));
  const [S, St, Sy, Stt, Sty] = [() => 1, (i) => t[i], (i) => y[i], (i) => t[i] ** 2, (i) => t[i] * y[i]].map(
    sum,
  );
  const delta = S * Stt - St ** 2;
  const [a, b] = [(Stt * Sy - St * Sty) / delta, (S * Sty - St * Sy) / delta];
  const chi2 = sum((i) => (y[i] - a - b * t[i]) ** 2);
  return { a, b, chi2, unit: [Stt / delta, -St / delta, -St / delta, S / delta] };
}

const t = range(300, (i) => i / 30);
const y = noise(1, 300, 0.5).map((e, i) => 2 - 0.7 * t[i] + e);
const x0 = { a: 0, b: 0 };

describe.each([
  ["a formula", (text) => text],
  ["a callback", (_, callback) => callback],
])("from %s", (_, pick) => {
  const model = pick("a + b * t", ({ a, b }, row) => a + b * row.t);

  test("a line has the textbook's answer, covariance and residuals", () => {
    const { a, b, chi2, unit } = line(t, y);
    const result = fit({ model, data: { t }, y, x0 });
    expect(result).toMatchObject({ status: "solved", degreesOfFreedom: 298, undetermined: [] });
    expect(gap([...result.x, result.objective], [a, b, chi2])).toBeLessThan(1e-8);
    expect(
      ratios(
        result.covariance.flat(),
        unit.map((value) => (value * chi2) / 298),
      ),
    ).toBeLessThan(1e-7);
    expect(result.standardErrors.b ** 2).toBeCloseTo((unit[3] * chi2) / 298, 10);
    expect(
      gap(
        result.residuals,
        t.map((_, i) => y[i] - a - b * t[i]),
      ),
    ).toBeLessThan(1e-7);
    expect(gap(result.predict({ other: ["p", "q"], t: [-1, 50] }), [a - b, a + 50 * b])).toBeLessThan(1e-7);
    expect(structuredClone(result).standardErrors).toEqual(result.standardErrors);
  });

  test("errors of y weigh the rows, and are taken as they are given", () => {
    const sigma = t.map((value) => 0.1 + value);
    const { a, b, unit } = line(t, y, sigma);
    const result = fit({ model, data: { t, y, sigma }, y: "y", yErrors: "sigma", x0 });
    expect(gap(result.x, [a, b])).toBeLessThan(1e-8);
    expect(ratios(result.covariance.flat(), unit)).toBeLessThan(1e-7);
  });

  test("a parameter on its bound has no error, and the other has that of a mean", () => {
    const result = fit({ model, data: { t }, y, x0: { a: 0, b: 1 }, bounds: { lower: { b: 0 } } });
    const variance = total(y.map((value) => (value - mean(y)) ** 2)) / 299;
    expect(result).toMatchObject({ status: "solved", degreesOfFreedom: 299, standardErrors: { b: 0 } });
    expect(gap([...result.x, result.standardErrors.a], [mean(y), 0, Math.sqrt(variance / 300)])).toBeLessThan(
      1e-7,
    );
  });

  test.each(["a + 5 * b == 1", "a + 5 * b >= 1"])("%s leaves a line through one point", (constraint) => {
    const squares = total(t.map((value) => (value - 5) ** 2));
    const b = total(t.map((value, i) => (value - 5) * (y[i] - 1))) / squares;
    const error = Math.sqrt(total(t.map((value, i) => (y[i] - 1 - b * (value - 5)) ** 2)) / 299 / squares);
    const { status, x, standardErrors } = fit({
      model,
      data: { t },
      y,
      x0,
      constraints: [constraint, "b <= 9"],
    });
    expect(status).toBe("solved");
    expect(gap([...x, ...Object.values(standardErrors)], [1 - 5 * b, b, 5 * error, error])).toBeLessThan(
      1e-6,
    );
  });

  test("parameters that only count together are named, unless a constraint parts them", () => {
    const problem = {
      model: pick("a * c + b * t", ({ a, b, c }, row) => a * c + b * row.t),
      data: { t },
      y,
      x0: { a: 1, b: 0, c: 3, unused: 1 },
    };
    const { chi2, unit } = line(t, y);
    const result = fit(problem);
    expect(result).toMatchObject({
      status: "solved",
      undetermined: ["a", "c", "unused"],
      degreesOfFreedom: 298,
    });
    expect(result.message).toContain("cannot determine a, c, unused");
    expect(result.standardErrors.a).toBe(Infinity);
    expect(result.standardErrors.b ** 2).toBeCloseTo((unit[3] * chi2) / 298, 10);
    expect(fit({ ...problem, constraints: ["a == c"] }).undetermined).toEqual(["unused"]);
  });

  test.each(["huber", "cauchy"])("the %s loss passes over outliers", (loss) => {
    const spoilt = y.map((value, i) => (i % 10 ? value : value + 1000));
    const { status, x, residuals, standardErrors } = fit({
      model,
      data: { t },
      y: spoilt,
      x0,
      loss,
      width: 0.5,
    });
    const pull = (r) => (loss === "huber" ? Math.min(Math.max(r, -0.5), 0.5) : r / (1 + 4 * r * r));
    expect(status).toBe("solved");
    expect(gap(x, [2, -0.7])).toBeLessThan(0.1);
    expect(Math.abs(total(t.map((value, i) => value * pull(residuals[i]))))).toBeLessThan(1e-5);
    expect(standardErrors.b).toBeLessThan(0.01);
  });

  test("a narrow peak at a large time is found, with its error", () => {
    const times = range(200, (i) => 1.7e9 + i);
    const peak = ({ h, at, w }, row) => h * Math.exp(-(((row.t - at) / w) ** 2));
    const truth = { h: 3e-6, at: 1.7e9 + 90, w: 12 };
    const result = fit({
      model: pick("h * exp(-((t - at) / w)^2)", peak),
      data: { t: times },
      y: times.map((time) => peak(truth, { t: time })),
      yErrors: 1e-7,
      x0: { h: 1e-6, at: 1.7e9 + 80, w: 20 },
    });
    expect(result.status).toBe("solved");
    expect(result.variables.at).toBeCloseTo(truth.at, 4);
    // ∫ (∂f/∂at)² dt = h² √(π / 2) / w
    expect(result.standardErrors.at).toBeCloseTo(
      1e-7 / (truth.h * Math.sqrt(Math.sqrt(Math.PI / 2) / truth.w)),
      5,
    );
  });

  test.each(range(20, (seed) => seed))("exact decays are recovered in any units, seed %i", (seed) => {
    const { number } = draws(seed);
    const [height, time] = [10 ** number(-9, 9), 10 ** number(-9, 9)];
    const truth = [height, number(0.2, 1) / time, number(0.1, 1) * height];
    const decay = ({ a, k, c }, row) => a * Math.exp(-k * row.x) + c;
    const x = t.map((value) => value * time);
    const [a, k, c] = truth.map((value) => value * 3 ** number());
    const values = x.map((value) => truth[0] * Math.exp(-truth[1] * value) + truth[2]);
    const result = fit({
      model: pick("a * exp(-k * x) + c", decay),
      data: { x },
      y: values,
      x0: { a, k, c },
    });
    expect(result.status).toBe("solved");
    expect(ratios([...result.x], truth)).toBeLessThan(1e-8);
  });
});

test("a formula may have many parameters", () => {
  const truth = noise(2, 80, 1);
  const angles = range(256, (i) => (Math.PI * (i + 0.5)) / 256);
  const { status, x, standardErrors } = fit({
    model: range(80, (k) => `c${k} * cos(${k + 1} * t)`).join(" + "),
    data: { t: angles },
    y: angles.map((angle) => total(truth.map((c, k) => c * Math.cos((k + 1) * angle)))),
    yErrors: 2,
    x0: Object.fromEntries(range(80, (k) => [`c${k}`, 0])),
  });
  expect(status).toBe("solved");
  expect(gap(x, truth)).toBeLessThan(1e-9);
  // The cosines are orthogonal, each with the squared length 128.
  expect(
    gap(
      Object.values(standardErrors),
      truth.map(() => 2 / Math.sqrt(128)),
    ),
  ).toBeLessThan(1e-9);
});

test("a callback reads columns of any kind, and is never called outside the bounds", () => {
  const model = (p, { site }) => (p[site] >= 0 ? p[site] : expect.unreachable());
  const data = { site: ["north", "south", "north", "south"] };
  const { x } = fit({ model, data, y: [1, -1, 3, -2], x0: { north: 0, south: 1 }, bounds: { lower: 0 } });
  expect(gap(x, [2, 0])).toBeLessThan(1e-9);
});

test("limits count the steps before the certificate too", () => {
  const problem = { model: "a * exp(b * t)", data: { t }, y, x0: { a: 50, b: 2 } };
  const result = fit(problem, { maxEvaluations: 5 });
  expect(result.status).toBe("iteration-limit");
  expect(result.evaluations).toBeLessThanOrEqual(7);
  expect(fit(problem, { warmStart: result }).status).toBe("solved");
});

test("a start where the model is undefined names the row", () => {
  const result = fit({ model: "log(a - t)", data: { t: [1, 2, 300] }, y: [0, 0, 0], x0: { a: 5 } });
  expect(result.status).toBe("evaluation-error");
  expect(result.message).toContain("NaN for row 2");
});

test.each([
  ["data.t: expected 300 rows, like y", { data: { t: [1, 2] } }],
  ["data.t[1]: expected a finite number", { data: { t: t.with(1, null) } }],
  ["y[3]: expected a finite number", { y: y.with(3, NaN) }],
  ['y: data has no column "T". Did you mean "t"?', { y: "T" }],
  ["data: expected columns by name", { data: [{ t: 1 }] }],
  ["x0: expected the parameters' starts by name", { x0: [0, 0] }],
  ["x0.t: a column of data has this name too", { x0: { a: 0, b: 0, t: 0 } }],
  ["model: ", { model: "a + slope * t" }],
  ["model: expected it to return a number for row 0", { model() {} }],
  ["yErrors: expected a finite number above 0", { yErrors: 0 }],
  ["width: it needs the loss", { width: 2 }],
  ["problem.sigma: unknown field", { sigma: 1 }],
])("refuses with %s", (message, fields) => {
  const attempt = () => fit({ model: "a + b * t", data: { t }, y, x0, ...fields });
  expect(attempt).toThrow(message);
  expect(attempt).toThrow(InputError);
});
