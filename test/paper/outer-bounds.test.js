// The guarantees of Algorithms 1 and 2 on nonconvex problems.
import { describe, expect, test } from "vitest";
import { minimize, plan } from "../../src/index.js";
import { distance, gap, mean, range, total } from "../vectors.js";
import { oracles, slaterBound, theory, violation, weaklyConvex } from "./families.js";

/** The subproblems of `exact` are solved to 1e-9, not exactly. */
const ROUNDING = 1e-7;

/** The result, and each outer step from `centre` to x with the multipliers y. */
function trace(instance, options, problem = instance.toProblem()) {
  const steps = [];
  const onIteration = ({ x, multipliers }) =>
    steps.push({ centre: steps.at(-1)?.x ?? instance.x0, x: [...x], y: [...multipliers] });
  return { result: minimize(problem, theory(instance, { ...options, onIteration })), steps };
}

/** c₁ of (3.47), with L_ω = 1. */
const c1 = ({ mu }, B) => Math.max(2, 8 * (mu[0] + Math.max(...mu.slice(1)) * B));

describe.each([1, 2, 3, 4, 5])("Algorithm 1 on instance %d", (seed) => {
  const instance = weaklyConvex(seed);
  const f = instance.objective.value;
  const { result, steps } = trace(instance, { method: "exact" });
  const fall = ({ centre, x }) => f(centre) - f(x);

  test("solves each subproblem (3.3), and ends at a KKT point on a constraint (Theorem 3.5)", () => {
    for (const { centre, x, y } of steps.slice(0, 8)) {
      const exact = instance.subproblem(centre);
      expect(gap([...x, ...y], [...exact.x, ...exact.y])).toBeLessThan(1e-6);
    }
    const { stationarity, complementarity } = instance.residuals([...result.x], result.multipliers);
    expect(result.status).toBe("solved");
    expect(Math.max(Math.sqrt(stationarity), complementarity)).toBeLessThan(1e-5);
    expect(Math.max(...result.multipliers)).toBeGreaterThan(0.1);
  });

  test("Theorem 3.1: iterates are strictly feasible, f falls, and the steps obey (3.5)", () => {
    let squares = 0;
    for (const step of steps) {
      squares += distance(step.x, step.centre) ** 2;
      expect(Math.max(...instance.values(step.x))).toBeLessThan(0);
      expect(fall(step)).toBeGreaterThan(-1e-14);
      expect(squares).toBeLessThanOrEqual(
        (2 / (3 * instance.mu[0])) * (f(instance.x0) - f(step.x)) + ROUNDING,
      );
    }
  });

  test("the multipliers obey (3.8) and (3.21)", () => {
    for (const step of steps) {
      const slack = -Math.max(...instance.values(step.centre));
      expect(total(step.y) * slack).toBeLessThanOrEqual(fall(step) + ROUNDING);
      expect(total(step.y)).toBeLessThanOrEqual(slaterBound(instance));
    }
  });

  test("Theorem 3.10: the step of least fall is an ε_K-KKT point, for every K", () => {
    const B = Math.max(...steps.map(({ y }) => total(y)));
    for (let K = 1; K <= steps.length; K++) {
      const { x, y } = steps.slice(0, K).reduce((a, b) => (fall(b) < fall(a) ? b : a));
      // f(x_K) ≥ f*, so this is the tighter bound that the proof gives.
      const epsilon = (c1(instance, B) * (f(instance.x0) - f(steps[K - 1].x))) / K;
      expect(Math.max(...Object.values(instance.residuals(x, y)))).toBeLessThanOrEqual(epsilon);
    }
  });
});

/** Each inexact step against the exact solution of its subproblem. */
function judge(instance, steps) {
  return steps.map(({ centre, x }) => {
    const exact = instance.subproblem(centre);
    return {
      ...instance.residuals(exact.x, exact.y),
      squaredDistance: distance(x, exact.x) ** 2,
      multipliers: total(exact.y),
      delta: Math.max(exact.objective.value(x) - exact.objective.value(exact.x), 0),
      deltaBar: violation(exact.values(x)),
    };
  });
}

test.each([
  ["ConEx", "conex", 1000, undefined, 1],
  ["mixed ConEx", "conex", 400, "mixed", 2],
  ["stochastic ConEx", "conex", 200, "stochastic", 2],
  ["CSA", "csa", 2000, undefined, 1],
])("Theorem 3.13 holds with %s inside", (_, method, T, setting, seeds) => {
  const K = 12;
  const instance = weaklyConvex(6);
  const problem = instance.toProblem(setting && oracles(setting));
  const schedule = { outerIterations: K, innerIterations: T, dualBound: 3 };
  const steps = range(seeds, (seed) =>
    judge(instance, trace(instance, { method, schedule, seed }, problem).steps),
  ).flat();
  // The output index is uniform, so an expectation is a mean over the steps.
  const E = (name) => mean(steps.map((step) => step[name]));
  const B = Math.max(...steps.map(({ multipliers }) => multipliers));
  const Omega = K * (E("delta") + B * E("deltaBar"));
  expect(steps).toHaveLength(seeds * K);
  expect(B).toBeLessThanOrEqual(slaterBound(instance));
  expect(Math.max(E("stationarity"), E("complementarity"))).toBeLessThanOrEqual(
    (c1(instance, B) * (instance.gap + Omega)) / K,
  );
  expect(E("squaredDistance")).toBeLessThanOrEqual((2 * Omega) / (instance.mu[0] * K));
});

test("Corollary 3.14: the plan for ε, carried out, gives an (ε, 2ε / μ₀c₁)-KKT point", () => {
  const instance = weaklyConvex(7);
  const options = { epsilon: 2, schedule: { dualBound: 3 } };
  const { result, steps } = trace(instance, options);
  expect(result.plan).toMatchObject(plan(instance.toProblem(), theory(instance, options)));
  expect(steps).toHaveLength(result.plan.outerIterations);
  const judged = judge(instance, steps);
  const E = (name) => mean(judged.map((step) => step[name]));
  const B = 2 * Math.SQRT2;
  expect(Math.max(...judged.map(({ multipliers }) => multipliers))).toBeLessThanOrEqual(2);
  const accuracy = options.epsilon / (2 * c1(instance, B) * (0.5 + B));
  expect(Math.max(...judged.flatMap(({ delta, deltaBar }) => [2 * delta, deltaBar]))).toBeLessThanOrEqual(
    accuracy,
  );
  expect(Math.max(E("stationarity"), E("complementarity"))).toBeLessThanOrEqual(options.epsilon);
  expect(E("squaredDistance")).toBeLessThanOrEqual(
    (2 * options.epsilon) / (instance.mu[0] * c1(instance, B)),
  );
});

test("Algorithm 2 returns the iterate of a uniformly random index", () => {
  const instance = weaklyConvex(1);
  const schedule = { outerIterations: 4, innerIterations: 5, dualBound: 3 };
  const counts = [0, 0, 0, 0];
  for (let seed = 0; seed < 200; seed++) {
    const { result, steps } = trace(instance, { schedule, seed });
    expect([...result.x]).toEqual(steps[result.plan.outputIteration - 1].x);
    counts[result.plan.outputIteration - 1]++;
  }
  // Four standard deviations either side of 50.
  expect(counts.filter((count) => Math.abs(count - 50) > 24)).toEqual([]);
});
