// The guarantees of ConEx and CSA on problems (2.4) with known solutions.
import { describe, expect, test } from "vitest";
import { linear, meanLoss, minimize, squaredL2, sum } from "../../src/index.js";
import { forAllSizes } from "../kernels/call.js";
import { mean, norm, range } from "../vectors.js";
import { D, NOISE, oracles, stronglyConvex, theory, violation, W } from "./families.js";
import { schedule } from "./literal.js";

/** The errors after T steps, as means over seeds. */
function measure(instance, problem, options, seeds = 1) {
  const runs = range(seeds, (seed) => minimize(problem, theory(instance, { ...options, seed })).inner);
  const over = (error) => mean(runs.map(error));
  const { objective, x, values } = instance;
  return {
    optimality: over(({ average }) => objective.value(average) - objective.value(x)),
    infeasibility: over(({ average }) => violation(values(average))),
    worst: Math.max(...runs.flatMap(({ average }) => values(average))),
    distance: over(({ last }) => W(x, last)),
  };
}

/** The right sides of Corollaries 4.2 to 4.4. With no noise, (4.15) and (4.16) are (4.8) and (4.9). */
function conexBounds({ moduli, constraints }, B, T, setting, noise = NOISE) {
  const { alpha, M } = moduli;
  const { kappa } = schedule(moduli, B, T);
  const m = constraints.length;
  const zeta2 = setting === "deterministic" ? 0 : noise.gradientNoise ** 2 * (1 + m * B ** 2);
  const [sigma2, stretch] = setting === "stochastic" ? [m * noise.valueNoise ** 2, T ** 1.5] : [0, 1];
  const tail = T + 2 * kappa + 3;
  const start = (kappa + 2) * (2 * kappa + 1) * D ** 2;
  const dual =
    (64 * (kappa + 1) * M ** 2 * B ** 2) / alpha + (21 * alpha * sigma2) / (32 * (kappa + 1) * M ** 2);
  return {
    optimality:
      (alpha * start) / (T * tail) +
      (4 * (kappa + 2) * zeta2) / (alpha * tail) +
      (7 * alpha * sigma2 * Math.sqrt(T)) / (6 * M ** 2 * (kappa + 1) * tail),
    infeasibility:
      (2 / (T * tail)) * ((alpha * start) / 2 + dual * stretch + (2 * zeta2 * (kappa + 2) * T) / alpha),
    distance:
      ((kappa + 1) / ((T + kappa + 1) * (T + kappa + (kappa + 1) ** 2))) *
      ((8 * (kappa + 1) * B ** 2 * M ** 2) / alpha ** 2 + start / 2),
  };
}

test("the schedules meet the conditions (4.3), for any multipliers in the ball", () => {
  forAllSizes(1000, ({ number, pick }, t, more) => {
    const [alpha, Lp, L, M, B] = range(5, () => 10 ** number(-2, 2));
    const { gamma, eta, tau, theta } = schedule(
      { alpha, Lp, L, M },
      B,
      t + more,
      pick("mixed", "stochastic"),
    );
    const ratios = [
      (gamma(t) * tau(t)) / (gamma(t - 1) * tau(t - 1)),
      (gamma(t) * eta(t)) / (gamma(t - 1) * (eta(t - 1) + alpha)),
      (theta(t) * M ** 2) / ((tau(t) / 4) * (eta(t - 1) - Lp - B * L)),
    ];
    expect(Math.max(...ratios)).toBeLessThan(1 + 1e-9);
    expect(Math.min(...ratios)).toBeGreaterThan(0);
    expect((gamma(t) * theta(t)) / gamma(t - 1)).toBeCloseTo(1, 12);
  });
});

describe.each([1, 2, 3, 4])("instance %d", (seed) => {
  const instance = stronglyConvex(seed);
  const B = norm(instance.y) + 1;
  const steps = (T, dualBound = B) => ({ schedule: { innerIterations: T, dualBound } });

  test("deterministic ConEx meets (4.8), (4.9) and (4.11)", () => {
    for (const T of [1, 2, 10, 100, 1000, 30_000]) {
      const errors = measure(instance, instance.toProblem(), steps(T));
      const bounds = conexBounds(instance, B, T, "deterministic");
      for (const name of Object.keys(bounds)) expect(errors[name], name).toBeLessThanOrEqual(bounds[name]);
    }
    expect(conexBounds(instance, B, 30_000, "deterministic").infeasibility).toBeLessThan(1e-3);
  });

  test("(4.8) holds with too small a B, and (4.9) does not", () => {
    const errors = measure(instance, instance.toProblem(), steps(3000, 0.5));
    const bounds = conexBounds(instance, 0.5, 3000, "deterministic");
    expect(errors.optimality).toBeLessThanOrEqual(bounds.optimality);
    expect(errors.infeasibility).toBeGreaterThan(bounds.infeasibility);
  });

  test("CSA meets Proposition 3.16", () => {
    for (const [N, noise, seeds] of [
      [100, 0, 1],
      [100_000, 0, 1],
      [2000, NOISE.gradientNoise, 4],
    ]) {
      const problem = instance.toProblem((fn, i) =>
        noise && i === 0 ? oracles("stochastic")(fn, i) : undefined,
      );
      const errors = measure(instance, problem, { method: "csa", schedule: { innerIterations: N } }, seeds);
      const { alphaP, alphaPsi, ratio } = instance.csaModuli(noise);
      expect(errors.optimality).toBeLessThanOrEqual((8 * alphaP * ratio) / (N + 2));
      expect(errors.worst).toBeLessThanOrEqual((8 * alphaPsi * ratio) / N);
    }
  });
});

test.each([
  ["mixed", "(4.15) and (4.16)"],
  ["stochastic", "(4.22) and (4.23)"],
])("%s ConEx meets %s in the mean", (setting) => {
  const instance = stronglyConvex(5, [1]);
  const problem = instance.toProblem(oracles(setting));
  for (const T of [30, 2000]) {
    const errors = measure(instance, problem, { schedule: { innerIterations: T, dualBound: 2 } }, 8);
    const bounds = conexBounds(instance, 2, T, setting);
    expect(errors.optimality).toBeLessThanOrEqual(bounds.optimality);
    expect(errors.infeasibility).toBeLessThanOrEqual(bounds.infeasibility);
  }
});

// (4.23) is weaker than doing nothing until T is in the millions, which only mini-batches make quick.
test("(4.23) holds where it is below the violation that no multiplier would leave", () => {
  // min x² / 2 - x subject to x ≤ 0, where the constraint is sampled as x / 2 or 3x / 2. y* = 1.
  const [B, T] = [2, 1.5e6];
  const { x } = minimize(
    {
      x0: [1],
      bounds: { lower: -1, upper: 1 },
      objective: sum(squaredL2(0.5), linear([-1])),
      constraints: [{ fn: meanLoss({ data: [[0.5], [1.5]], loss: "z", batchSize: 1 }), upper: 0 }],
    },
    {
      steps: "theory",
      convex: true,
      constants: { objective: { smoothness: 0 }, constraints: { smoothness: 0, lipschitz: 1 } },
      schedule: { innerIterations: T, dualBound: B },
    },
  );
  const instance = { moduli: { alpha: 1, Lp: 0, L: 0, M: 1 }, constraints: [0] };
  const { infeasibility } = conexBounds(instance, B, T, "stochastic", {
    gradientNoise: 0.5,
    valueNoise: 0.5,
  });
  expect(infeasibility).toBeLessThan(0.9);
  expect(x[0]).toBeLessThanOrEqual(infeasibility);
});
