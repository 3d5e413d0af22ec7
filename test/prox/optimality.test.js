// u is the prox exactly when it lies in the set and some multiplier s has, for every j,
//   0 ∈ g_j + (∇ω(u) - ∇ω(x))_j / step_j + λ_j ∂|u_j| + s ∂_j(measure) + N_[lower, upper](u_j).
// Each j allows an interval of s, so the test is that the intervals meet.
import { describe, expect, test } from "vitest";
import { groupL2, l1, sum } from "../../src/index.js";
import { forAllSizes } from "../kernels/call.js";
import { clamp, gap, norm, range, total } from "../vectors.js";
import { proxStep } from "./step.js";

const SLACK = 1e-9;
const signs = (u) => (u === 0 ? [-1, 1] : [Math.sign(u), Math.sign(u)]);

/** For each kind of block: whether u lies in it, the subgradients of its measure, and the s allowed. */
const ball = (measure, slopes) => (u, size) => ({
  isInside: measure(u) <= size * (1 + 1e-12),
  slopes,
  allowed: [0, measure(u) < size * (1 - 1e-12) ? 0 : Infinity],
});
const simplex = (u, size) => ({
  isInside: Math.abs(total(u) - size) <= 1e-12 * size,
  slopes: () => [1, 1],
  allowed: [-Infinity, Infinity],
});
const KINDS = {
  box: () => ({ isInside: true, slopes: () => [0, 0], allowed: [0, 0] }),
  simplex,
  entropy: simplex,
  l1Ball: ball((u) => total(u.map(Math.abs)), signs),
  l2Ball: ball(norm, (u) => [u, u]),
  group: (u, size) => ({ isInside: true, slopes: (v) => [v, v], allowed: [size / norm(u), size / norm(u)] }),
};

function expectOptimal({ kind, size, x, g, step, lower, upper, weights, shift }, u) {
  expect(u.every((value, j) => value >= lower[j] && value <= upper[j])).toBe(true);
  const delta = (shift * size) / u.length;
  // The subdifferential of all but the measure, as an interval for each variable.
  const intervals = u.map((value, j) => {
    const pull = kind === "entropy" ? Math.log((value + delta) / (x[j] + delta)) : value - x[j];
    const slack = SLACK * (1 + Math.abs(g[j]));
    const [low, high] = signs(value).map((sign) => g[j] + pull / step[j] + weights[j] * sign);
    return [value === lower[j] ? -Infinity : low - slack, value === upper[j] ? Infinity : high + slack];
  });
  if (kind === "group" && norm(u) === 0) {
    expect(norm(intervals.map(([low, high]) => clamp(0, low, high)))).toBeLessThanOrEqual(size);
    return;
  }
  const { isInside, slopes, allowed } = KINDS[kind](u, size);
  let [least, most] = allowed;
  /** Narrows s to where a + s b ≤ 0. */
  const require = (a, b) => {
    if (b > 0) most = Math.min(most, -a / b);
    else if (b < 0) least = Math.max(least, -a / b);
    else expect(a).toBeLessThanOrEqual(0);
  };
  intervals.forEach(([low, high], j) => {
    require(low, slopes(u[j])[0]);
    require(-high, -slopes(u[j])[1]);
  });
  expect(isInside).toBe(true);
  expect(least).toBeLessThanOrEqual(most);
}

/** A block of n variables, whose bounds leave room for a point of its set. */
function drawBlock({ vector, number, pick }, kind, n, { hasBounds, hasL1, isDiagonal }) {
  const isSimplex = KINDS[kind] === simplex;
  const inside = range(n, () => (isSimplex ? number(0.01, 1) : pick(0, 0, number())));
  const least = total(inside.map(Math.abs));
  const size = isSimplex ? least : kind === "group" ? 10 ** number(-2, 1) : least + 10 ** number(-2, 0.5);
  const room = () => (hasBounds ? pick(Infinity, 0, number(0, 1), number(0, 1)) : Infinity);
  const [common, reach] = [10 ** number(-1, 1), pick(0.1, 1, 100)];
  return {
    kind,
    size,
    shift: 0.01,
    x: isSimplex ? inside.toReversed() : vector(n),
    g: vector(n, -reach, reach),
    step: range(n, () => (isDiagonal ? 10 ** number(-3, 3) : common)),
    lower: inside.map((value) => Math.max(value - room(), isSimplex ? 0 : -Infinity)),
    upper: inside.map((value) => Math.min(value + room(), isSimplex ? size : Infinity)),
    weights: range(n, () => (hasL1 ? pick(0, number(0, 1)) : 0)),
  };
}

/** Takes one step on the product of the blocks, with half of each term in a constraint, and checks each. */
function checkProduct(blocks) {
  const joined = (field) => blocks.flatMap((block) => block[field]);
  const offsets = blocks.map((_, b) => total(blocks.slice(0, b).map(({ x }) => x.length)));
  const terms = (share) =>
    sum(
      l1(joined("weights").map((weight) => share * weight)),
      blocks.flatMap(({ kind, x, size }, b) =>
        kind === "group" ? groupL2([x.map((_, j) => offsets[b] + j)], share * size) : [],
      ),
    );
  const sets = blocks.flatMap(({ kind, x, size }, b) => {
    const slice = { offset: offsets[b], length: x.length };
    if (KINDS[kind] === simplex) return { kind: "simplex", total: size, ...slice };
    return kind.endsWith("Ball") ? { kind, radius: size, ...slice } : [];
  });
  const u = proxStep(
    {
      objective: terms(0.5),
      constraints: [{ fn: terms(2), upper: 1 }],
      bounds: { lower: joined("lower"), upper: joined("upper") },
      sets,
    },
    {
      x: joined("x"),
      g: joined("g"),
      step: joined("step"),
      y: [0.25],
      entropyShift: blocks.find(({ kind }) => kind === "entropy")?.shift,
    },
  );
  blocks.forEach((block, b) => expectOptimal(block, u.slice(offsets[b], offsets[b] + block.x.length)));
  return u;
}

const EVERYTHING = { hasBounds: true, hasL1: true, isDiagonal: true };

describe.each(Object.keys(KINDS))("%s", (kind) => {
  test.each([
    ["by itself", {}],
    ["with bounds", { hasBounds: true }],
    ["with l1 terms", { hasL1: true }],
    ["in a diagonal geometry", { isDiagonal: true }],
    ["with all three", EVERYTHING],
  ])("is optimal %s", (_, features) => {
    forAllSizes(12, (random, n) => checkProduct([drawBlock(random, kind, n, features)]), 100);
  });
});

test.each(["simplex", "entropy"])("a product of a %s and every other block is optimal", (first) => {
  forAllSizes(
    6,
    (random, ...sizes) => {
      const kinds = [first, "l1Ball", "group", "box", "l2Ball", "group", first];
      checkProduct(kinds.map((kind, b) => drawBlock(random, kind, sizes[b % 3], EVERYTHING)));
    },
    50,
  );
});

describe("the entropy step", () => {
  test.each([1e-2, 1e-9])("survives gradients of 1e6 and weights near 0, with a shift of %d", (shift) => {
    forAllSizes(12, (random, n) => {
      const block = drawBlock(random, "entropy", n, { hasBounds: random.pick(false, true) });
      const x = range(n, (j) => (j === 0 ? block.size : random.pick(0, 1e-300, 1e-17)));
      checkProduct([
        { ...block, shift, x, g: range(n, () => random.pick(1e6, -1e6, 1e6 * random.number())) },
      ]);
    });
  });

  test("is the multiplicative update when the shift is negligible", () => {
    forAllSizes(12, ({ vector }, n) => {
      const normalised = (v) => v.map((value) => value / total(v));
      const [x, g] = [normalised(vector(n, 0.1, 1)), vector(n, -3, 3)];
      const u = proxStep(
        { sets: [{ kind: "simplex" }] },
        { x, g, step: x.map(() => 0.7), entropyShift: 1e-15 },
      );
      expect(gap(u, normalised(x.map((value, j) => value * Math.exp(-0.7 * g[j]))))).toBeLessThan(1e-12);
    });
  });
});
