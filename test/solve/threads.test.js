import { execFileSync } from "node:child_process";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { meanLoss, minimize, squaredL2, sum } from "../../src/index.js";
import { seeded } from "../../src/model/host/random.js";
import { startThreads } from "../../src/threads/index.js";
import { gap } from "../vectors.js";

const random = seeded(2);
const [rows, columns] = [30_001, 9];
const data = { rows, columns, values: new Float64Array(rows * columns).map(() => random() - 0.5) };
const targets = new Float64Array(rows).map((_, i) => Math.sign(data.values[i * columns] + random() - 0.5));
const problem = {
  x0: new Float64Array(columns),
  objective: sum(meanLoss({ data, targets, loss: "logistic" }), squaredL2(1e-4)),
  constraints: [{ fn: meanLoss({ data, loss: "z^2" }), upper: 0.5 }],
};

const threads = await startThreads(3);
afterAll(() => threads.stop());
afterEach(() => vi.unstubAllGlobals());

test.each(["metric", "conex"])("%s gives the one-thread answer, and the same bits each time", (method) => {
  const [first, ...others] = [1, 2, 3].map(() => minimize(problem, { method, threads }));
  expect([first.status, first.threads]).toEqual(["solved", 3]);
  expect(gap(first.x, minimize(problem, { method }).x)).toBeLessThan(1e-4);
  for (const other of others) expect(other.x).toEqual(first.x);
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
