// The planner against the paper's formulas, and what it says when it cannot plan.
import { describe, expect, test } from "vitest";
import { InputError, minimize, plan } from "../../src/index.js";
import { gap, range } from "../vectors.js";
import {
  D,
  NOISE,
  oracles,
  slaterBound,
  stronglyConvex,
  theory,
  violation,
  weaklyConvex,
} from "./families.js";
import { schedule } from "./literal.js";

/** The terms under the max of (4.10), (4.17) or (4.24). */
function termsOfT({ moduli, constraints }, setting, B, epsilon, noise = NOISE, diameter = D) {
  const { alpha, M } = moduli;
  const { kappa } = schedule(moduli, B);
  const m = constraints.length;
  const primal = (factor) => Math.sqrt((factor * alpha * (kappa + 2) * (2 * kappa + 1)) / epsilon) * diameter;
  if (setting === "deterministic")
    return [16 * B * M * Math.sqrt((kappa + 1) / (alpha * epsilon)), primal(2)];
  const sampling = (12 * noise.gradientNoise ** 2 * (1 + m * B ** 2) * (kappa + 2)) / (alpha * epsilon);
  if (setting === "mixed")
    return [8 * B * M * Math.sqrt((6 * (kappa + 1)) / (alpha * epsilon)), primal(3), sampling];
  const root =
    (384 * (kappa + 1) * M ** 2 * B ** 2) / alpha +
    (63 * alpha * m * noise.valueNoise ** 2) / (16 * (kappa + 1) * M ** 2);
  return [root ** 2 / epsilon ** 2, primal(3), sampling];
}

/** Both are whole numbers, which may be too large for a double to hold exactly. */
const expectCount = (actual, formula) => expect(gap([actual], [Math.ceil(formula)])).toBeLessThan(1e-13);

describe.each([
  ["deterministic", 1 / 2],
  ["mixed", 2 / 3],
  ["stochastic", 1],
])("%s ConEx", (setting, c) => {
  test("plans T by its corollary, whichever term is the largest", () => {
    const instance = stronglyConvex(1);
    const largest = [
      [0.01, D],
      [1e5, D],
      [0.01, 1e12],
    ].map(([gradientNoise, diameter]) => {
      const noise = { gradientNoise, valueNoise: 50 };
      const constants = { ...instance.toConstants(noise), diameter };
      const options = theory(instance, { constants, epsilon: 0.5, schedule: { dualBound: 3 } });
      const planned = plan(instance.toProblem(oracles(setting)), options);
      const terms = termsOfT(instance, setting, 3, 0.5, noise, diameter);
      expect(planned).toMatchObject({ outerIterations: 1, dualBound: 3 });
      expectCount(planned.innerIterations, Math.max(...terms));
      return terms.indexOf(Math.max(...terms));
    });
    expect(largest).toEqual(setting === "deterministic" ? [0, 0, 1] : [0, 2, 1]);
  });

  test("plans B by (3.21), and K and T by Corollary 3.14, from an infeasible start", () => {
    const [instance, epsilon] = [weaklyConvex(2), 0.3];
    const [strictlyFeasible, B] = [instance.x0, slaterBound(instance)];
    instance.x0 = instance.x0.map(() => 0.7);
    // Exact values, so that the bound holds no sampling error.
    const problem = instance.toProblem((fn, i) =>
      oracles(setting === "stochastic" && i === 0 ? "mixed" : setting)(fn, i),
    );
    const constants = { ...instance.toConstants(NOISE), strictlyFeasible };
    const planned = plan(problem, theory(instance, { epsilon, constants }));
    const c1 = 8 * (1 + 0.02 * B);
    const K = (2 * c1 * (instance.gap + B * violation(instance.values(instance.x0)))) / epsilon;
    expect(planned.dualBound).toBeCloseTo(B + 1, 10);
    // A sampled start's violation is a mean of samples.
    if (setting === "stochastic") expect(planned.outerIterations / K).toBeCloseTo(1, 1);
    else expectCount(planned.outerIterations, K);
    expectCount(
      planned.innerIterations,
      Math.max(...termsOfT(instance, setting, B + 1, epsilon / (2 * c1 * (c + B)))),
    );
  });
});

test("CSA plans N by (3.48), where a given B bounds ‖y‖₁ by √m (B - 1)", () => {
  const instance = weaklyConvex(3);
  const planned = plan(
    instance.toProblem(),
    theory(instance, { method: "csa", epsilon: 0.1, schedule: { dualBound: 4 } }),
  );
  const { alphaP, alphaPsi, ratio } = instance.csaModuli();
  const B = 3 * Math.SQRT2;
  const c1 = 8 * (1 + 0.02 * B);
  expectCount(planned.outerIterations, (2 * c1 * instance.gap) / 0.1);
  expectCount(planned.innerIterations, (8 * Math.max(alphaP, alphaPsi) * ratio * 2 * c1 * (1 + B)) / 0.1);
});

test("a convex constraint's slack bounds its multiplier", () => {
  // The objective is 4 at the start and never below 0, the slack is 0.5, and y* = 3.
  const problem = {
    x0: [0],
    bounds: { lower: -3, upper: 3 },
    objective: "(x[0] - 2)^2",
    constraints: ["x[0] <= 0.5"],
  };
  const constants = {
    objective: { strongConvexity: 2, lipschitz: 10, gap: 4 },
    constraints: { strongConvexity: 1, lipschitz: 1 },
    strictlyFeasible: [0],
  };
  expect(plan(problem, { method: "csa", convex: true, constants }).dualBound).toBe(4 / 0.5 + 1);
});

test.each([
  ["a box", { bounds: { lower: [0, 0, 0], upper: [1, 2, 2] } }, undefined, 3],
  ["a box in a diagonal geometry", { bounds: { lower: 0, upper: 1 } }, { diagonal: [1, 4, 20] }, 5],
  ["a simplex", { sets: [{ kind: "simplex", total: 3 }] }, undefined, 3 * Math.SQRT2],
  [
    "two balls",
    {
      sets: [
        { kind: "l1Ball", radius: 3, length: 1 },
        { kind: "l2Ball", radius: 4, offset: 1 },
      ],
    },
    "euclidean",
    10,
  ],
  // 2W between two vertices, with each weight shifted by δ / n.
  ["a simplex with the entropy", { sets: [{ kind: "simplex" }] }, "entropy", Math.sqrt(2 * Math.log(301))],
])("D_X is worked out for %s", (_, set, geometry, diameter) => {
  const objective = { weakConvexity: 1, smoothness: 1, gap: 1 };
  const [found, given] = [{ objective }, { objective, diameter }].map((constants) =>
    plan({ x0: [1, 0, 0], objective: "x[0]", ...set }, { epsilon: 1.1e-3, constants, geometry }),
  );
  expectCount(found.innerIterations, given.innerIterations);
});

describe("a missing constant is named", () => {
  const instance = weaklyConvex(1);
  const nameMissing = (path, problem, options) => {
    const constants = { ...instance.toConstants(NOISE), strictlyFeasible: instance.x0 };
    const [part, name] = path.split(".");
    (name ? constants[part] : constants)[name ?? part] = undefined;
    const solve = () => minimize(problem, theory(instance, { constants, ...options }));
    expect(solve).toThrow(InputError);
    expect(solve).toThrow(new RegExp(`options.constants.${path}.*missing`));
  };

  test.each([
    ...["weakConvexity", "smoothness", "gap", "gradientNoise"].map((name) => `objective.${name}`),
    ...["weakConvexity", "smoothness", "lipschitz", "gradientNoise", "valueNoise"].map(
      (name) => `constraints.${name}`,
    ),
    "strictlyFeasible",
  ])("%s for ConEx", (path) => nameMissing(path, instance.toProblem(oracles("stochastic"))));

  test.each([
    ["objective.lipschitz", { method: "csa" }],
    ["objective.strongConvexity", { method: "csa", convex: true }],
    ["constraints.weakConvexity", { method: "exact" }],
  ])("%s with %j", (path, options) => nameMissing(path, instance.toProblem(), options));

  test("diameter, with no bounds", () => nameMissing("diameter", { ...instance.toProblem(), bounds: {} }));
});

describe("what the theory does not cover is refused", () => {
  const instance = weaklyConvex(1);
  const problem = instance.toProblem();
  const constants = instance.toConstants();
  const equalities = problem.constraints.map((constraint) => ({ ...constraint, lower: 0 }));

  test.each([
    [
      /strictlyFeasible.*\(3.20\)/,
      {},
      { constants: { ...constants, strictlyFeasible: range(5, () => 0.2) } },
    ],
    [
      /objective.gap.*at least/,
      { x0: range(5, () => -1) },
      {
        constants: {
          ...constants,
          objective: { ...constants.objective, gap: 0 },
          strictlyFeasible: instance.x0,
        },
      },
    ],
    [/weakConvexity.*only linear equalities/, { constraints: equalities }, {}],
    [/options.convex.*squaredL2/, {}, { convex: true }],
    [/options.schedule.*no plan/, {}, { method: "exact", schedule: { outerIterations: 3 } }],
    [/schedule.innerIterations/, {}, { schedule: { innerIterations: 0.5 } }],
  ])("%s", (message, change, options) => {
    expect(() => minimize({ ...problem, ...change }, theory(instance, options))).toThrow(message);
  });
});

test.each([
  ["maxIterations", { maxIterations: 9 }, undefined],
  ["maxEvaluations", { maxEvaluations: 900 }, undefined],
  // The steps would fit, but not with their certificates' samples.
  ["maxEvaluations", { maxEvaluations: 5000 }, oracles("mixed")],
])("a plan beyond %s is reported, and not begun", (name, limit, smoothPart) => {
  const instance = weaklyConvex(1);
  const schedule = { outerIterations: 10, innerIterations: 100, dualBound: 2 };
  const result = minimize(instance.toProblem(smoothPart), theory(instance, { schedule, ...limit }));
  expect(result).toMatchObject({ status: "iteration-limit", iterations: 0, plan: schedule });
  expect(result.message).toMatch(new RegExp(`plan calls for.*${name} is ${limit[name]}`));
  expect([...result.x]).toEqual(instance.x0);
});
