// The promise of `exact` and `keepFeasible`, with no constants given.
import { describe, expect, test } from "vitest";
import { InputError, minimize } from "../../src/index.js";
import { known } from "../problems.js";
import { gap } from "../vectors.js";
import { oracles, weaklyConvex } from "./families.js";

describe.each([{ method: "exact" }, { method: "conex", keepFeasible: true }])("%j", (options) => {
  /** Solves, and checks each iterate with functions of the test's own. */
  function solveWatched(problem, { objective, values }, more) {
    const iterates = [];
    const result = minimize(problem, { ...options, ...more, onIteration: ({ x }) => iterates.push([...x]) });
    expect(iterates.length).toBeGreaterThan(0);
    iterates.forEach((x, k) => {
      expect(Math.max(...values(x))).toBeLessThanOrEqual(0);
      if (k > 0) expect(objective.value(x)).toBeLessThanOrEqual(objective.value(iterates[k - 1]) + 1e-14);
    });
    return result;
  }

  test.each([1, 2, 5, 6, 38, 42, 44, 52])(
    "keeps instance %d feasible and falling, from inside and from outside",
    (seed) => {
      const instance = weaklyConvex(seed);
      const problem = instance.toProblem(seed % 2 ? oracles("deterministic") : undefined);
      const outside = instance.x0.map(() => 1);
      expect(Math.max(...instance.values(outside))).toBeGreaterThan(0);
      for (const x0 of [instance.x0, outside]) {
        const { status, x, multipliers } = solveWatched({ ...problem, x0 }, instance);
        expect(status).toBe("solved");
        expect(instance.residuals([...x], multipliers).stationarity).toBeLessThan(1e-10);
      }
    },
  );

  test("goes round an obstacle from a start on its edge", () => {
    const objective = { value: ([x, y]) => (x - 3) ** 2 + y ** 2 };
    const values = ([x, y]) => [1 - x * x - y * y];
    const problem = { x0: [-0.8, 0.6], objective, constraints: [{ fn: (x) => values(x)[0], upper: 0 }] };
    const { status, x } = solveWatched(problem, { objective, values });
    expect(status).toBe("solved");
    expect(gap(x, [3, 0])).toBeLessThan(1e-5);
  });

  test.each([{ maxIterations: 2 }, { maxEvaluations: 7 }, { maxEvaluations: 12 }])(
    "stopped early by %j, returns a feasible point no worse than the start",
    (limit) => {
      const instance = weaklyConvex(2);
      const { status, x } = minimize(instance.toProblem(oracles("deterministic")), { ...options, ...limit });
      expect(status).toBe("iteration-limit");
      expect(Math.max(...instance.values(x))).toBeLessThanOrEqual(0);
      expect(instance.objective.value(x)).toBeLessThanOrEqual(instance.objective.value(instance.x0));
    },
  );

  test("certifies a point whose last fall in the objective is below the subproblems' error", () => {
    const objective = "(x - 3)^2 + (y - 4)^2";
    const problem = {
      x0: { x: 0, y: 0 },
      bounds: { lower: { y: -2 } },
      objective,
      constraints: ["x^2 + y^2 <= 1"],
    };
    const { status, x, multipliers } = minimize(problem, options);
    expect(status).toBe("solved");
    expect(gap([...x, ...multipliers], [0.6, 0.8, 4])).toBeLessThan(1e-5);
  });

  test("keeps a linear equality", () => {
    const { problem, x } = known["least squares on a plane"];
    const objective = { value: ([a, b, c]) => a * a + 2 * b * b + 3 * c * c };
    const result = solveWatched(problem, {
      objective,
      values: ([a, b, c]) => [Math.abs(a + b + c - 11) - 1e-7],
    });
    expect(result.status).toBe("solved");
    expect(gap(result.x, x)).toBeLessThan(1e-5);
  });

  test("says so when it finds no feasible point", () => {
    const problem = { x0: { x: 3, y: 1 }, objective: "x + y", constraints: ["x^2 + y^2 <= 1", "x >= 2"] };
    const result = minimize(problem, options);
    expect(result).toMatchObject({ status: "infeasible", iterations: 0 });
    expect(result.message).toMatch(/No strictly feasible point/);
  });

  test("refuses a nonlinear equality, and names a method that takes it", () => {
    const solve = () => minimize(known.hs71.problem, options);
    expect(solve).toThrow(InputError);
    expect(solve).toThrow(/constraints\[1\] is an equality.*"metric" or "conex"/);
  });
});
