// Compares a problem with plain JavaScript twins of its functions.
import { expect } from "vitest";
import { evaluate, InputError } from "../../src/index.js";
import { hessianTimes } from "./inside.js";
import { expectClose, gradientOf, slopeAlong, times, total, uniform } from "./naive.js";

/** The objective, then a constraint for each further function. */
export function problemOf(x0, [objective, ...others], rest = {}) {
  return { x0, objective, constraints: others.map((fn) => ({ fn, upper: 0 })), ...rest };
}

/** The objective's gradient, then each constraint's, as dense rows. */
export function gradientsOf(problem, x) {
  const { gradient, jacobian } = evaluate(problem, x);
  const rows = times(jacobian.rows, (i) => {
    const row = new Float64Array(jacobian.columns);
    for (let p = jacobian.rowStarts[i]; p < jacobian.rowStarts[i + 1]; p++)
      row[jacobian.indices[p]] = jacobian.values[p];
    return row;
  });
  return [gradient, ...rows];
}

/** Values against the twins, and gradients against the twins' differences. */
export function expectFirstOrder(problem, twins) {
  const { objective, constraintValues } = evaluate(problem);
  expectClose(
    [objective, ...constraintValues],
    twins.map((twin) => twin(problem.x0)),
    1e-12,
  );
  gradientsOf(problem).forEach((row, i) => expectClose(row, gradientOf(twins[i], problem.x0, 1e-5), 1e-7));
}

/** A product with the Lagrangian's Hessian against differences of the gradients. */
export function expectSecondOrder(problem, seed = 0) {
  const random = uniform(seed);
  const y = times(1 + problem.constraints.length, random);
  const v = problem.x0.map(random);
  const gradient = (x) => {
    const rows = gradientsOf(problem, x);
    return times(x.length, (j) => total(rows.map((row, i) => y[i] * row[j])));
  };
  expectClose(hessianTimes(problem, y, v), slopeAlong(gradient, problem.x0, v, 1e-5), 1e-7);
}

export function expectTwins(problem, twins, seed) {
  expectFirstOrder(problem, twins);
  expectSecondOrder(problem, seed);
}

export function toSparse(rows) {
  const cells = rows.map((row) => row.flatMap((value, j) => (value === 0 ? [] : [[j, value]])));
  const rowStarts = [0];
  for (const row of cells) rowStarts.push(rowStarts.at(-1) + row.length);
  const [indices, values] = [0, 1].map((k) => cells.flat().map((cell) => cell[k]));
  return { rows: rows.length, columns: rows[0].length, rowStarts, indices, values };
}

export function toFlat(rows) {
  return { rows: rows.length, columns: rows[0].length, values: Float64Array.from(rows.flat()) };
}

/** The InputError that `run` throws. */
export function refusal(run) {
  try {
    run();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  return expect.unreachable("nothing was refused");
}
