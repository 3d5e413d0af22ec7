import { describe, expect, test } from "vitest";
import { range } from "../vectors.js";
import { call, forAllSizes } from "./call.js";

/** How many doubles apart two numbers are. NaN, an infinity and a sign must match exactly. */
function ulps(actual, expected) {
  if (actual === expected || Object.is(actual, expected)) return 0;
  if (!Number.isFinite(actual) || !Number.isFinite(expected)) return Infinity;
  const [a, b] = new BigInt64Array(Float64Array.of(actual, expected).buffer);
  return Math.abs(Number(a - b));
}

const TINY = [0, -0, Number.MIN_VALUE, -Number.MIN_VALUE, 1e-310, 2.2250738585072014e-308, 1e-300, 1e-17];
const WILD = [NaN, Infinity, -Infinity, Number.MAX_VALUE, -Number.MAX_VALUE, 1e300];

describe.each([
  {
    name: "exp",
    kernel: (out, x) => call("vectorExp", out, x, x.length),
    most: 2,
    draw: ({ number, pick }) => pick(number(), number(-40, 40), number(-750, 712), number(-746, -707)),
    // The last finite result, the first overflow, and the ends of the subnormals.
    edges: [709.782712893384, 709.7827128933841, 710, -708.3964185322641, -745.13, -745.14, -746, -1e4],
  },
  {
    name: "log",
    kernel: (out, x) => call("vectorLog", out, x, x.length, false),
    most: 3,
    draw: ({ number, pick }) => pick(number(0.5, 2), 1 + 1e-9 * number(), 10 ** number(-323, 308)),
    edges: [1, -1, Math.SQRT1_2, Math.SQRT2, 2, 1 - 2 ** -53, 1 + 2 ** -52],
  },
  {
    name: "log1p",
    kernel: (out, x) => call("vectorLog", out, x, x.length, true),
    most: 3,
    draw: ({ number, pick }) => pick(number(), -(10 ** number(-30, 0)), 10 ** number(-320, 308)),
    edges: [-1, -2, -1 + 2 ** -53, 2 ** -53, 2 ** 53, Math.SQRT2 - 1],
  },
  ...["sin", "cos"].map((name) => ({
    name,
    kernel: (out, x) =>
      call(
        "vectorSine",
        out,
        x.map(() => 0),
        x,
        x.length,
        name === "cos",
      ),
    most: 2,
    // Near a multiple of π/2, all the digits come from the reduction.
    draw: ({ number, pick }) =>
      pick(number(), number(-7, 7), 10 ** number(-20, 5), (Math.round(number(-6e4, 6e4)) * Math.PI) / 2),
    edges: [Math.PI / 4, Math.PI / 2, Math.PI, -Math.PI, 45.553093477052, 99999.99999, 1e5, 1e22],
  })),
])("$name", ({ name, kernel, most, draw, edges }) => {
  function check(x) {
    const out = x.map(() => 0);
    kernel(out, x);
    expect(x.filter((value, j) => ulps(out[j], Math[name](value)) > most)).toEqual([]);
  }

  test(`is within ${most} ulp of Math.${name}`, () => {
    forAllSizes(100, (random, pairs) => check(range(2 * pairs, () => draw(random))));
  });

  test("matches it at overflow, NaN and subnormals, in either lane", () => {
    for (const value of [...TINY, ...WILD, ...edges]) check([value, 0.5, 0.5, value]);
  });
});
