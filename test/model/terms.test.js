import { describe, expect, test } from "vitest";
import {
  evaluate,
  groupL2,
  l1,
  linear,
  mcp,
  meanLoss,
  minimize,
  quadratic,
  scad,
  scale,
  squaredL2,
  sum,
} from "../../src/index.js";
import { expectFirstOrder, expectTwins, problemOf, toFlat, toSparse } from "./compare.js";
import { dot, expectClose, times, total, uniform } from "./naive.js";

test.each([1, 2, 3, 5, 32, 33, 67])(
  "linear and unsymmetric quadratic forms in %i variables, dense and sparse",
  (n) => {
    const random = uniform(n);
    const Q = times(n, () => times(n, () => (random() > 0 ? random() : 0)));
    const c = times(n, random);
    const form = (x) => total(Q.map((row, i) => x[1 + i] * dot(row, x, 1))) / 2;
    const terms = [
      ...[Q, toFlat(Q), toSparse(Q)].map((matrix) => quadratic(matrix, { offset: 1 })),
      scale(-3, sum(quadratic(Q, { offset: 1 }), linear(c, { offset: 2 }))),
      linear({ indices: [n, 0, n], values: [2, 3, 4] }, { offset: 1 }),
    ];
    const twins = [form, form, form, (x) => -3 * (form(x) + dot(c, x, 2)), (x) => 6 * x[n + 1] + 3 * x[1]];
    expectTwins(problemOf(times(n + 2, random), terms), twins);
  },
);

describe("penalties", () => {
  // As Zhang (2010), and Fan and Li (2001), define them.
  const MCP = (t, λ, γ) => (t <= γ * λ ? λ * t - (t * t) / (2 * γ) : (γ * λ * λ) / 2);
  const SCAD = (t, λ, γ) =>
    t <= λ ? λ * t : t <= γ * λ ? (2 * γ * λ * t - t * t - λ * λ) / (2 * (γ - 1)) : (λ * λ * (γ + 1)) / 2;

  test("match their definitions on every piece", () => {
    const over = (penalty, λ, γ, from, to) => (x) =>
      total(x.slice(from, to).map((t) => penalty(Math.abs(t), λ, γ)));
    const terms = [
      mcp({ lambda: 0.5 }),
      scad({ lambda: 0.5 }),
      scale(2, mcp({ lambda: 0.7, gamma: 1.5, offset: 1 })),
      scad({ lambda: 0.6, gamma: 2.5, offset: 2, length: 3 }),
      sum(l1([1, 2], { offset: 3 }), l1(3, { length: 4 })),
      squaredL2([1, 2, 3], { offset: 1 }),
      groupL2([[6, 0], [2]], [2, 3]),
    ];
    const twins = [
      over(MCP, 0.5, 3),
      over(SCAD, 0.5, 3.7),
      (x) => 2 * over(MCP, 0.7, 1.5, 1)(x),
      over(SCAD, 0.6, 2.5, 2, 5),
      (x) => dot([3, 3, 3, 4, 2], x.map(Math.abs)),
      (x) => x[1] ** 2 + 2 * x[2] ** 2 + 3 * x[3] ** 2,
      (x) => 2 * Math.hypot(x[0], x[6]) + 3 * Math.abs(x[2]),
    ];
    const x0 = [0.2, -0.3, 0.9, -1.2, 2.5, -4, -0.8];
    expectTwins(problemOf(x0, terms.slice(0, -1)), twins.slice(0, -1));
    expectFirstOrder(problemOf(x0, terms), twins);
  });

  test.each([
    ["l1", l1(1), [0, -0.5, 1.5, 4]],
    ["mcp", mcp({ lambda: 1 }), [0, -0.75, 2.25, 5]],
    ["scad", scad({ lambda: 1 }), [0, -0.5, (2.7 * 2.5 - 3.7) / 1.7, 5]],
  ])("%s in the objective gives its thresholding rule", (_, penalty, expected) => {
    const objective = sum(squaredL2(0.5), linear([-0.5, 1.5, -2.5, -5]), penalty);
    const { status, x } = minimize({ x0: [1, 1, 1, 1], objective });
    expect(status).toBe("solved");
    expect(Math.abs(x[0])).toBe(0);
    expectClose(x, expected, 1e-5);
  });

  test("MCP works as a constraint", () => {
    const constraints = [{ fn: mcp({ lambda: 1 }), upper: MCP(1, 1, 3) }];
    const result = minimize({ x0: [0, 0], objective: "(x[0] - 2)^2 + (x[1] - 0.1)^2", constraints });
    expect(result.status).toBe("solved");
    expectClose([...result.x, ...result.multipliers], [1, 0, 3], 1e-5);
  });
});

test("all kinds add, scale and mix with callbacks", () => {
  const cube = { value: (x) => x[1] ** 3, gradient: (x, out) => (out[1] = 3 * x[1] ** 2) };
  const inner = sum(
    "x[0] * x[2]",
    cube,
    (x) => Math.sin(x[2]),
    4,
    linear([1, 2]),
    meanLoss({ data: [[1, 2, 3]], loss: "squared" }),
  );
  const twin = (x) => x[0] * x[2] + x[1] ** 3 + Math.sin(x[2]) + 4 + dot([1, 2], x) + dot([1, 2, 3], x) ** 2;
  const terms = [
    sum(scale(2, scale(-1.5, inner)), [inner, l1(2)]),
    "x[1]",
    scale(0.5, inner),
    sum(),
    linear([]),
    7,
  ];
  const twins = [
    (x) => -2 * twin(x) + 2 * total(x.map(Math.abs)),
    (x) => x[1],
    (x) => twin(x) / 2,
    () => 0,
    () => 0,
    () => 7,
  ];
  expectFirstOrder(problemOf([0.3, -0.6, 0.8], terms), twins);
});

describe("a block of constraints", () => {
  const twins = [(x) => x[0] * x[2], () => 1, (x) => x[1] ** 2 + x[2]];
  const values = (x, out) => out.set(twins.map((twin) => twin(x)));
  const dense = (x) => [x[2], 0, x[0], 0, 0, 0, 0, 2 * x[1], 1];

  describe.each([
    ["no Jacobian", {}],
    ["a dense Jacobian", { jacobian: (x, out) => out.set(dense(x)) }],
    ["arrays returned, not written", { values: (x) => twins.map((twin) => twin(x)), jacobian: dense }],
    [
      "a sparse Jacobian",
      {
        sparsity: { rowStarts: [0, 2, 2, 4], indices: [0, 2, 1, 2] },
        jacobian: (x, out) => out.set([x[2], x[0], 2 * x[1], 1]),
      },
    ],
    [
      "an unsorted Jacobian with repeats",
      {
        sparsity: { rowStarts: [0, 3, 3, 5], indices: [2, 0, 2, 2, 1] },
        jacobian: (x, out) => out.set([x[0] - 1, x[2], 1, 1, 2 * x[1]]),
      },
    ],
  ])("with %s", (_, fields) => {
    const block = { count: 3, values, lower: [4, 0, -Infinity], upper: 9, name: "b", ...fields };
    const problem = {
      x0: [1, 0.5, 3],
      objective: squaredL2(),
      constraints: ["x[1] >= 1", block, "x[0] <= 8"],
    };

    test("sits among other constraints", () => {
      expectFirstOrder(problem, [(x) => dot(x, x), (x) => x[1], ...twins, (x) => x[0]]);
    });

    test("is solved", () => {
      const result = minimize(problem);
      expect(result.status).toBe("solved");
      expect(result.constraintNames).toEqual(["constraints[0]", "b[0]", "b[1]", "b[2]", "constraints[2]"]);
      expectClose([...result.x, ...result.multipliers], [2, 1, 2, -2, -2, 0, 0, 0], 1e-5);
    });
  });
});

test("finite differences stay inside the bounds", () => {
  const seen = [];
  const objective = (x) => (seen.push([...x]), x[0] ** 2 + 3 * x[0] + x[1] ** 3);
  const { gradient } = evaluate({ x0: [-5, 5], bounds: { lower: 0, upper: 1 }, objective });
  expectClose(gradient, [3, 3], 1e-8);
  expect(seen.flat().filter((value) => value < 0 || value > 1)).toEqual([]);
});
