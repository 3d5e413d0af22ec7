// Panels and symmetric matrices have layouts of their own, so their kernels are tested through the
// terms that pack them, at sizes on each side of every group and block.
import { expect, test } from "vitest";
import { load } from "../../bench/kernel-cases.js";
import { evaluate, meanLoss, quadratic } from "../../src/index.js";
import { dot, draws, gap, mean, range, total } from "../vectors.js";

const SIZES = [1, 2, 3, 4, 5, 7, 8, 9, 14, 33];

test.each(SIZES)("a quadratic form of order %i agrees with its twin", (n) => {
  const { vector } = draws(n);
  const [Q, x] = [range(n, () => vector(n)), vector(n)];
  const product = range(n, (i) => total(range(n, (j) => ((Q[i][j] + Q[j][i]) / 2) * x[j])));
  const { objective, gradient } = evaluate({ x0: x, objective: quadratic(Q) });
  expect(gap([objective, ...gradient], [dot(x, product) / 2, ...product])).toBeLessThan(1e-13);
});

test.each(SIZES)("three losses on %i columns agree with their twins, and so does the Hessian", (d) => {
  for (const rows of [1, 127, 128, 259]) {
    const { vector } = draws(rows + d);
    const [data, x, v] = [range(rows, () => vector(d)), vector(d), vector(d)];
    const z = data.map((row) => dot(row, x));
    const back = (weights) => range(d, (j) => mean(data.map((row, r) => weights[r] * row[j])));
    const [objective, ...others] = [4, 3, 2].map((power) => meanLoss({ data, loss: `z^${power}` }));
    const problem = { x0: x, objective, constraints: others.map((fn) => ({ fn, upper: 0 })) };

    const { gradient, jacobian } = evaluate(problem);
    const slopes = [4, 3, 2].flatMap((power) => back(z.map((score) => power * score ** (power - 1))));
    expect(gap([...gradient, ...jacobian.values], slopes)).toBeLessThan(1e-12);

    const { engine } = load(problem);
    const none = new Int32Array(0);
    engine.enableHessian({ rows: none, columns: none });
    const { core, problem: inside } = engine;
    const product = core.zeros(d);
    inside.updateHessian(inside.query.point, core.floats([1, 0, 0]), false);
    inside.query.hessian.times(product, core.floats(v));
    expect(
      gap(engine.byVariable(product), back(z.map((score, r) => 12 * score ** 2 * dot(data[r], v)))),
    ).toBeLessThan(1e-12);
    engine.core.release();
  }
});

test.each(SIZES)("a softmax of three classes on %i columns agrees with its twin", (d) => {
  const { vector, pick } = draws(d);
  const [data, x] = [range(259, () => vector(d)), vector(3 * d)];
  const targets = data.map(() => pick(0, 1, 2));
  const odds = data.map((row) => range(3, (k) => Math.exp(dot(row, x.slice(k * d)))));
  const p = odds.map((row) => row.map((value) => value / total(row)));
  const slope = (k, j) => mean(data.map((row, r) => (p[r][k] - (targets[r] === k)) * row[j]));
  const { objective, gradient } = evaluate({
    x0: x,
    objective: meanLoss({ data, targets, classes: 3, loss: "softmax" }),
  });
  const expected = [
    mean(p.map((row, r) => -Math.log(row[targets[r]]))),
    ...range(3 * d, (q) => slope(Math.floor(q / d), q % d)),
  ];
  expect(gap([objective, ...gradient], expected)).toBeLessThan(1e-13);
});
