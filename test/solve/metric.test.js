// SQP's ways to hold H, on problems built from their answers.
import { describe, expect, test } from "vitest";
import { groupL2, l1, linear, minimize, quadratic, sum } from "../../src/index.js";
import { seeded } from "../../src/model/host/random.js";
import { gap, range } from "../vectors.js";

/**
 * A convex chain, min Σ (x_j - t_j)² / 2 subject to x_j² + x_{j+1}² ≤ r_j and x ≤ 1, whose targets t
 * are chosen so that a drawn x and y meet the KKT conditions.
 */
function chain(n, seed) {
  const random = seeded(seed);
  const x = range(n, () => (random() < 0.2 ? 1 : random() - 0.6));
  const y = range(n - 1, (j) => (j % 3 === 0 && x[j] < 1 ? 0.2 + random() : 0));
  const upper = y.map((active, j) => x[j] ** 2 + x[j + 1] ** 2 + (active ? 0 : 0.1 + random()));
  const t = x.map(
    (value, j) => value + 2 * value * ((y[j] ?? 0) + (y[j - 1] ?? 0)) + (value === 1 ? 0.5 : 0),
  );
  const base = { x0: range(n, () => -2), bounds: { upper: 1 } };
  const formulas = {
    ...base,
    objective: t.map((target, j) => `(x[${j}] - ${target})^2 / 2`).join(" + "),
    constraints: upper.map((r, j) => `x[${j}]^2 + x[${j + 1}]^2 <= ${r}`),
  };
  const callbacks = {
    ...base,
    objective: {
      value: (v) => v.reduce((total, value, j) => total + (value - t[j]) ** 2 / 2, 0),
      gradient: (v, out) => v.forEach((value, j) => (out[j] = value - t[j])),
    },
    constraints: [
      {
        count: n - 1,
        upper,
        values: (v, out) => out.forEach((_, j) => (out[j] = v[j] ** 2 + v[j + 1] ** 2)),
        jacobian: (v, out) => out.forEach((_, p) => (out[p] = 2 * v[(p + 1) >> 1])),
        sparsity: { rowStarts: range(n, (j) => 2 * j), indices: range(2 * n - 2, (p) => (p + 1) >> 1) },
      },
    ],
  };
  return { x, y, formulas, callbacks };
}

describe.each([
  ["dense", 40],
  ["sparse", 1500],
])("with a %s H", (_, n) => {
  test.each(["formulas", "callbacks"])("a chain of %s meets its planted answer", (form) => {
    for (let seed = 0; seed < 3; seed++) {
      const planted = chain(n, seed);
      const result = minimize(planted[form], { method: "metric", tolerance: 1e-8 });
      expect(result.status).toBe("solved");
      expect(result.iterations).toBeLessThan(form === "formulas" ? 20 : 80);
      expect(gap(result.x, planted.x)).toBeLessThan(1e-5);
      expect(gap(result.multipliers, planted.y)).toBeLessThan(1e-3);
    }
  });
});

test("a hanging chain of 1,000 links takes the catenary's shape", () => {
  const links = 1000;
  const length = 2 * Math.sinh(1);
  const pinned = (j) => ({ 0: -1, 1: 0, [2 * links]: 1, [2 * links + 1]: 0 })[j];
  const n = 2 * links + 2;
  const { status, x } = minimize({
    x0: range(n, (j) => (j % 2 ? (((j - 1) / links - 1) ** 2 - 1) / 3 : j / links - 1)),
    bounds: { lower: range(n, (j) => pinned(j) ?? -Infinity), upper: range(n, (j) => pinned(j) ?? Infinity) },
    objective: range(links, (k) => `x[${2 * k + 1}]`).join(" + "),
    constraints: range(
      links,
      (k) =>
        `(x[${2 * k}] - x[${2 * k + 2}])^2 + (x[${2 * k + 1}] - x[${2 * k + 3}])^2 == ${(length / links) ** 2}`,
    ),
  });
  expect(status).toBe("solved");
  for (let k = 0; k <= links; k++) expect(x[2 * k + 1]).toBeCloseTo(Math.cosh(x[2 * k]) - Math.cosh(1), 4);
});

describe("limited memory keeps sets and simple terms exact", () => {
  const n = 600;
  const random = seeded(5);
  const curvature = range(n, () => 0.5 + 5 * random());
  const Q = { rows: n, columns: n, values: range(n * n, (p) => (p % (n + 1) ? 0 : curvature[p / (n + 1)])) };
  const x = range(n, (j) => (j % 10 < 2 ? 0.1 + random() : 0));
  const total = x.reduce((a, b) => a + b);
  const norms = range(n / 2, (g) => Math.hypot(x[2 * g], x[2 * g + 1]));
  /** The quadratic whose gradient at x is -pull. */
  const against = (pull) =>
    sum(quadratic(Q), linear(x.map((value, j) => -curvature[j] * value - pull(value, j))));
  const sign = (value) => (value ? 1 : 1.8 * random() - 0.9);

  test.each([
    ["an l1 term", { objective: sum(against(sign), l1(1)) }],
    ["an l1 constraint", { objective: against(sign), constraints: [{ fn: l1(1), upper: total }] }],
    ["an l1 ball", { objective: against(sign), sets: [{ kind: "l1Ball", radius: total }] }],
    ["a simplex", { objective: against(sign), sets: [{ kind: "simplex", total }] }],
    [
      "group norms",
      {
        objective: sum(
          against((value, j) => (value ? value / norms[j >> 1] : random() - 0.5)),
          groupL2(range(n / 2, (g) => [2 * g, 2 * g + 1])),
        ),
      },
    ],
  ])("%s", (_, parts) => {
    const result = minimize({ x0: range(n, () => 1), ...parts });
    expect([result.status, result.method]).toEqual(["solved", "metric"]);
    expect(gap(result.x, x)).toBeLessThan(1e-5);
    expect([...result.x].map((value) => value === 0)).toEqual(x.map((value) => value === 0));
  });
});
