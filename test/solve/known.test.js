import { describe, expect, test } from "vitest";
import { minimize } from "../../src/index.js";
import { known } from "../problems.js";
import { gap } from "../vectors.js";

describe.each(["auto", "interior", "conex", "exact"])("%s", (method) => {
  const cases = Object.entries(known).filter(([, answer]) => method !== "exact" || !answer.hasCurvedEquality);

  test.each(cases)("solves %s", (_, { problem, x, objective, multipliers }) => {
    const result = minimize(problem, { method, tolerance: 1e-7 });
    expect(result.status).toBe("solved");
    expect(gap(result.x, x)).toBeLessThan(1e-5);
    expect(gap([result.objective], [objective])).toBeLessThan(1e-5);
    expect(gap(result.multipliers, multipliers)).toBeLessThan(1e-4);
  });
});

test("guess-and-check doubles B until the lens's multipliers fit", () => {
  const { status, dualBounds } = minimize(known["tip of a thin lens"].problem, { method: "conex" });
  expect(status).toBe("solved");
  // In the functions' scales, 1 and 2, the multipliers' norm is 2 √2 · 5.59 = 15.8.
  expect(dualBounds.slice(0, 5)).toEqual([1, 2, 4, 8, 16]);
  expect(dualBounds.at(-1)).toBeLessThanOrEqual(64);
});
