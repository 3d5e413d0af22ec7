// Algorithm 5 and its three checks.
import { describe, expect, test } from "vitest";
import { linear, meanLoss, minimize, squaredL2, sum } from "../../src/index.js";
import { gap, mean, norm, range } from "../vectors.js";
import { n, oracles, stronglyConvex, theory, violation } from "./families.js";
import { conex, schedule, split } from "./literal.js";

const rounds = ({ y }) => Math.ceil(Math.log2(norm(y) + 1));

test.each([[[0, 0]], [[0.5, 0.2]], [[5, 3]], [[12]]])(
  "Corollary 4.6: with multipliers %j, an (ε / 2, ε)-solution comes within (4.29) rounds",
  (y) => {
    const [instance, epsilon] = [stronglyConvex(1, y), 0.01];
    const { x, dualBounds } = minimize(instance.toProblem(), theory(instance, { epsilon }));
    expect(dualBounds).toEqual(range(dualBounds.length, (l) => 2 ** l));
    expect(dualBounds.length - 1).toBeLessThanOrEqual(rounds(instance));
    expect(dualBounds.at(-1)).toBeGreaterThan(norm(y));
    expect(violation(instance.values(x))).toBeLessThanOrEqual(epsilon);
    expect(instance.objective.value(x) - instance.objective.value(instance.x)).toBeLessThanOrEqual(
      epsilon / 2,
    );
  },
);

test("Corollary 4.8: with sampled gradients it takes at most l* + 4 / 3 rounds in the mean", () => {
  const [instance, epsilon] = [stronglyConvex(2, [3]), 0.05];
  const problem = instance.toProblem(oracles("mixed"));
  const results = range(4, (seed) => minimize(problem, theory(instance, { epsilon, seed })));
  const taken = mean(results.map(({ dualBounds }) => dualBounds.length));
  expect(taken).toBeGreaterThan(1);
  expect(taken).toBeLessThanOrEqual(rounds(instance) + 4 / 3);
  for (const { x } of results) expect(violation(instance.values(x))).toBeLessThanOrEqual(4 * epsilon);
});

describe("each check passes just inside its threshold, and fails just outside", () => {
  const [alpha, epsilon] = [1e4, 1e-3];
  const sample = (x, gradient) => ((gradient[0] = 1), x[0]);
  const logarithm = Math.log(2 / epsilon);

  /** min α x² / 2 - y* x subject to x ≤ 0. With B = 1 the violation tends to (y* - 1) / α. */
  function solve(fn, excess, valueNoise = 0) {
    return minimize(
      {
        x0: [0],
        bounds: { lower: -1, upper: 1 },
        objective: sum(squaredL2(alpha / 2), linear([-1 - alpha * excess])),
        constraints: [{ fn, upper: 0 }],
      },
      {
        steps: "theory",
        convex: true,
        epsilon,
        schedule: { innerIterations: 500 },
        constants: {
          objective: { smoothness: 0 },
          constraints: { smoothness: 0, lipschitz: 1, gradientNoise: 0, valueNoise },
        },
      },
    );
  }

  test.each([
    ["(C)", "x[0]", epsilon],
    ["Corollary 4.8", { sample, value: (x) => x[0] }, 4 * epsilon],
    ["Corollary 4.11", { sample }, 2 ** 7 * (epsilon / Math.sqrt(3 * logarithm) + epsilon)],
    [
      "Corollary 4.11 after a full pass",
      meanLoss({ data: [[1], [1]], loss: "z", batchSize: 1 }),
      2 ** 7 * epsilon,
    ],
  ])("%s", (_, fn, threshold) => {
    expect(solve(fn, 0.98 * threshold).dualBounds).toEqual([1]);
    expect(solve(fn, 1.02 * threshold).dualBounds.slice(0, 2)).toEqual([1, 2]);
  });

  test("Corollary 4.11 draws the samples of Proposition 4.10", () => {
    const [few, many] = [0.01, 0.02].map((beta) => {
      let calls = 0;
      solve({ sample: (x, gradient) => (calls++, sample(x, gradient)) }, 0, beta);
      return calls - Math.ceil((3 * beta ** 2 * logarithm) / epsilon ** 2);
    });
    expect(many).toBe(few);
  });
});

test("an infeasible problem ends the doubling, with the reason", () => {
  const problem = {
    x0: [0],
    bounds: { lower: -1, upper: 1 },
    objective: squaredL2(),
    constraints: ["x[0] >= 2"],
  };
  const constants = { objective: { smoothness: 0 }, constraints: { smoothness: 0, lipschitz: 1 } };
  const options = { steps: "theory", convex: true, epsilon: 0.1, constants };

  const capped = minimize(problem, { ...options, schedule: { innerIterations: 10 } });
  expect(capped).toMatchObject({ status: "stalled", message: expect.stringContaining("infeasible") });
  expect(capped.dualBounds.at(-1)).toBe(2 ** 40);

  const dear = minimize(problem, { ...options, maxEvaluations: 1e4 });
  expect(dear).toMatchObject({
    status: "iteration-limit",
    message: expect.stringContaining("maxEvaluations"),
  });
  expect(dear.evaluations).toBeLessThanOrEqual(1e4);
});

test("each guess starts again from the centre", () => {
  const [instance, T] = [stronglyConvex(1, [5, 3]), 300];
  const { x, dualBounds } = minimize(
    instance.toProblem(),
    theory(instance, { epsilon: 0.05, schedule: { innerIterations: T } }),
  );
  const B = dualBounds.at(-1);
  const exact = { value: () => 0, gradient: () => range(n, () => 0) };
  const { average } = conex(
    split(instance, instance.x0),
    instance.x0,
    schedule(instance.moduli, B, T),
    B,
    T,
    exact,
  );
  expect(B).toBeGreaterThan(1);
  expect(gap(x, average)).toBeLessThan(1e-11);
});

test("(C) is on the subproblem's constraint, with its 2μW", () => {
  // min x² - 4x subject to x - 1 + x² ≤ 0. With B = 1 it ends at 3/4, which meets x ≤ 1 but not that.
  const { x, dualBounds } = minimize(
    { x0: [0], bounds: { lower: -2, upper: 2 }, objective: "-4 * x[0]", constraints: ["x[0] <= 1"] },
    {
      steps: "theory",
      epsilon: 0.01,
      schedule: { outerIterations: 1, innerIterations: 5000 },
      constants: {
        objective: { weakConvexity: 1, smoothness: 0 },
        constraints: { weakConvexity: 1, smoothness: 0, lipschitz: 1 },
      },
    },
  );
  expect(dualBounds).toEqual([1, 2]);
  expect(x[0]).toBeCloseTo((Math.sqrt(5) - 1) / 2, 2);
});
