// Adaptive ConEx with exact oracles, where plain first-order steps are slow.
import { expect, test } from "vitest";
import { minimize } from "../../src/index.js";
import { draws, gap } from "../vectors.js";

const range = (n) => [...Array(n).keys()];

test.each([1, 2, 3])("correlated columns cost few evaluations (seed %d)", (seed) => {
  const { vector } = draws(seed);
  const n = 12;
  const rows = range(60).map(() => vector(n, -1, 1).map((entry) => 30 + entry));
  const answer = vector(n, -1, 1);
  const times = (row) => row.map((a, j) => `${a} * x[${j}]`).join(" + ");
  const at = (row) => row.reduce((sum, a, j) => sum + a * answer[j], 0);
  // The answer fits every row, so it is the least of ‖Ax - b‖² + c·x where c·x ≥ c·answer, with y = -1.
  const c = vector(n, 0.5, 1);
  const { status, x, multipliers, evaluations } = minimize(
    {
      x0: range(n).map(() => 0),
      objective: [...rows.map((row) => `(${times(row)} - ${at(row)})^2`), times(c)].join(" + "),
      constraints: [{ fn: times(c), lower: at(c) }],
    },
    { method: "conex" },
  );
  expect(status).toBe("solved");
  expect(gap(x, answer)).toBeLessThan(1e-5);
  expect(multipliers[0]).toBeCloseTo(-1, 4);
  expect(evaluations).toBeLessThan(500);
});

test("auto takes ConEx to a projection with many inequalities", () => {
  const n = 120;
  const targets = draws(4).vector(n, -3, 3);
  const { status, method, x } = minimize({
    x0: targets.map(() => 0),
    objective: targets.map((a, j) => `(x[${j}] - ${a})^2`).join(" + "),
    constraints: range(n).flatMap((j) => [`exp(x[${j}]) <= ${Math.E}`, `x[${j}]^2 <= 4`]),
  });
  expect([status, method]).toEqual(["solved", "conex"]);
  expect(
    gap(
      x,
      targets.map((a) => Math.min(Math.max(a, -2), 1)),
    ),
  ).toBeLessThan(1e-5);
});
