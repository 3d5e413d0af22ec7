import { expect, test } from "vitest";
import { analysed, mesh, trajectory } from "../../bench/matrices.js";
import { draws, range } from "../vectors.js";
import { forAllSizes } from "./call.js";

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function dense({ diagonal, entries }) {
  const A = diagonal.map((value, i) => range(diagonal.length, (j) => (i === j ? value : 0)));
  for (const [i, j, value] of entries) A[j][i] = A[i][j] += value;
  return A;
}

/** By Jacobi's rotations, which share nothing with elimination. */
function eigenvalues(matrix) {
  const A = dense(matrix);
  const negligible = 1e-15 * largest(A.flat());
  for (let isDiagonal = false; !isDiagonal;) {
    isDiagonal = true;
    for (let p = 0; p < A.length; p++) {
      for (let q = 0; q < p; q++) {
        if (Math.abs(A[p][q]) <= negligible) continue;
        isDiagonal = false;
        const angle = Math.atan((2 * A[p][q]) / (A[q][q] - A[p][p])) / 2;
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        for (const row of A) [row[p], row[q]] = [c * row[p] - s * row[q], s * row[p] + c * row[q]];
        [A[p], A[q]] = [A[p].map((v, j) => c * v - s * A[q][j]), A[p].map((v, j) => s * v + c * A[q][j])];
        A[p][q] = A[q][p] = 0;
      }
    }
  }
  return A.map((row, i) => row[i]);
}

/** ‖b - A x‖ / ‖|A| |x| + |b|‖ */
function backwardError({ diagonal, entries }, x, b) {
  const residual = [...b];
  const terms = b.map(Math.abs);
  const add = (i, term) => ((residual[i] -= term), (terms[i] += Math.abs(term)));
  diagonal.forEach((value, i) => add(i, value * x[i]));
  for (const [i, j, value] of entries) {
    add(i, value * x[j]);
    add(j, value * x[i]);
  }
  return largest(residual) / (largest(terms) || 1);
}

function withAnalysed(matrix, use, maxFill) {
  const system = analysed(matrix, maxFill);
  try {
    return use(system);
  } finally {
    system.core.release();
  }
}

/** Checks the inertia and a solve. The order is chosen for the values of `first`. */
function expectSolved(matrix, negative, first = matrix) {
  withAnalysed(first, ({ load, factorise, solve }) => {
    load(matrix);
    expect(factorise()).toBe(negative);
    const b = draws(negative).vector(matrix.diagonal.length);
    const { x, error } = solve(b, 5);
    expect(backwardError(matrix, x, b)).toBeLessThan(2e-12);
    expect(error).toBeLessThan(1e-10);
  });
}

/** Checks the random matrices against their eigenvalues, but for those near to singular, which must be few. */
function expectAllSolved(most, draw) {
  let checked = 0;
  forAllSizes(most, (random, ...sizes) => {
    const matrix = draw(random, ...sizes);
    const values = eigenvalues(matrix);
    if (values.some((value) => Math.abs(value) <= 1e-7 * largest(values))) return;
    const negative = values.filter((value) => value < 0).length;
    expectSolved(matrix, negative);
    // An order chosen for other values pairs nothing, and so delays many pivots.
    expectSolved(matrix, negative, { ...matrix, diagonal: matrix.diagonal.map(() => 1) });
    checked++;
  });
  expect(checked).toBeGreaterThan(75);
}

const below = ({ number }, n) => Math.floor(number(0, n));

/** Entries among n nodes, in either triangle, with repeats. */
function scattered(random, n, count) {
  const entries = range(count, () => [below(random, n), below(random, n), random.number()]);
  return entries.filter(([i, j]) => i !== j);
}

/** m constraints on n ≥ m variables, of full rank: each has a variable of its own, whose entry outweighs the rest. */
function constraints(random, n, m) {
  return range(m, (i) => [
    [n + i, i, random.pick(-1, 1)],
    ...range(3, () => [n + i, below(random, n), random.number(-0.3, 0.3)]),
  ]).flat();
}

test("random sparse matrices, with zero and tiny diagonals and repeated entries", () => {
  expectAllSolved(45, (random, n, density) => ({
    diagonal: range(n, () => random.pick(0, 1e-13, 1e-5, 1) * random.number()),
    entries: scattered(random, n, n * (2 + (density % 5))),
  }));
});

test("KKT matrices with an indefinite Hessian, linear variables and a zero block", () => {
  expectAllSolved(20, (random, m, free, count) => {
    const n = m + free;
    const diagonal = range(n + m, (i) => (i < m || i >= n ? 0 : random.number()));
    return { diagonal, entries: [...scattered(random, n, count), ...constraints(random, n, m)] };
  });
});

test("barrier matrices, with Σ from 1e-10 to 1e16, have a negative eigenvalue for each constraint", () => {
  forAllSizes(150, (random, m, free) => {
    const n = m + free;
    const sigma = (most) => 10 ** random.number(-10, most);
    const diagonal = range(n + m, (i) => (i < n ? sigma(i < m ? 2 : 16) : random.pick(0, -1 / sigma(16))));
    expectSolved({ diagonal, entries: constraints(random, n, m) }, m);
  });
});

test("a repeated constraint is singular, until the constraints are regularised", () => {
  forAllSizes(60, (random, m, free) => {
    const n = m + free;
    const entries = constraints(random, n, m);
    const [repeated, factor] = [n + below(random, m), random.number(0.5, 2)];
    entries.push(
      ...entries.filter(([i]) => i === repeated).map(([, j, value]) => [n + m, j, factor * value]),
    );
    const H = range(n, (j) => (j < m ? random.pick(0, 1) : 1) * random.number(0.1, 10));
    const matrix = (shift) => ({ diagonal: [...H, ...range(m + 1, () => -shift)], entries });
    expect(withAnalysed(matrix(0), ({ factorise }) => factorise())).toBe(-1);
    expectSolved(matrix(1e-8), m + 1, matrix(0));
  });
});

test.each([70, 131])("a dense matrix of %i rows with no diagonal takes several panels", (n) => {
  const matrix = { diagonal: range(n, () => 0), entries: scattered(draws(n), n, n * n) };
  expectSolved(matrix, eigenvalues(matrix).filter((value) => value < 0).length);
});

test.each([
  [[2000], 1.3],
  [[61, 47], 0],
  [[61, 47], 1.7],
  [[40, 41], 4],
  [[13, 14, 15], 0],
  [[13, 14, 15], 5.1],
])("a mesh of %j, shifted by %d, has the inertia of its known eigenvalues", (sides, shift) => {
  const along = (side) => range(side, (k) => 2 - 2 * Math.cos((Math.PI * (k + 1)) / (side + 1)));
  const values = sides.reduce((sums, side) => sums.flatMap((sum) => along(side).map((v) => sum + v)), [0]);
  expectSolved(mesh(sides, shift), values.filter((value) => value < shift).length);
});

test("dissection keeps the work on a cube near its count for planes", () => {
  // A band order takes 12 k⁶ multiplications at this size, and minimum degree over 2 k⁶.
  expect(withAnalysed(mesh([24, 24, 24]), ({ ldl }) => ldl.work)).toBeLessThan(1.3 * 24 ** 6);
});

test("a trajectory with a dense column takes work in proportion to its length", () => {
  const [short, long] = [300, 3000].map((steps) => {
    const matrix = trajectory(steps, 4, 2, draws(steps).number);
    expectSolved(matrix, 4 * steps);
    return withAnalysed(matrix, ({ ldl }) => ldl.work);
  });
  expect(long / short).toBeLessThan(11);
});

test("a trajectory pressed against its bounds does not delay every constraint to its dense column", () => {
  const [steps, { number }] = [2000, draws(4)];
  const first = trajectory(steps, 4, 2, number);
  const time = 6 * steps;
  for (const sigma of [() => 1e10, () => 10 ** number(-10, 12)])
    expectSolved(
      { ...first, diagonal: first.diagonal.map((d, i) => (i < time ? sigma() : d)) },
      4 * steps,
      first,
    );
});

test.each([10, 100])("the flow balances of a %i² grid are dependent", (side) => {
  const { entries: arcs } = mesh([side, side]);
  const diagonal = [...draws(side).vector(arcs.length, 0.1, 10), ...range(side ** 2, () => 0)];
  const entries = arcs.flatMap(([from, to], e) =>
    [from, to].map((i, end) => [arcs.length + i, e, 2 * end - 1]),
  );
  expect(withAnalysed({ diagonal, entries }, ({ factorise }) => factorise())).toBe(-1);
});

test("thousands of tight inequalities on a few variables are not all delayed to one front", () => {
  const [n, m, { number }] = [8, 5000, draws(1)];
  const entries = range(n * m, (e) => [n + Math.floor(e / n), e % n, number()]);
  const matrix = (D) => ({ diagonal: range(n + m, (i) => (i < n ? 1 : -D)), entries });
  expectSolved(matrix(1e-10), m, matrix(1));
});

test("thousands of long rows fit in a small multiple of their factor", () => {
  const [n, m, length, random] = [400, 3000, 60, draws(2)];
  const entries = range(m * length, (e) => [n + Math.floor(e / length), below(random, n), random.number()]);
  const matrix = { diagonal: range(n + m, (i) => (i < n ? 1 : -1)), entries };
  const fill = m * length + n ** 2 / 2;
  expect(withAnalysed(matrix, ({ ldl }) => ldl.fits, 3 * fill)).toBe(true);
  expectSolved(matrix, m);
});

test("the smallest matrices", () => {
  expectSolved({ diagonal: [], entries: [] }, 0);
  expectSolved({ diagonal: [-3], entries: [] }, 1);
  expectSolved({ diagonal: [0, 0], entries: [[0, 1, 2]] }, 1);
  expect(withAnalysed({ diagonal: [0], entries: [] }, ({ factorise }) => factorise())).toBe(-1);
});

test.each([NaN, Infinity])("an entry of %d is reported, and spoils no later factorisation", (bad) => {
  const matrix = mesh([9, 9]);
  withAnalysed(matrix, ({ load, factorise, solve }) => {
    load({ ...matrix, diagonal: matrix.diagonal.with(40, bad) });
    expect(factorise()).toBe(-1);
    load({ ...matrix, entries: matrix.entries.with(0, [1, 0, bad]) });
    expect(factorise()).toBe(-1);
    load(matrix);
    expect(factorise()).toBe(0);
    expect(solve(matrix.diagonal.with(3, bad), 2).error).toBe(Infinity);
    expect(solve(matrix.diagonal, 0).error).toBeLessThan(1e-14);
  });
});

test("it stops early once there are too many negative eigenvalues", () => {
  const found = withAnalysed(mesh([40, 40], 9), ({ factorise }) => factorise(10));
  expect(found).toBeGreaterThan(10);
  expect(found).toBeLessThan(100);
});

test("a factor past the limit is refused, in memory in proportion to the matrix", () => {
  const n = 20_000;
  const matrix = { diagonal: range(n, () => 1), entries: scattered(draws(1), n, 4 * n) };
  const use = ({ ldl, core }) => [ldl.fits, core.wasm.allocate(0) - ldl.diagonal];
  const [fits, bytes] = withAnalysed(matrix, use, 5e6);
  expect(fits).toBe(false);
  expect(bytes).toBeLessThan(32 * 4 * n + 64 * n);
});

test("the workspace keeps to its bound, and nothing is allocated after the analysis", () => {
  const [matrix, maxFill] = [mesh([15, 15, 15]), 3e5];
  const [n, count] = [matrix.diagonal.length, matrix.entries.length];
  const check = ({ ldl, core, factorise, solve }) => {
    const end = core.wasm.allocate(0);
    expect(ldl.fits).toBe(true);
    expect(end - ldl.diagonal).toBeLessThan(16 * maxFill + 128 * n + 32 * count);
    expect(factorise()).toBe(0);
    solve(matrix.diagonal, 2);
    expect(core.wasm.allocate(0) - end).toBeLessThan(256);
  };
  withAnalysed(matrix, check, maxFill);
});
