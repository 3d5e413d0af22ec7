import { expect, test } from "vitest";
import {
  BAD_ORDER,
  CONEX,
  CSA,
  EVALUATE,
  Host,
  NOT_FINITE,
  OK,
  OUTSIDE_DISC,
  Solver,
  STALLED,
} from "./host.js";

const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));

test("ConEx solves a problem with a concave constraint", () => {
  const { x, y, objective, error } = new Solver(new Host(), CONEX, OUTSIDE_DISC).solve();
  expect(error).toBeLessThanOrEqual(1e-8);
  expect([...x, ...y, objective]).toEqual(near([0.6, 0.8, -0.5, 0.25]));
});

test("a sparse Jacobian and equalities: the nearest point with each pair on a circle", () => {
  const pairs = [0, 2, 4];
  const target = [3, 4, -6, 8, 0, -2];
  const { x, y } = new Solver(new Host(), CONEX, {
    x0: target.map(() => 1),
    lowerLimits: [1, 1, 1],
    upperLimits: [1, 1, 1],
    starts: [0, 6, 8, 10, 12],
    columns: [...target.keys(), ...target.keys()],
    evaluate: (x) => [
      [
        x.reduce((sum, u, j) => sum + (u - target[j]) ** 2, 0),
        ...pairs.map((j) => x[j] ** 2 + x[j + 1] ** 2),
      ],
      [...x.map((u, j) => 2 * (u - target[j])), ...x.map((u) => 2 * u)],
    ],
  }).solve();
  expect(x).toEqual(near([0.6, 0.8, -0.6, 0.8, 0, -1]));
  expect(y).toEqual(near([4, 9, 1], 5));
});

test("an l1 term in a constraint gives exact zeros", () => {
  const host = new Host();
  const solver = new Solver(host, CONEX, {
    x0: [0, 0, 0],
    lowerLimits: [-Infinity],
    upperLimits: [3],
    evaluate: ([a, b, c]) => [
      [((a - 3) ** 2 + (b + 2) ** 2 + (c - 0.5) ** 2) / 2, 0],
      [a - 3, b + 2, c - 0.5, 0, 0, 0],
    ],
  });
  expect(host.wasm.conex_add_l1(solver.handle, 1, host.put([1, 1, 1]))).toBe(OK);
  const { x, y } = solver.solve();
  expect([...x, ...y]).toEqual([...near([2, -1]), 0, ...near([1])]);
});

test("CSA solves a nonsmooth problem", () => {
  const { x, objective } = new Solver(new Host(), CSA, {
    x0: [0, 0],
    lowerLimits: [-Infinity],
    upperLimits: [1],
    evaluate: ([x, y]) => [
      [2 * Math.abs(x - 2) + Math.abs(y - 2), x + y],
      [2 * Math.sign(x - 2), Math.sign(y - 2), 1, 1],
    ],
  }).solve(2000, 20);
  expect([...x, objective]).toEqual(near([2, -1, 3], 2));
});

test("an infeasible problem is never certified, and the bound keeps binding", () => {
  const problem = { ...OUTSIDE_DISC, upper: [0.5, 0.5] };
  const { feasibility, B } = new Solver(new Host(), CONEX, problem).solve(20, 200);
  expect(feasibility).toBeCloseTo(0.5);
  expect(B).toBeGreaterThan(8);
});

test("solvers interleave without disturbing each other", () => {
  const alone = new Solver(new Host(), CONEX, OUTSIDE_DISC);
  alone.subproblem(5, 4);
  const host = new Host();
  const solvers = [CONEX, CSA].map((method) => new Solver(host, method, OUTSIDE_DISC));
  for (const { handle } of solvers) host.wasm.conex_begin(handle, 5, 4);
  while (solvers[0].advance() === EVALUATE) solvers[1].advance();
  expect(solvers[0].certify()).toEqual(alone.certify());
});

test.each([CONEX, CSA])("method %i reports a start that is not finite, and may try again", (method) => {
  const problem = { ...OUTSIDE_DISC, evaluate: () => [[NaN, 1], []] };
  const solver = new Solver(new Host(), method, problem);
  expect(solver.subproblem(5, 1)).toBe(NOT_FINITE);
  expect(solver.advance()).toBe(BAD_ORDER);
  problem.evaluate = OUTSIDE_DISC.evaluate;
  expect(solver.subproblem(5, 1)).toBe(OK);
});

test.each([CONEX, CSA])("method %i stalls at the last finite point when the functions give out", (method) => {
  let calls = 0;
  const evaluate = (x) => (calls++ === 0 ? OUTSIDE_DISC.evaluate(x) : [[NaN, NaN], []]);
  const solver = new Solver(new Host(), method, { ...OUTSIDE_DISC, evaluate });
  expect(solver.subproblem(5, 1)).toBe(STALLED);
  expect(solver.certify()).toMatchObject({ x: OUTSIDE_DISC.x0, objective: expect.closeTo(2.9, 12) });
});

test.each([
  [CONEX, 20_000, 0],
  [CONEX, 1, 20_000],
  [CONEX, 400, 400],
  [CSA, 20_000, 0],
  [CSA, 1, 20_000],
])("method %i with n = %i and m = %i stays within the memory that it reserves", (method, n, m) => {
  const host = new Host();
  const problem = {
    x0: new Array(n).fill(1),
    lowerLimits: new Array(m).fill(-1),
    upperLimits: new Array(m).fill(1),
    evaluate: (x) => [new Array(m + 1).fill(x.reduce((a, b) => a + b)), new Array(n * (m + 1)).fill(1)],
  };
  const given = Object.values(host.arguments(method, problem));
  const before = host.room(1);
  expect(host.wasm.conex_create(...given)).toBeGreaterThan(0);
  // The allocator checks for 64 KiB more than it is asked for.
  expect(host.room(1) - before).toBeLessThanOrEqual(640 * (n + m + 1) + 32 * n * (m + 1) + 32_768);

  const solver = new Solver(host, method, problem);
  const created = host.room(1);
  solver.solve(3, 12);
  expect(host.room(1) - created).toBeLessThan(1024);
});
