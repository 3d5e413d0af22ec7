import { expect, test } from "vitest";
import { checkDerivatives, evaluate, minimize, squaredL2 } from "../../src/index.js";
import { seeded } from "../../src/model/host/random.js";
import { gap } from "../vectors.js";

function patternOf(rows) {
  const rowStarts = [0];
  for (const row of rows) rowStarts.push(rowStarts.at(-1) + row.length);
  return { rowStarts, indices: rows.flat() };
}

/** Broyden's tridiagonal equations, shifted so that all ones solve them. */
function banded(n) {
  const block = {
    count: n,
    lower: 0,
    upper: 0,
    sparsity: patternOf(
      Array.from({ length: n }, (_, i) => [i - 1, i, i + 1].filter((j) => j >= 0 && j < n)),
    ),
    values(x, out) {
      work.calls++;
      for (let i = 0; i < n; i++) out[i] = (3 + 2 * x[i]) * x[i] - (x[i - 1] ?? 1) - 2 * (x[i + 1] ?? 1) - 2;
    },
  };
  const work = { calls: 0, block };
  return work;
}

test("a banded block of 1,000 variables is solved in fewer calls than one dense Jacobian takes", () => {
  const work = banded(1000);
  const { status, x } = minimize({ x0: Array(1000).fill(2), constraints: [work.block] });
  expect(status).toBe("solved");
  expect(gap(x, Array(1000).fill(1))).toBeLessThan(1e-5);
  expect(work.calls).toBeLessThan(200);
});

test("a dense callback beside it costs the block no calls", () => {
  const work = banded(200);
  const objective = (x) => x.reduce((total, value) => total + value ** 2, 0);
  const result = minimize({ x0: Array(200).fill(2), objective, constraints: [work.block] });
  expect(result.status).toBe("solved");
  expect(result.objective).toBeCloseTo(200, 3);
  expect(work.calls).toBeLessThan(200);
});

test.each([1, 2, 3, 4, 5])("random patterns give the true Jacobian within the bounds, seed %i", (seed) => {
  const random = seeded(seed);
  const n = 30;
  const scales = Array.from({ length: n }, () => 10 ** (4 * random() - 2));
  const rows = Array.from({ length: 20 }, () => Array.from({ length: 3 }, () => Math.floor(n * random())));
  const lower = scales.map((scale, j) => (j % 3 ? 0 : scale));
  const blockOf = (part) => ({
    count: part.length,
    upper: 0,
    sparsity: patternOf(part),
    values(x, out) {
      if (x.some((value, j) => value < lower[j])) throw new Error("beyond a bound");
      part.forEach((row, i) => (out[i] = Math.sin(row.reduce((total, j) => total + x[j] / scales[j], 0))));
    },
  });
  const constraints = [blockOf(rows.slice(0, 8)), blockOf(rows.slice(8))];
  const { rowStarts, indices, values } = evaluate({ x0: scales, bounds: { lower }, constraints }).jacobian;
  rows.forEach((row, i) => {
    expect(rowStarts[i + 1] - rowStarts[i]).toBe(new Set(row).size);
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++)
      expect(values[p] * scales[indices[p]]).toBeCloseTo(
        Math.cos(3) * row.filter((j) => j === indices[p]).length,
        6,
      );
  });
});

test("checkDerivatives finds an entry that a pattern with no Jacobian leaves out", () => {
  const block = { count: 1, upper: 0, values: (x) => [x[0] * x[2]], sparsity: patternOf([[0]]) };
  expect(checkDerivatives({ x0: [1, 2, 3], constraints: [block] })).toMatchObject([
    { constraint: 0, variable: 2 },
  ]);
});

test.each([20, 150])(
  "values that cancel to 0 do not shrink the steps to nothing, with no pattern and %i variables",
  (n) => {
    const constraints = [{ ...banded(n).block, sparsity: undefined }];
    const result = minimize(
      { x0: Array(n).fill(0.7), objective: squaredL2(), constraints },
      { maxIterations: 6 },
    );
    expect(result.status).toBe("solved");
  },
);
