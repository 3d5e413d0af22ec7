import { expect, test } from "vitest";
import { draws, gap, range } from "../vectors.js";
import * as abi from "./host.js";

const { BAD_ORDER, BAD_SIZE, BAD_VALUE, CONEX, Host, NOT_FINITE, OUTSIDE_DISC, SAMPLED_CONEX, Solver, SQP } =
  abi;

test.each([SQP, CONEX])("method %i solves a whole problem from values and gradients", (method) => {
  const { outcome, x, y, objective } = new Solver(new Host(), method, OUTSIDE_DISC).solveWhole();
  expect(outcome).toBe("solved");
  expect(gap([...x, ...y, objective], [0.6, 0.8, -0.5, 0.25])).toBeLessThan(1e-6);
});

test("SQP also runs in a host's own loop", () => {
  const { x, error } = new Solver(new Host(), SQP, OUTSIDE_DISC).solve();
  expect(error).toBeLessThanOrEqual(1e-8);
  expect(gap(x, [0.6, 0.8])).toBeLessThan(1e-6);
});

test.each([
  ["infeasible", { ...OUTSIDE_DISC, upper: [0.5, 0.5] }],
  ["unbounded", { x0: [1], evaluate: ([x]) => [[-x], [-1]] }],
  ["stalled", { x0: [1], evaluate: ([x]) => [[x * x], [-1]] }],
])("a whole solve can end as %s", (outcome, problem) => {
  expect(new Solver(new Host(), SQP, problem).solveWhole().outcome).toBe(outcome);
});

test("a whole solve leaves a saddle", () => {
  const evaluate = ([a, b]) => [[a * a - b * b + b ** 4], [2 * a, 4 * b ** 3 - 2 * b]];
  expect(new Solver(new Host(), SQP, { x0: [0, 0], evaluate }).solveWhole().objective).toBeCloseTo(-0.25, 8);
});

test("at its limit a whole solve gives the best point so far", () => {
  const { outcome, objective } = new Solver(new Host(), SQP, OUTSIDE_DISC).solveWhole(1e-8, 3);
  expect(outcome).toBe("evaluation-limit");
  expect(objective).toBeLessThan(2.9);
});

test("sampled ConEx asks for samples to move, and for exact values to certify", () => {
  const { vector } = draws(1);
  const calls = { samples: 0, exact: 0 };
  const evaluate = ([a, b], isSample) => {
    calls[isSample ? "samples" : "exact"]++;
    const [u, v, w] = isSample ? vector(3, -0.3, 0.3) : [0, 0, 0];
    return [
      [((a - 2) ** 2 + (b - 2) ** 2) / 2, a + b + w],
      [a - 2 + u, b - 2 + v, 1, 1],
    ];
  };
  const problem = { x0: [0, -1], lowerLimits: [-Infinity], upperLimits: [2], evaluate };
  const { outcome, x, y } = new Solver(new Host(), SAMPLED_CONEX, problem).solveWhole(0.01);
  expect(outcome).toBe("solved");
  expect(gap([...x, ...y], [1, 1, 1])).toBeLessThan(0.05);
  expect(calls.exact).toBeLessThan(calls.samples / 20);
});

test.each([
  ["dense", 300, 100],
  ["low-rank", 2000, 40],
  ["sparse", 2000, 1000],
])("with a %s H, SQP takes all its memory when the solve opens", (_, n, m) => {
  // The nearest point to (2, 2, …) with the first m entries in [-1, 1].
  const host = new Host();
  const solver = new Solver(host, SQP, {
    x0: range(n, () => 0),
    lowerLimits: range(m, () => -Infinity),
    upperLimits: range(m, () => 1),
    starts: [0, ...range(m + 1, (i) => n + i)],
    columns: [...range(n, (j) => j), ...range(m, (j) => j)],
    evaluate: (x) => [
      [x.reduce((total, u) => total + (u - 2) ** 2, 0), ...x.slice(0, m).map((u) => u * u)],
      [...x.map((u) => 2 * (u - 2)), ...x.slice(0, m).map((u) => 2 * u)],
    ],
  });
  host.wasm.conex_solve(solver.handle, 1e-8, 1000);
  const opened = host.room(1);
  while (solver.advance() === abi.EVALUATE);
  expect(host.room(1) - opened).toBeLessThan(1024);
  expect(host.wasm.conex_result(solver.handle, solver.x, solver.y, solver.report)).toBe(0);
  expect(host.read(solver.report, 1)[0]).toBeCloseTo(m, 4);
});

test("misuse of a whole solve is refused, and a start that is not finite may be tried again", () => {
  const problem = { ...OUTSIDE_DISC, evaluate: () => [[NaN, 1], []] };
  const solver = new Solver(new Host(), SQP, problem);
  const { wasm, handle, x, y, report } = solver;
  expect(wasm.conex_result(handle, x, y, report)).toBe(BAD_ORDER);
  expect(solver.solveWhole(0).status).toBe(BAD_VALUE);
  expect(solver.solveWhole(1e-6, 0).status).toBe(BAD_SIZE);
  expect(solver.solveWhole().status).toBe(NOT_FINITE);
  problem.evaluate = OUTSIDE_DISC.evaluate;
  expect(solver.solveWhole().outcome).toBe("solved");
  expect([solver.solveWhole().status, solver.subproblem(5, 1), solver.advance()]).toEqual([
    BAD_ORDER,
    BAD_ORDER,
    BAD_ORDER,
  ]);
});
