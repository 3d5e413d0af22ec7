// Callbacks whose values are inexact or have kinks, and gradients that are wrong.
import { describe, expect, test } from "vitest";
import { minimize } from "../../src/index.js";
import { seeded } from "../../src/model/host/random.js";
import { gap, total } from "../vectors.js";

describe("an inexact callback", () => {
  // On the plane a + b + c = 3 its least value is 5 + 54 / 11.
  const bowl = ([a, b, c]) => 5 + a * a + 2 * b * b + 3 * c * c;
  const random = seeded(1);

  test.each([
    ["single precision", (x) => Math.fround(bowl(x.map(Math.fround))), 4e-7],
    ["five decimals", (x) => +bowl(x).toFixed(5), 3e-6],
    ["cents", (x) => +bowl(x).toFixed(2), 3e-3],
    ["jitter", (x) => bowl(x) + 1e-3 * (random() - 0.5), 3e-4],
  ])("with %s reaches the accuracy of its noise, and reports it", (_, fn, deviation) => {
    let calls = 0;
    const objective = (x) => (calls++, fn(x));
    const { status, x, message, violated } = minimize({
      x0: [4, -1, 2],
      objective,
      constraints: ["x[0] + x[1] + x[2] >= 3"],
    });
    expect(["solved", "stalled"]).toContain(status);
    expect(violated).toEqual([]);
    expect(bowl(x) - 5 - 54 / 11).toBeLessThan(10 * deviation);
    expect(calls).toBeLessThan(2000);
    const found = Number(/about (\S+) in the objective/.exec(message)[1]);
    expect(Math.abs(Math.log10(found / deviation))).toBeLessThan(1);
  });

  test("is not certified beyond its noise", () => {
    expect(minimize({ x0: [0, 0, 0], objective: (x) => +bowl(x).toFixed(1) }).status).toBe("stalled");
  });

  test("as a constraint is not infeasible for being flat between its steps", () => {
    const area = { fn: ([a, b]) => Math.round(a * b), lower: 400, name: "area" };
    const { x, violated, message } = minimize({
      x0: [3, 5],
      bounds: { lower: 1 },
      objective: "x[0] + x[1]",
      constraints: [area],
    });
    expect(violated).toEqual([]);
    expect(total([...x])).toBeLessThan(40.2);
    expect(message).toMatch(/in area/);
  });

  test("an exact one is not said to be noisy", () => {
    expect(minimize({ x0: [4, -1, 2], objective: bowl }).message).not.toMatch(/Noise/);
  });
});

test.each([
  [
    "a bottleneck at zero",
    { x0: [0, 0, 0], bounds: { lower: 0, upper: 5 }, objective: (x) => total([...x]) - 9 * Math.min(...x) },
    -30,
  ],
  ["a tie", { x0: [2, 2], bounds: { lower: -1 }, objective: (x) => Math.max(...x) }, -1],
  ["a ridge", { x0: [1, 1], objective: ([a, b]) => 5 * Math.abs(a - b) + (a + b) ** 2 }, 0],
  ["a concave corner", { x0: [0], bounds: { lower: -1, upper: 1 }, objective: ([a]) => -Math.abs(a) }, -1],
])("the way down from %s inside a callback is found", (_, problem, best) => {
  expect(minimize(problem).objective).toBeCloseTo(best, 5);
});

describe("a hand-written gradient", () => {
  const value = ([a, b]) => (a - 1.5) ** 2 + Math.exp(b) - 2 * b;
  const right = ([a, b]) => [2 * (a - 1.5), Math.exp(b) - 2];

  test.each([
    ["is never written", () => undefined],
    ["misses a term", (x, out) => out.set([right(x)[0], Math.exp(x[1]) - 1])],
    ["has its entries swapped", (x, out) => out.set(right(x).reverse())],
    ["is halved", (x, out) => out.set(right(x).map((slope) => slope / 2))],
  ])("is reported if it %s", (_, gradient) => {
    const { status, message, evaluations } = minimize({ x0: [0, 0.3], objective: { value, gradient } });
    expect([status, message]).toEqual(["stalled", expect.stringMatching(/objective gives disagree/)]);
    expect(evaluations).toBeLessThan(3000);
  });

  test("is reported by name in a block of constraints", () => {
    const block = {
      count: 2,
      upper: 0,
      values: ([a, b], out) => out.set([a - 1, 3 * b]),
      jacobian: (_, out) => out.set([1, 0, 0, 1]),
    };
    expect(minimize({ x0: [0, -1], objective: value, constraints: [block] }).message).toMatch(
      /constraints\[0\].* disagree/,
    );
  });

  test.each([
    ["right", value, right],
    ["right to single precision", (x) => Math.fround(value(x)), (x) => right(x).map(Math.fround)],
  ])("passes if it is %s", (_, fn, gradient) => {
    const { status, x } = minimize({
      x0: [0, 0.3],
      objective: { value: fn, gradient: (x, out) => out.set(gradient(x)) },
    });
    expect(status).toBe("solved");
    expect(gap(x, [1.5, Math.LN2])).toBeLessThan(1e-5);
  });
});
