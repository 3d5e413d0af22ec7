import fc from "fast-check";
import { expect, test } from "vitest";
import {
  checkDerivatives,
  compile,
  minimize,
  minimizeAsync,
  quadratic,
  scale,
  sum,
} from "../../src/index.js";

const expectNear = (x, expected, digits = 5) =>
  expected.forEach((v, j) => expect(x[j]).toBeCloseTo(v, digits));
const times = (rows, v) => rows.map((row) => row.reduce((total, h, j) => total + h * v[j], 0));

function csr(rows) {
  const rowStarts = [0];
  for (const row of rows) rowStarts.push(rowStarts.at(-1) + row.length);
  return { rowStarts, indices: rows.flat() };
}

/** A copy whose methods count their calls. */
function counted(object) {
  const calls = {};
  const copy = { ...object };
  for (const [name, method] of Object.entries(object))
    if (typeof method === "function")
      copy[name] = (...args) => ((calls[name] = (calls[name] ?? 0) + 1), method(...args));
  return [copy, calls];
}

/** The chained Rosenbrock function, whose Hessian is tridiagonal. */
const rosenbrock = {
  value: (x) => x.reduce((f, v, i) => (i ? f + 100 * (v - x[i - 1] ** 2) ** 2 + (1 - x[i - 1]) ** 2 : 0), 0),
  gradient(x, out) {
    for (let i = 1; i < x.length; i++) {
      out[i] += 200 * (x[i] - x[i - 1] ** 2);
      out[i - 1] -= 400 * x[i - 1] * (x[i] - x[i - 1] ** 2) + 2 * (1 - x[i - 1]);
    }
  },
};
function hessianProduct(x, v, out) {
  for (let i = 1; i < x.length; i++) {
    out[i] += 200 * v[i] - 400 * x[i - 1] * v[i - 1];
    out[i - 1] += (1200 * x[i - 1] ** 2 - 400 * x[i] + 2) * v[i - 1] - 400 * x[i - 1] * v[i];
  }
}
const rowsAt = ([a, b]) => [
  [1200 * a * a - 400 * b + 2, -400 * a],
  [-400 * a, 200],
];
const listed = (rows) => ({
  hessianSparsity: csr(rows),
  hessian: (x, out) => out.set(rows.flatMap((row, i) => row.map((j) => rowsAt(x)[i][j]))),
});
const FORMULA = "100 * (x[1] - x[0]^2)^2 + (1 - x[0])^2";

test.each([
  ["a matrix", { hessian: (x, out) => out.set(rowsAt(x).flat()) }],
  ["returned rows", { hessian: rowsAt }],
  ["a lower triangle", listed([[0], [1, 0]])],
  ["an upper triangle", listed([[0, 1], [1]])],
  [
    "both triangles",
    listed([
      [0, 1],
      [0, 1],
    ]),
  ],
  ["a product", { hessianProduct }],
])("Rosenbrock's Hessian as %s takes the formula's steps", (_, second) => {
  const problem = { x0: [-1.2, 1], objective: { ...rosenbrock, ...second } };
  expect(checkDerivatives(problem)).toEqual([]);
  // The logarithm keeps the formula from counting as a sum of squares.
  const twin = { ...problem, objective: `log(exp(0.001 * (${FORMULA}))) * 1000` };
  const [result, expected] = [problem, twin].map((p) => minimize(p, { method: "interior" }));
  expect(result.status).toBe("solved");
  expectNear(result.x, [1, 1]);
  expect(result.iterations).toBe(expected.iterations);
});

// Problem 71 of Hock and Schittkowski.
const HS71 = { x0: [1, 5, 5, 1], bounds: { lower: 1, upper: 5 } };
const ANSWER = [1, 4.7429996, 3.8211499, 1.3794083];
const limits = { count: 2, lower: [25, 40], upper: [Infinity, 40] };
const objective = {
  value: ([a, b, c, d]) => a * d * (a + b + c) + c,
  gradient: ([a, b, c, d], out) => out.set([d * (2 * a + b + c), a * d, a * d + 1, a * (a + b + c)]),
};
const block = {
  ...limits,
  values: ([a, b, c, d], out) => out.set([a * b * c * d, a * a + b * b + c * c + d * d]),
  jacobian: ([a, b, c, d], out) =>
    out.set([b * c * d, a * c * d, a * b * d, a * b * c, 2 * a, 2 * b, 2 * c, 2 * d]),
};
const combined = {
  ...limits,
  derivatives: true,
  evaluate(x, out) {
    objective.gradient(x, out.gradient);
    block.values(x, out.constraints);
    block.jacobian(x, out.jacobian);
    return objective.value(x);
  },
};
function lagrangian([a, b, c, d], s, [p, q]) {
  const lower = [
    [2 * s * d + 2 * q],
    [s * d + p * c * d, 2 * q],
    [s * d + p * b * d, p * a * d, 2 * q],
    [s * (2 * a + b + c) + p * b * c, s * a + p * a * c, s * a + p * a * b, 2 * q],
  ];
  return lower.map((_, i) => lower.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)]));
}
const curved = { ...objective, hessian: (x) => lagrangian(x, 1, [0, 0]) };
const curvedBlock = { ...block, hessian: (x, weights) => lagrangian(x, 0, weights) };
const FORMULAS = {
  objective: "x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]",
  constraints: ["x[0] * x[1] * x[2] * x[3] >= 25", "x[0]^2 + x[1]^2 + x[2]^2 + x[3]^2 == 40"],
};
const squares = { value: (x) => x.reduce((s, v) => s + v * v, 0), gradient: (x) => x.map((v) => 2 * v) };
const identity = [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => Number(i === j)));

test.each([
  ["an objective and a block", { objective: curved, constraints: [curvedBlock] }],
  ["an objective among formulas", { ...FORMULAS, objective: curved }],
  ["a block among formulas", { ...FORMULAS, constraints: [curvedBlock] }],
  [
    "a scaled part of a sum",
    { ...FORMULAS, objective: sum(scale(3, curved), scale(-2, FORMULAS.objective)) },
  ],
  [
    "a constraint beside a quadratic form",
    {
      ...FORMULAS,
      constraints: [
        FORMULAS.constraints[0],
        {
          fn: sum(
            quadratic(identity),
            scale(0.5, { ...squares, hessianProduct: (x, v) => v.map((e) => 2 * e) }),
          ),
          lower: 40,
          upper: 40,
        },
      ],
    },
  ],
  [
    "a combined matrix",
    { combined: { ...combined, hessian: (x, w) => lagrangian(x, w.objective, w.constraints) } },
  ],
  [
    "a combined product",
    {
      combined: {
        ...combined,
        hessianProduct: (x, w, v) => times(lagrangian(x, w.objective, w.constraints), v),
      },
    },
  ],
])("HS71 with the Hessian of %s takes the formulas' steps", (_, parts) => {
  expect(checkDerivatives({ ...HS71, ...parts }, [2, 3, 4, 1.5])).toEqual([]);
  for (const method of ["metric", "interior"]) {
    const [result, twin] = [parts, FORMULAS].map((p) => minimize({ ...HS71, ...p }, { method }));
    expect(result.status).toBe("solved");
    expectNear(result.x, ANSWER);
    expect(result.iterations).toBe(twin.iterations);
    const [early, expected] = [parts, FORMULAS].map((p) =>
      minimize({ ...HS71, ...p }, { method, maxIterations: 3 }),
    );
    expectNear(early.x, [...expected.x], 7);
  }
});

test("a Hessian saves gradients", () => {
  const [withIt, without] = [{ hessianProduct }, {}].map((second) => {
    const [fn, calls] = counted({ ...rosenbrock, ...second });
    expect(minimize({ x0: Array(30).fill(0), objective: fn }).status).toBe("solved");
    return calls.gradient;
  });
  expect(withIt).toBeLessThan(0.7 * without);
});

test.each(["metric", "interior"])("%s reads a band of 20,000 variables in three products", (method) => {
  const n = 20_000;
  const hessianSparsity = csr(Array.from({ length: n }, (_, i) => (i ? [i - 1, i] : [0])));
  const [fn, calls] = counted({ ...rosenbrock, hessianProduct, hessianSparsity });
  const result = minimize({ x0: Array(n).fill(1.5), objective: fn, bounds: { lower: 0 } }, { method });
  expect(result.status).toBe("solved");
  expect(Math.max(...result.x.map((v) => Math.abs(v - 1)))).toBeLessThan(1e-4);
  expect(calls.hessianProduct).toBeGreaterThanOrEqual(3 * result.iterations);
  expect(calls.hessianProduct).toBeLessThanOrEqual(3 * (result.iterations + 3));
});

test("a large product with no pattern is left to limited memory", () => {
  const [fn, calls] = counted({ ...squares, hessianProduct: (x, v) => v.map((e) => 2 * e) });
  expect(minimize({ x0: Array(100_000).fill(1), objective: fn }).status).toBe("solved");
  expect(calls.hessianProduct).toBeUndefined();
});

test("products give any pattern's entries, and a full row costs one more", () => {
  const n = 80;
  const index = fc.nat(n - 1);
  const products = (pairs) => {
    const Q = Array.from({ length: n }, () => Array(n).fill(0));
    pairs.forEach(([i, j], k) => (Q[i][j] = Q[j][i] = k + 1));
    const [fn, calls] = counted({
      value: (x) => times([times(Q, x)], x)[0] / 2,
      gradient: (x) => times(Q, x),
      hessianProduct: (x, v) => times(Q, v),
      hessianSparsity: csr(Q.map((_, i) => [...new Set(pairs.filter((p) => p[0] === i).map((p) => p[1]))])),
    });
    expect(checkDerivatives({ x0: Array(n).fill(1), objective: fn })).toEqual([]);
    return calls.hessianProduct;
  };
  const fullRow = (i) => Array.from({ length: n }, (_, j) => [i, j]);
  expect(products([...fullRow(7), ...fullRow(7).map(([, j]) => [j, j])])).toBe(2);
  fc.assert(
    fc.property(
      fc.array(fc.tuple(index, index), { maxLength: 200, size: "max" }),
      fc.array(index, { maxLength: 2 }),
      (pairs, full) => {
        products([...pairs, ...full.flatMap(fullRow)]);
      },
    ),
    { seed: 1, numRuns: 10 },
  );
});

test("Hessians may be async, and get the parameters", async () => {
  const seen = new Set();
  const problem = compile({
    x0: [1, 1],
    parameters: { radius: 1 },
    objective: "-x[0] - x[1]",
    constraints: [
      {
        count: 1,
        upper: 1,
        values: (x, out, { radius }) => [squares.value(x) / radius ** 2],
        jacobian: (x, out, { radius }) => x.map((v) => (2 * v) / radius ** 2),
        async hessianProduct(x, [weight], v, out, { radius }) {
          seen.add(await radius);
          out.set(v.map((e) => (2 * weight * e) / radius ** 2));
        },
      },
    ],
  });
  for (const radius of [1, 2, 3])
    expectNear((await minimizeAsync(problem, { parameters: { radius } })).x, [radius * Math.SQRT1_2]);
  expect([...seen]).toEqual([1, 2, 3]);
  expect(() => minimize(problem)).toThrow(/hessianProduct.*minimizeAsync/);
});

test("a Hessian goes with the kinks of formulas", () => {
  const [fn, calls] = counted({ ...rosenbrock, hessianProduct });
  const result = minimize({ x0: [-1.2, 1], objective: sum(fn, "5 * abs(x[0] - 0.5)") });
  expect(result.status).toBe("solved");
  expectNear(result.x, [0.5, 0.25]);
  expect(calls.hessianProduct).toBeGreaterThan(0);
});

test("a start outside a block's domain is restored", () => {
  const logarithm = {
    count: 2,
    lower: [0, 0.5],
    values: ([a]) => [Math.sqrt(a) - 1, a],
    jacobian: ([a]) => [0.5 / Math.sqrt(a), 1],
    hessian: ([a], [weight]) => [-0.25 * weight * a ** -1.5],
  };
  const result = minimize({ x0: [-3], objective: "x[0]^2", constraints: [logarithm] });
  expect(result.status).toBe("solved");
  expectNear(result.x, [1]);
});

test.each(["metric", "interior", "exact"])("%s takes a product that is 0 × Infinity on a bound", (method) => {
  const powers = {
    value: ([a, b]) => a ** 1.5 + a + b ** 1.5 - b,
    gradient: ([a, b]) => [1.5 * Math.sqrt(a) + 1, 1.5 * Math.sqrt(b) - 1],
    hessianProduct: (x, v) => x.map((value, j) => (0.75 * v[j]) / Math.sqrt(value)),
  };
  const result = minimize({ x0: [1, 1], bounds: { lower: 0 }, objective: powers }, { method });
  expect(result.status).toBe("solved");
  expectNear(result.x, [0, 4 / 9]);
});

test.each(["metric", "interior"])("%s leaves a saddle that a wrong Hessian hides", (method) => {
  const saddle = {
    value: ([a, b]) => a * a - b * b + b ** 4,
    gradient: ([a, b]) => [2 * a, 4 * b ** 3 - 2 * b],
    hessian: () => [2, 0, 0, 2],
  };
  const result = minimize({ x0: [1, 0], objective: saddle }, { method });
  expect(result.objective).toBeCloseTo(-0.25, 6);
});

test("checkDerivatives finds a wrong entry, one left out, and unused weights", () => {
  const check = (second) =>
    checkDerivatives({ x0: [2, 3], objective: scale(5, { ...rosenbrock, ...second }) });
  const entry = { constraint: undefined, variable: 0, secondVariable: 1, estimated: expect.closeTo(-800, 4) };
  expect(check({ hessian: () => [3602, 0, 800, 200] })).toEqual([
    {
      ...entry,
      field: expect.stringMatching(/^objective.*hessian$/),
      given: 800,
      message: expect.stringContaining(
        "the derivative in x[0] and x[1] is given as 800, but differences give -800.",
      ),
    },
  ]);
  expect(check(listed([[0], [1]]))).toMatchObject([{ ...entry, given: 0 }]);
  const unweighted = { ...combined, hessian: (x, w) => lagrangian(x, 1, w.constraints) };
  expect(checkDerivatives({ ...HS71, combined: unweighted })).toHaveLength(6);
});

test.each([
  ["objective.hessian: expected 4 numbers", { hessian: () => [1, 2, 3] }],
  ["objective.hessianProduct: expected 2 numbers", { hessianProduct: () => [1] }],
  ["objective.hessian: expected a number for x[1] and x[0], but got NaN", { hessian: () => [1, 0, NaN, 1] }],
  ["objective.hessianSparsity.rowStarts: expected an array of length 3", listed([[0]])],
])("%s", (message, second) => {
  expect(() => minimize({ x0: [2, 3], objective: { ...rosenbrock, ...second } })).toThrow(message);
});

test("an object may keep a matrix of its own as hessian", () => {
  expect(minimize({ x0: [2, 3], objective: { ...rosenbrock, hessian: identity } }).status).toBe("solved");
});

test("members that cannot serve as second derivatives are passed over", () => {
  const unused = () => expect.unreachable();
  const objective = { value: ([a]) => (a - 2) ** 2, hessian: unused, hess: unused, hessp: unused };
  expect(minimize({ x0: [0], objective }).x[0]).toBeCloseTo(2, 6);
});
