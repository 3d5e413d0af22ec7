// The prox as users meet it, through minimize.
import { describe, expect, test } from "vitest";
import { groupL2, InputError, l1, linear, minimize, scale, squaredL2, sum } from "../../src/index.js";
import { forAllSizes } from "../kernels/call.js";
import { clamp, gap, norm, total } from "../vectors.js";

test("one step of ConEx is the exact prox of squared l2 and l1 terms on a box, in a diagonal geometry", () => {
  forAllSizes(
    9,
    ({ vector }, n) => {
      const [x0, g, lambda, ridge, diagonal] = [[], [-9, 9], [0, 2], [0.5, 3], [0.2, 5]].map((limits) =>
        vector(n, ...limits),
      );
      const { x } = minimize(
        { x0, bounds: { lower: -1, upper: 1 }, objective: sum(linear(g), l1(lambda), squaredL2(ridge)) },
        {
          steps: "theory",
          convex: true,
          geometry: { diagonal },
          constants: { objective: { smoothness: 0 } },
          schedule: { innerIterations: 1 },
        },
      );
      // With κ = 1, (4.7) gives η₀ = 3α / 2.
      const eta = 1.5 * Math.min(...ridge.map((weight, j) => (2 * weight) / diagonal[j]));
      const residuals = [...x].map((u, j) => {
        const slope = g[j] + 2 * ridge[j] * u + eta * diagonal[j] * (u - x0[j]);
        const low = u === -1 ? -Infinity : slope + (u > 0 ? lambda[j] : -lambda[j]);
        const high = u === 1 ? Infinity : slope + (u < 0 ? -lambda[j] : lambda[j]);
        return clamp(0, low, high);
      });
      expect(norm(residuals)).toBeLessThan(1e-12);
    },
    60,
  );
});

const ownL1 = {
  value: (x) => total(x.map(Math.abs)),
  prox: (v, step, out) => out.set(v.map((value) => value - clamp(value, -step, step))),
};

describe("a prox callback", () => {
  const x0 = [1, 1, 1];
  const squares = "((x[0] - 3)^2 + (x[1] - 0.5)^2 + (x[2] + 4)^2) / 2";

  test.each(["auto", "conex", "exact"])("is weighed, and meets a constraint, with %s", (method) => {
    // Soft thresholding by 2 gives (1, 0, -2). The constraint then holds x[2], with y = -(3 - 2).
    const result = minimize(
      { x0, objective: sum(squares, scale(2, ownL1)), constraints: ["x[2] >= -1"] },
      { method },
    );
    expect(result.status).toBe("solved");
    expect(gap([...result.x, ...result.multipliers], [1, 0, -1, -1])).toBeLessThan(1e-5);
    expect(result.x[1]).toBe(0);
    expect(result.objective).toBeCloseTo(10.625, 4);
  });

  test("may be the projection on a set that x0 lies outside", () => {
    const ball = {
      value: (x) => (norm(x) <= 1 + 1e-12 ? 0 : Infinity),
      prox: (v, _, out) => out.set(v.map((value) => value / Math.max(1, norm(v)))),
    };
    const result = minimize({ x0, objective: sum(squares, ball) });
    const nearest = [3, 0.5, -4].map((value) => value / Math.sqrt(25.25));
    expect(result.status).toBe("solved");
    expect(gap(result.x, nearest)).toBeLessThan(1e-5);
  });
});

const simplex = { kind: "simplex" };

test.each([
  [
    "overlapping groups",
    {
      objective: groupL2([
        [0, 1],
        [1, 2],
      ]),
    },
    {},
    /groups\[1\].*overlapping groupL2/,
  ],
  ["a group on a set", { objective: groupL2([[0, 1]]), sets: [simplex] }, {}, /groupL2 on such a set/],
  [
    "overlapping sets",
    { sets: [simplex, { kind: "l2Ball", radius: 1 }] },
    {},
    /sets\[1\].*overlaps sets\[0\]/,
  ],
  ["a negative l1 term", { objective: scale(-1, l1()) }, {}, /objective.*positive weight/],
  [
    "an l1 term above a limit",
    { constraints: [{ fn: l1(), lower: 1 }] },
    {},
    /constraints\[0\].*upper limit/,
  ],
  ["a callback with bounds", { objective: ownL1, bounds: { lower: 0 } }, {}, /prox callback.*bounds/],
  ["a callback with a set", { objective: ownL1, sets: [simplex] }, {}, /prox callback.*sets/],
  ["a callback with l1", { objective: sum(ownL1, l1()) }, {}, /prox callback.*l1/],
  [
    "a callback with a diagonal",
    { objective: ownL1 },
    { geometry: { diagonal: [1, 2, 3] } },
    /geometry.*callback/,
  ],
  ["entropy with no simplex", {}, { geometry: "entropy" }, /geometry.*simplex/],
])("%s is refused by name", (_, problem, options, message) => {
  const solve = () => minimize({ x0: [1, 0, 0], objective: "x[0]^2", ...problem }, options);
  expect(solve).toThrow(InputError);
  expect(solve).toThrow(message);
  expect(solve).toThrow(/exact prox/);
});
