// Problems with known answers. A multiplier is positive at an upper limit and negative at a lower one.
// "hs" problems are from Hock and Schittkowski, Test Examples for Nonlinear Programming Codes (1981).
// The others are solved by hand from ∇f + Σ y_i ∇c_i = 0.
import { l1 } from "../src/index.js";

/** The height of the lens that two unit discs share, when their centres are at ±0.999. */
const LENS = Math.sqrt(1 - 0.999 ** 2);

/** By name: `problem`, and its `x`, `objective` and `multipliers` at the minimum that x0 leads to. */
export const known = {
  "nearest point of a half-plane": {
    problem: { x0: { x: 5, y: 5 }, objective: "(x - 2)^2 + (y - 1)^2", constraints: ["x + y <= 1"] },
    x: [1, 0],
    objective: 2,
    multipliers: [2],
  },
  "lowest point of a disc, from callbacks": {
    problem: {
      x0: [0.5, 0],
      objective: ([x, y]) => x + y,
      constraints: [{ fn: ([x, y]) => x * x + y * y, upper: 2 }],
    },
    x: [-1, -1],
    objective: -2,
    multipliers: [0.5],
  },
  "nearest point outside a disc": {
    problem: { x0: { x: 2, y: -1 }, objective: "(x - 0.3)^2 + (y - 0.4)^2", constraints: ["x^2 + y^2 >= 1"] },
    x: [0.6, 0.8],
    objective: 0.25,
    multipliers: [-0.5],
  },
  "above a hyperbola, from outside the bounds": {
    problem: {
      x0: [-1, 0.5],
      bounds: { lower: 0.1 },
      objective: { value: ([x, y]) => x + 4 * y, gradient: (_, out) => out.set([1, 4]) },
      constraints: [
        { fn: { value: ([x, y]) => x * y, gradient: ([x, y], out) => out.set([y, x]) }, lower: 1 },
      ],
    },
    x: [2, 0.5],
    objective: 4,
    multipliers: [-2],
  },
  "nearest point of a ring": {
    problem: {
      x0: { x: -0.2, y: 0.1 },
      objective: "(x - 3)^2 + (y - 4)^2",
      constraints: [{ fn: "x^2 + y^2", lower: 1, upper: 4 }],
    },
    x: [1.2, 1.6],
    objective: 9,
    multipliers: [1.5],
  },
  "least squares on a plane": {
    problem: {
      x0: { x: 0, y: 0, z: 0 },
      objective: "x^2 + 2 * y^2 + 3 * z^2",
      constraints: [{ fn: "x + y + z", lower: 11, upper: 11 }],
    },
    x: [6, 3, 2],
    objective: 66,
    multipliers: [-12],
  },
  "an l1 budget": {
    problem: {
      x0: [1, 1, 1],
      objective: "((x[0] - 3)^2 + (x[1] - 1)^2 + (x[2] + 2)^2) / 2",
      constraints: [{ fn: l1(), upper: 2 }],
    },
    x: [1.5, 0, -0.5],
    objective: 2.75,
    multipliers: [1.5],
  },
  "a floor on a simplex": {
    problem: {
      x0: [0, 0, 1],
      sets: [{ kind: "simplex" }],
      objective: "x[0]^2 + x[1]^2 + x[2]^2",
      constraints: ["x[0] >= 0.5"],
    },
    x: [0.5, 0.25, 0.25],
    objective: 0.375,
    multipliers: [-0.5],
  },
  // The two normals are nearly opposite, so the multipliers are large against the slopes.
  "tip of a thin lens": {
    problem: {
      x0: { x: 0, y: 0 },
      objective: "y",
      constraints: ["(x - 0.999)^2 + y^2 <= 1", "(x + 0.999)^2 + y^2 <= 1"],
    },
    x: [0, -LENS],
    objective: -LENS,
    multipliers: [1 / (4 * LENS), 1 / (4 * LENS)],
  },
  hs7: {
    problem: {
      x0: { x: 2, y: 2 },
      objective: "log(1 + x^2) - y",
      constraints: [{ fn: "(1 + x^2)^2 + y^2", lower: 4, upper: 4 }],
    },
    hasCurvedEquality: true,
    x: [0, Math.sqrt(3)],
    objective: -Math.sqrt(3),
    multipliers: [1 / (2 * Math.sqrt(3))],
  },
  hs29: {
    problem: {
      x0: { x: 1, y: 1, z: 1 },
      bounds: { lower: 0 },
      objective: "-x * y * z",
      constraints: ["x^2 + 2 * y^2 + 4 * z^2 <= 48"],
    },
    x: [4, 2 * Math.SQRT2, 2],
    objective: -16 * Math.SQRT2,
    multipliers: [Math.SQRT1_2],
  },
  hs35: {
    problem: {
      x0: { x: 0.5, y: 0.5, z: 0.5 },
      bounds: { lower: 0 },
      objective: "9 - 8*x - 6*y - 4*z + 2*x^2 + 2*y^2 + z^2 + 2*x*y + 2*x*z",
      constraints: ["x + y + 2 * z <= 3"],
    },
    x: [4 / 3, 7 / 9, 4 / 9],
    objective: 1 / 9,
    multipliers: [2 / 9],
  },
  hs43: {
    problem: {
      x0: { a: 0, b: 0, c: 0, d: 0 },
      objective: "a^2 + b^2 + 2*c^2 + d^2 - 5*a - 5*b - 21*c + 7*d",
      constraints: [
        "a^2 + b^2 + c^2 + d^2 + a - b + c - d <= 8",
        "a^2 + 2*b^2 + c^2 + 2*d^2 - a - d <= 10",
        "2*a^2 + b^2 + c^2 + 2*a - b - d <= 5",
      ],
    },
    x: [0, 1, 2, -1],
    objective: -44,
    multipliers: [1, 0, 2],
  },
  hs71: {
    problem: {
      x0: { a: 1, b: 5, c: 5, d: 1 },
      bounds: { lower: 1, upper: 5 },
      objective: "a * d * (a + b + c) + c",
      constraints: ["a * b * c * d >= 25", { fn: "a^2 + b^2 + c^2 + d^2", lower: 40, upper: 40 }],
    },
    hasCurvedEquality: true,
    x: [1, 4.7429996, 3.82115, 1.3794083],
    objective: 17.0140173,
    multipliers: [-0.5522937, 0.1614686],
  },
};
