// Loose bounds pass wrong code, so here every iterate must match the literal transcription.
import { describe, expect, test } from "vitest";
import { minimize } from "../../src/index.js";
import { gap, norm, range } from "../vectors.js";
import { n, NOISE, oracles, stronglyConvex, theory, weaklyConvex } from "./families.js";
import { conex, csa, schedule, split } from "./literal.js";

const SEEDS = [1, 2, 3];
const FAMILIES = [
  ["(2.4)", stronglyConvex],
  ["the subproblem (3.3)", weaklyConvex],
];

/**
 * Solves one subproblem. Returns the points that its steps asked about, and the errors that they
 * were given. Where a step makes two calls, the value must come from the first and the gradient
 * from the second.
 */
function overhear(instance, settingOf, options, callsPerStep = 1) {
  const heard = instance.functions.map(() => []);
  const listen = (i, x, errors) => heard[i].push({ x: [...x], errors });
  const problem = instance.toProblem((fn, i) => oracles(settingOf(i), listen)(fn, i));
  const { inner } = minimize(problem, theory(instance, options));
  // The start is also evaluated for its certificate, so only the last calls there belong to a step.
  const calls = heard.map((all) =>
    all.slice(all.findIndex(({ x }) => gap(x, instance.x0) > 0) - callsPerStep),
  );
  return {
    inner,
    points: range(options.schedule.innerIterations, (t) => calls[0][callsPerStep * t].x),
    errors: {
      value: (i, t) => (settingOf(i) === "stochastic" ? calls[i][callsPerStep * t].errors[n] : 0),
      gradient: (i, t) => calls[i][callsPerStep * (t + 1) - 1].errors.slice(0, n),
    },
  };
}

function expectSame({ points, inner }, { x, average }) {
  expect(gap([...points.flat(), ...inner.last], x.flat())).toBeLessThan(1e-11);
  expect(gap(inner.average, average)).toBeLessThan(1e-11);
}

describe.each(FAMILIES)("on %s", (_, family) => {
  test.each(["deterministic", "mixed", "stochastic"])("%s ConEx is Algorithm 4", (setting) => {
    const T = 150;
    // The first bound is met by the multipliers, and the second is not.
    const bounds = [setting === "stochastic" ? 1e-4 : 0.01, 4];
    for (const instance of SEEDS.map((seed) => family(seed))) {
      // From an infeasible centre, the constraints count from the first step.
      if (instance.mu) instance.x0 = range(n, () => 0.9);
      const reached = bounds.map((B) => {
        const options = { schedule: { outerIterations: 1, innerIterations: T, dualBound: B } };
        const run = overhear(instance, () => setting, options, setting === "stochastic" ? 2 : 1);
        const steps = schedule(instance.moduli, B, T, setting);
        const literal = conex(split(instance, instance.x0), instance.x0, steps, B, T, run.errors);
        expectSame(run, literal);
        return Math.max(...literal.y.map(norm));
      });
      expect(reached[0] / bounds[0]).toBeCloseTo(1, 12);
      expect(reached[1]).toBeGreaterThan(bounds[0]);
    }
  });

  test.each(["deterministic", "stochastic"])("CSA with a %s objective is Algorithm 3", (setting) => {
    const N = 300;
    for (const instance of SEEDS.map((seed) => family(seed))) {
      // True constants make η so large that every iterate is accepted, so these are far too small.
      if (instance.mu) instance.mu = instance.mu.map(() => 0.5);
      const constants = { ...instance.toConstants(), diameter: 0.1 };
      Object.assign(constants.objective, { lipschitz: 0.1, gradientNoise: NOISE.gradientNoise / 10 });
      constants.constraints.lipschitz = 0.1;
      const { alphaP, alphaPsi } = instance.csaModuli();
      const M = instance.mu ? 0.2 : 0.1;
      const ratio = Math.max((M + (setting === "stochastic" ? 0.05 : 0)) / alphaP, M / alphaPsi) ** 2;

      const options = { method: "csa", constants, schedule: { outerIterations: 1, innerIterations: N } };
      const run = overhear(instance, (i) => (i === 0 ? setting : "deterministic"), options);
      const functions = instance.functions.map((fn, i) =>
        fn.pulled(2 * (instance.mu?.[i] ?? 0), instance.x0),
      );
      const literal = csa(functions, instance.x0, { alphaP, alphaPsi, ratio }, N, run.errors);
      expectSame(run, literal);
      expect(literal.accepted.length).toBeLessThan(N);
    }
  });
});

test("Algorithm 2 centres each subproblem on the last average, and starts it from y = 0", () => {
  const instance = weaklyConvex(4);
  const [T, B] = [200, 3];
  const iterates = [];
  minimize(
    instance.toProblem(),
    theory(instance, {
      schedule: { outerIterations: 6, innerIterations: T, dualBound: B },
      onIteration: ({ x }) => iterates.push(x),
    }),
  );
  const exact = { value: () => 0, gradient: () => range(n, () => 0) };
  expect(iterates).toHaveLength(6);
  iterates.reduce((centre, x) => {
    const { average } = conex(split(instance, centre), centre, schedule(instance.moduli, B, T), B, T, exact);
    expect(gap(x, average)).toBeLessThan(1e-11);
    return average;
  }, instance.x0);
});
