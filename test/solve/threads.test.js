import { execFileSync } from "node:child_process";
import os from "node:os";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { Core } from "../../bindings/core.js";
import { meanLoss, minimize, squaredL2, sum } from "../../src/index.js";
import { seeded } from "../../src/model/host/random.js";
import { startThreads } from "../../src/threads/index.js";
import { gap } from "../vectors.js";

const random = seeded(2);
const [rows, columns] = [11_001, 24];
const data = { rows, columns, values: new Float64Array(rows * columns).map(() => random() - 0.5) };
const targets = new Float64Array(rows).map((_, i) => Math.sign(data.values[i * columns] + random() - 0.5));
const problem = {
  x0: new Float64Array(columns),
  objective: sum(meanLoss({ data, targets, loss: "logistic" }), squaredL2(1e-4)),
  constraints: [{ fn: meanLoss({ data, loss: "z^2" }), upper: 0.5 }],
};

/** Also counts the workers that start. */
async function startOn(cores, count) {
  const spy = vi.spyOn(os, "availableParallelism").mockReturnValue(cores);
  let workers = 0;
  const onWorker = () => workers++;
  process.on("worker", onWorker);
  const threads = await startThreads(count);
  process.off("worker", onWorker);
  spy.mockRestore();
  return { threads, workers };
}

const { threads } = await startOn(3, 3);
afterAll(() => threads.stop());
afterEach(() => vi.unstubAllGlobals());

test.each(["metric", "conex"])("%s gives the one-thread answer, and the same bits each time", (method) => {
  const [first, ...others] = [1, 2, 3].map(() => minimize(problem, { method, threads }));
  expect([first.status, first.threads]).toEqual(["solved", 3]);
  expect(gap(first.x, minimize(problem, { method }).x)).toBeLessThan(1e-4);
  for (const other of others) expect(other.x).toEqual(first.x);
});

test.each([1, 2, 8])("a host with %i cores runs no more threads, and gives the same bits", async (cores) => {
  const { threads: others, workers } = await startOn(cores, 3);
  const result = minimize(problem, { threads: others });
  expect([workers, others.count, result.threads]).toEqual([Math.min(cores, 3) - 1, 3, 3]);
  expect(result.x).toEqual(minimize(problem, { threads }).x);
  others.stop();
});

test("a solve in stages keeps its bits when the threads are stopped in the first", async () => {
  const kinked = {
    ...problem,
    objective: sum(problem.objective, "0.1 * sqrt(x[1]^2 + x[2]^2) - 0.01 * abs(x[0])"),
  };
  const { threads: others } = await startOn(3, 3);
  const spy = vi.spyOn(Core.prototype, "release");
  const stopped = minimize(kinked, { threads: others, onIteration: () => others.stop() });
  const stages = spy.mock.calls.length;
  spy.mockRestore();
  expect(stages).toBeGreaterThan(1);
  expect([stopped.threads, stopped.x]).toEqual([3, minimize(kinked, { threads }).x]);
});

test("only a problem with enough to share out goes into the shared memory", () => {
  const spy = vi.spyOn(Core.prototype, "release");
  const small = { x0: [0], objective: meanLoss({ data: [[1], [2]], targets: [1, 2], loss: "squared" }) };
  const counts = [small, problem].map((each) => minimize(each, { threads }).threads);
  const areShared = spy.mock.contexts.map((core) => core.heap.buffer instanceof SharedArrayBuffer);
  spy.mockRestore();
  expect([counts, areShared]).toEqual([
    [3, 3],
    [false, true],
  ]);
});

test("a solve that finds the threads taken runs on one, and says so", () => {
  let inner;
  minimize(problem, { threads, onIteration: () => (inner ??= minimize(problem, { threads })) });
  expect([inner.status, inner.threads]).toEqual(["solved", 1]);
  expect(inner.message).toMatch(/one thread: another solve/);
});

test("a host with no shared memory runs on one, and says so", async () => {
  vi.stubGlobal("SharedArrayBuffer", undefined);
  const result = minimize(problem, { threads: await startThreads(2) });
  expect([result.status, result.threads]).toEqual(["solved", 1]);
  expect(result.message).toMatch(/cross-origin isolated/);
});

test("a bare number is refused with the way to start threads", () => {
  expect(() => minimize(problem, { threads: 2 })).toThrow(/options\.threads.*startThreads/);
});

test("threads that were never stopped let the process end", () => {
  const script = 'import { startThreads } from "conex/threads"; console.log((await startThreads(2)).count);';
  expect(
    execFileSync(process.execPath, ["--input-type=module", "-e", script], { timeout: 60_000 }).toString(),
  ).toMatch("2");
});
