import { expect, test } from "vitest";
import * as twins from "../../bench/twins.js";
import { getModule } from "../../bindings/module.js";
import { evaluate, meanLoss } from "../../src/index.js";
import { dot, gap, range, total } from "../vectors.js";
import { call, forAllSizes } from "./call.js";

const rowOf = (A, i, stride, length) => A.slice(i * stride, i * stride + length);

/** Each kernel's arguments at size n, and its twin where bench/twins.js has none. */
const KERNELS = {
  proxBox: {
    draw: ({ vector, pick, number }, n) => {
      const lower = range(n, () => pick(-Infinity, 0, number()));
      const upper = lower.map((low) => pick(Infinity, Math.max(low, 0), Math.max(low, -1) + number(0, 2)));
      const l1 = range(n, () => pick(0, number(0, 1)));
      return [vector(n), vector(n), vector(n, -3, 3), vector(n, 0, 2), l1, lower, upper, n];
    },
  },
  projectDual: {
    draw: ({ vector, pick, number }, m) => {
      const floor = range(m, () => pick(0, 0, -Infinity));
      return [vector(m), vector(m), vector(m), number(0.1, 3), floor, pick(0.1, 2, 100), m];
    },
  },
  extrapolate: { draw: ({ vector, number }, m) => [vector(m), vector(m), vector(m), number(0, 2), m] },
  accumulate: { draw: ({ vector, number }, n) => [vector(n), number(), vector(n), n] },
  average: { draw: ({ vector, number }, n) => [vector(n), number(0, 1), vector(n), n] },
  dot: { draw: ({ vector }, n) => [vector(n), vector(n), n], twin: dot },
  sum: { draw: ({ vector }, n) => [vector(n), n], twin: total },
  addDots: {
    draw: ({ vector }, count, n, spare) => {
      return [vector(count), vector(count * (n + spare - 1)), count, n + spare - 1, vector(n), n];
    },
    twin(out, A, count, stride, v, n) {
      for (let k = 0; k < count; k++) out[k] += dot(rowOf(A, k, stride, n), v);
    },
  },
  addRows: {
    draw: ({ vector }, count, n, spare) => {
      return [vector(n), vector(count * (n + spare - 1)), count, n + spare - 1, vector(count), n];
    },
    twin(out, A, count, stride, w, n) {
      for (let k = 0; k < count; k++) for (let j = 0; j < n; j++) out[j] += w[k] * A[k * stride + j];
    },
  },
  addProducts: {
    draw: ({ vector, number }, rows, columns, n) => {
      const [C, P, Q] = [vector(rows * (columns + 1)), vector(rows * (n + 2)), vector(columns * (n + 3))];
      return [C, columns + 1, number(), P, rows, n + 2, Q, columns, n + 3, n, false];
    },
    twin(C, ldc, alpha, P, rows, ldp, Q, columns, ldq, n) {
      for (let i = 0; i < rows; i++)
        for (let j = 0; j < columns; j++)
          C[i * ldc + j] += alpha * dot(rowOf(P, i, ldp, n), rowOf(Q, j, ldq, n));
    },
  },
};

test.each(Object.keys(KERNELS))("%s agrees with its twin, and changes nothing else", (name) => {
  const { draw, twin = twins[name] } = KERNELS[name];
  forAllSizes(21, (random, ...sizes) => {
    const args = draw(random, ...sizes);
    const expected = structuredClone(args);
    const returned = [call(name, ...args) ?? 0, twin(...expected) ?? 0];
    expect(gap([returned[0], ...args.flat()], [returned[1], ...expected.flat()])).toBeLessThan(1e-13);
  });
});

/** P Pᵀ + shift I, row by row, for a random P with n rows. */
function gram({ vector }, n, length, shift) {
  const P = range(n, () => vector(length));
  return { P, A: P.flatMap((left, i) => P.map((right, j) => dot(left, right) + (i === j ? shift : 0))) };
}
const lowerTriangle = (A, n) => A.map((value, p) => (p % n <= Math.floor(p / n) ? value : 0));

test("addProducts fills the lower triangle when told to skip the rest", () => {
  forAllSizes(21, (random, n, length) => {
    const { P, A } = gram(random, n, length, 0);
    const C = A.map(() => 0);
    call("addProducts", C, n, 1, P.flat(), n, length, P.flat(), n, length, length, true);
    expect(gap(lowerTriangle(C, n), lowerTriangle(A, n))).toBeLessThan(1e-13);
  });
});

test("cholesky gives L Lᵀ = A, and refuses a matrix with a negative eigenvalue", () => {
  forAllSizes(
    27,
    (random, n, length) => {
      const { A } = gram(random, n, length, 0.1);
      const factor = [...A];
      expect(call("cholesky", factor, n, random.vector(n), 0)).toBe(1);
      const L = range(n, (i) => rowOf(lowerTriangle(factor, n), i, n, n));
      const product = L.flatMap((left) => L.map((right) => dot(left, right)));
      expect(gap(product, A)).toBeLessThan(1e-13);
      expect(call("cholesky", gram(random, n, n - 1, -1e-3).A, n, random.vector(n), 0)).toBe(0);
    },
    50,
  );
});

test("cholesky refuses a pivot below the floor, and NaN", () => {
  expect(call("cholesky", [1, 0, 1, 1.001], 2, [0, 0], 1e-4)).toBe(1);
  expect(call("cholesky", [1, 0, 1, 1.001], 2, [0, 0], 1e-2)).toBe(0);
  expect(call("cholesky", [1, 0, NaN, 1], 2, [0, 0], 0)).toBe(0);
});

test.each(["logistic", "sigmoid"])("the dense %s loss agrees with its twin", (loss) => {
  forAllSizes(
    35,
    ({ vector, pick }, height, columns, factor) => {
      const rows = height * factor;
      const [values, targets] = [vector(rows * columns), range(rows, () => pick(-1, 1))];
      const size = pick(1, 1, 1000);
      const [x0, slopes] = [vector(columns, -size, size), new Float64Array(columns)];
      const value = twins.meanLoss(slopes, loss, values, targets, x0, rows, columns);
      const { objective, gradient } = evaluate({
        x0,
        objective: meanLoss({ data: { rows, columns, values }, loss, targets }),
      });
      expect(gap([objective, ...gradient], [value, ...slopes])).toBeLessThan(1e-12);
    },
    50,
  );
});

test("the module has no imports", () => {
  expect(WebAssembly.Module.imports(getModule())).toEqual([]);
});
