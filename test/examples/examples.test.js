// Each example's answer is checked against a closed form, or against its KKT conditions in plain JavaScript.
import { beforeEach, expect, test, vi } from "vitest";
import { dot, expectClose, gradientOf, mean, sigmoid, softplus, times, total } from "../model/naive.js";

let printed;
beforeEach(() => {
  printed = [];
  vi.spyOn(console, "log").mockImplementation((line) => printed.push(line));
});

/** The mean of loss(a · x, i) over rows a, and its gradient. */
function meanOf(rows, x, loss) {
  const scores = rows.map((row) => dot(row, x));
  const slopes = scores.map((z, i) => gradientOf(([t]) => loss(t, i), [z])[0]);
  return {
    value: mean(scores.map(loss)),
    gradient: times(x.length, (j) => mean(rows.map((row, i) => slopes[i] * row[j]))),
  };
}

/** The gradient of the Lagrangian, with a ridge term in the objective. */
function lagrangian({ x, multipliers }, ridge, objective, ...constraints) {
  const pull = (j) => total(constraints.map(({ gradient }, i) => multipliers[i] * gradient[j]));
  return objective.gradient.map((slope, j) => slope + 2 * ridge * x[j] + pull(j));
}

const expectZero = (residual) => expectClose(residual, new Float64Array(residual.length), 1e-5);

test("digits: a KKT point with few errors on held-out rows, and the last line says solved", async () => {
  const { result, fours, nines, heldOutFours, heldOutNines } = await import("../../examples/digits.js");
  expect(printed.at(-1)).toBe("Status: solved");
  expect(result.method).toBe("conex");
  const alarms = meanOf(nines, result.x, sigmoid);
  const misses = meanOf(fours, result.x, (z) => sigmoid(-z));
  expectClose(alarms.value, 0.02, 1e-6);
  expect(result.multipliers[0]).toBeGreaterThan(0);
  expectZero(lagrangian(result, 1e-3, misses, alarms));
  expect(mean(heldOutFours.map((row) => Number(dot(row, result.x) <= 0)))).toBeLessThan(0.06);
  expect(mean(heldOutNines.map((row) => Number(dot(row, result.x) > 0)))).toBeLessThan(0.03);
});

test("cvar: the mean of the worst tenth, which no feasible line on a grid beats", async () => {
  const { result, data, targets } = await import("../../examples/cvar.js");
  const losses = (x) => data.map((row, i) => Math.log1p((dot(row, x) - targets[i]) ** 2));
  const worst = (all) => mean([...Float64Array.from(all).sort().slice(900)]);
  expect(result.status).toBe("solved");
  expectClose(mean(losses(result.x)), 0.14, 1e-6);
  // A softplus of temperature s is above the hinge, by at most s log 2.
  const exact = worst(losses(result.x));
  expect(result.objective).toBeGreaterThan(exact);
  expect(result.objective).toBeLessThan(exact + (0.01 * Math.LN2) / 0.1);
  const grid = times(900, (k) => losses([1 + Math.floor(k / 30) / 60, 0.3 + (k % 30) / 60]));
  const rivals = grid.filter((all) => mean(all) <= 0.14).map(worst);
  expect(rivals.length).toBeGreaterThan(10);
  expect(exact).toBeLessThan(Math.min(...rivals) + 1e-4);
});

test("semi-supervised: a KKT point, with fewer errors than the labels alone give", async () => {
  const { result, supervised, labelled, labels, unlabelled } =
    await import("../../examples/semi-supervised.js");
  expect(result.status).toBe("solved");
  const fit = meanOf(labelled, result.x, (z, i) => softplus(-labels[i] * z));
  const near = meanOf(unlabelled, result.x, (z) => Math.exp(-z * z));
  const balance = meanOf(unlabelled, result.x, Math.tanh);
  expectClose(near.value, 0.05, 1e-6);
  expect(Math.abs(balance.value)).toBeLessThan(0.02 + 1e-6);
  expectZero(lagrangian(result, 0.05, fit, near, balance));
  const errors = ({ x }) => unlabelled.filter((row, i) => dot(row, x) > 0 !== i < 490).length;
  expect(errors(result)).toBeLessThan(errors(supervised));
});

test("robust design: the area that a search over the section's shape finds", async () => {
  const { result, scenarios } = await import("../../examples/robust-design.js");
  // With height = r · width, each scenario gives the least width in closed form.
  const cube = (r, s) => (12000 * (Math.abs(s.down) / r ** 2 + Math.abs(s.sideways) / r)) / s.strength;
  const area = (r) => r * Math.max(...scenarios.map((s) => cube(r, s))) ** (2 / 3);
  let [low, high] = [0.5, 10];
  for (let third = 1; third > 1e-12; third = (high - low) / 3) {
    if (area(low + third) < area(high - third)) high -= third;
    else low += third;
  }
  expect(result.status).toBe("solved");
  expectClose(result.objective, area(low), 1e-6);
});

test("fairness: a KKT point at which the groups' mean scores differ by the limit", async () => {
  const { result, free, data, targets, side } = await import("../../examples/fairness.js");
  const meanScore = (x, group) => mean(data.filter((_, i) => i % 2 === group).map((a) => sigmoid(dot(a, x))));
  const gap = (x) => meanScore(x, 0) - meanScore(x, 1);
  expect(result.status).toBe("solved");
  expect(gap(free.x)).toBeGreaterThan(0.1);
  expectClose(gap(result.x), 0.02, 1e-6);
  const fit = meanOf(data, result.x, (z, i) => softplus(z) - targets[i] * z);
  const fair = meanOf(data, result.x, (z, i) => side[i] * sigmoid(z));
  expectZero(lagrangian(result, 0, fit, fair));
});

test("sparsity: the true weights, not shrunk, and most others exactly 0", async () => {
  const { result, truth, data, targets } = await import("../../examples/sparsity.js");
  expect(result.status).toBe("solved");
  expectClose(result.x, truth, 0.01);
  expect(result.x.filter((weight) => weight === 0).length).toBeGreaterThan(180);
  const { gradient } = meanOf(data, result.x, (z, i) => (z - targets[i]) ** 2);
  expectZero(gradient.filter((_, j) => truth[j] !== 0));
});

test("portfolio: feasible weights, with equal marginal costs among the assets held", async () => {
  const { result, data, mean: returns } = await import("../../examples/portfolio.js");
  const { x, multipliers } = result;
  expect(result.status).toBe("solved");
  expectClose(total(x), 1, 1e-12);
  expect(Math.min(...x)).toBeGreaterThanOrEqual(0);
  expect(dot(returns, x)).toBeGreaterThan(0.4 - 1e-6);
  expect(Math.max(...multipliers)).toBeLessThanOrEqual(0);
  const [variance, third] = [2, 3].map((power) => meanOf(data, x, (z) => z ** power));
  expectClose(third.value, 1, 1e-6);
  const costs = lagrangian(result, 0, variance, { gradient: returns }, third);
  expectZero(costs.map((cost, j) => x[j] * (cost - Math.min(...costs))));
});

test("geometry: the corner is (a, b) / √2, and the area 2ab", async () => {
  const { results } = await import("../../examples/geometry.js");
  expect(results.map(({ status }) => status)).toEqual(["solved", "solved", "solved"]);
  results.forEach(({ variables, objective }, k) => {
    expectClose([variables.x, variables.y], [3 / Math.SQRT2, (k + 1) / Math.SQRT2], 1e-5);
    expectClose(objective, -6 * (k + 1), 1e-6);
  });
});
