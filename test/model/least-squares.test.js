import { expect, test } from "vitest";
import { modelOf } from "../../src/model/model.js";
import { hessianTimes } from "./inside.js";

test("Gauss-Newton curvature is 2 Σ w ∇r ∇rᵀ, and leaves the constraints' curvature whole", () => {
  const problem = {
    x0: { a: 2, b: 3 },
    objective: "5 * (a * b - 1)^2 + (a^3 - b)^2 / 2 + a",
    constraints: ["(a * b)^2 <= 1"],
  };
  // ∇r = (3, 2) and (12, -1). The constraint's Hessian has the first column (18, 24).
  expect([...hessianTimes(problem, [1, 7], [1, 0], true)]).toEqual([
    10 * 9 + 144 + 7 * 18,
    10 * 6 - 12 + 7 * 24,
  ]);
});

test.each(["(a * b)^2 - (a^3)^2", "(a * b)^2 + a^3", "-2 * (a * b)^2", "sqrt((a * b)^2 + 1)"])(
  "%s is no sum of squares",
  (objective) => {
    expect(modelOf({ x0: { a: 2, b: 3 }, objective }).hessian.isLeastSquares).toBe(false);
  },
);
