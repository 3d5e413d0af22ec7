// Limits, progress, cancelling, warm starts, and solves that meet each other.
import { describe, expect, test, vi } from "vitest";
import { acquireCore, Core } from "../../bindings/core.js";
import { InputError, linear, meanLoss, minimize, minimizeAsync, summarize } from "../../src/index.js";
import { known } from "../problems.js";
import { gap } from "../vectors.js";

const { problem: hs71, x: answer } = known.hs71;
const rosenbrock = (x) => 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2;
const valley = { x0: [-1.2, 1], objective: rosenbrock };

describe("limits", () => {
  test("a solve that is out of time at once still reports its start", () => {
    const objective = { value: ([a]) => a * a, gradient: ([a], out) => void (out[0] = 2 * a) };
    const { status, objective: value } = minimize({ x0: [3], objective }, { timeLimitMs: 0 });
    expect([status, value]).toEqual(["time-limit", 9]);
  });

  test.each(["metric", "interior", "conex", "csa", "exact"])(
    "the time limit stops %s inside its inner loop",
    (method) => {
      // Each call takes one tick of a fake clock, and one gradient takes a hundred calls.
      let now = 0;
      const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
      const objective = (x) => (now++, x.reduce((total, value, j) => total + (j + 1) * (value - 1) ** 4, 0));
      const result = minimize({ x0: new Array(50).fill(0), objective }, { method, timeLimitMs: 350 });
      clock.mockRestore();
      expect(result.status).toBe("time-limit");
      expect(now).toBeLessThan(360);
      expect(result.objective).toBe(objective(result.x));
    },
  );

  test("maxIterations returns the best point so far", () => {
    const result = minimize(valley, { maxIterations: 5 });
    expect([result.status, result.iterations]).toEqual(["iteration-limit", 5]);
    expect(result.objective).toBe(Math.min(...result.history.map((entry) => entry.objective)));
  });

  test.each(["metric", "interior", "conex", "csa", "exact"])("maxEvaluations holds for %s", (method) => {
    const { status, evaluations } = minimize(
      { ...valley, objective: "100 * (x[1] - x[0]^2)^2 + (1 - x[0])^2" },
      { method, maxEvaluations: 12 },
    );
    expect(status).toBe("iteration-limit");
    expect(evaluations).toBeLessThanOrEqual(14);
  });

  test("a problem beyond 4 GiB is refused with the size that it needs", () => {
    // One small array stands for many matrices, each of which the module would have to copy.
    const values = new Float64Array(2 ** 22);
    const terms = Array.from({ length: 160 }, () =>
      meanLoss({ data: { rows: 2 ** 21, columns: 2, values: values.subarray() }, loss: "squared" }),
    );
    expect(() => minimize({ x0: [1, 1], objective: { kind: "sum", terms } }, { method: "conex" })).toThrow(
      /at least 5\.0\d GiB/,
    );
    expect(minimize(hs71).status).toBe("solved");
  });
});

describe("starts", () => {
  test("a warm start from the answer needs next to nothing", () => {
    const again = minimize(hs71, { warmStart: minimize(hs71) });
    expect([again.status, again.iterations]).toEqual(["solved", 0]);
  });

  test("multistart finds the deeper well, and the same seed gives the same bits", () => {
    const wells = { x0: [1], bounds: { lower: -2, upper: 2 }, objective: "(x[0]^2 - 1)^2 + 0.3 * x[0]" };
    expect(minimize(wells).x[0]).toBeGreaterThan(0);
    const [first, second] = [1, 2].map(() => minimize(wells, { starts: 8, seed: 3 }));
    expect(first.x[0]).toBeLessThan(-1);
    expect(second.history).toEqual(first.history);
  });
});

describe("minimizeAsync", () => {
  test("gives what minimize gives, with async callbacks", async () => {
    const result = await minimizeAsync({ ...valley, objective: async (x) => rosenbrock(x) });
    expect(result.x).toEqual(minimize(valley).x);
  });

  test("lets timers run, and cancelling returns the best point so far", async () => {
    const controller = new AbortController();
    const result = await minimizeAsync(valley, {
      onIteration: ({ iteration }) => void (iteration === 1 && setTimeout(() => controller.abort())),
      method: "csa",
      tolerance: 1e-300,
      maxEvaluations: Infinity,
      signal: controller.signal,
    });
    expect(result.status).toBe("cancelled");
    expect(result.objective).toBeLessThanOrEqual(rosenbrock(valley.x0));
  });

  test("can be cancelled while a callback never settles", async () => {
    const controller = new AbortController();
    const objective = () => (queueMicrotask(() => controller.abort()), new Promise(() => {}));
    const result = await minimizeAsync({ x0: [7], objective }, { signal: controller.signal });
    expect([result.status, ...result.x]).toEqual(["cancelled", 7]);
  });

  test("passes a rejection on unchanged", async () => {
    const error = new Error("mine");
    await expect(minimizeAsync({ x0: [0], objective: () => Promise.reject(error) })).rejects.toBe(error);
  });

  test("is what minimize points to when it meets a promise", () => {
    expect(() => minimize({ x0: [0], objective: async () => 1 })).toThrow(InputError);
  });

  test("solves interleave", async () => {
    const targets = [1, 2, 3, 4, 5, 6, 7];
    const results = await Promise.all(
      targets.map((t) => minimizeAsync({ x0: [0], objective: async (x) => (x[0] - t) ** 2 })),
    );
    expect(
      gap(
        results.map(({ x }) => x[0]),
        targets,
      ),
    ).toBeLessThan(1e-6);
  });
});

describe("callbacks", () => {
  test("solves nest", () => {
    const inner = (t) => minimize({ x0: [0], objective: `(x[0] - ${t})^2 + x[0]^2` }).objective;
    expect(minimize({ x0: [4], objective: (x) => inner(x[0]) - x[0] }).x[0]).toBeCloseTo(1, 4);
  });

  test("one that writes into x changes nothing", () => {
    const vandal = (x) => {
      const value = rosenbrock(x);
      x.fill(NaN);
      return value;
    };
    expect(minimize({ ...valley, objective: vandal }).x).toEqual(minimize(valley).x);
  });

  test("the arrays that onIteration gets are the caller's", () => {
    const kept = [];
    const result = minimize(valley, { onIteration: (iteration) => kept.push(iteration) });
    expect(kept.map(({ x }) => rosenbrock(x))).toEqual(result.history.map(({ objective }) => objective));
    expect(minimize(valley, { onIteration: ({ x }) => x.fill(NaN) }).x).toEqual(result.x);
  });
});

describe("reports", () => {
  test("the log has a heading and a line for each iteration", () => {
    const lines = [];
    const { iterations } = minimize(hs71, { log: (line) => lines.push(line) });
    expect(lines).toHaveLength(iterations + 1);
    expect(lines.at(-1)).toMatch(/metric +1\.7014017e\+1/);
  });

  test("the summary lists what is active, and keeps users' text inert", () => {
    const text = summarize(
      minimize({
        x0: { width: 0 },
        objective: "-width",
        constraints: [{ fn: "width <= 2", name: "wall\u001b[2J" }, "width <= 9"],
      }),
    );
    expect(text).toMatch(/^solved: /);
    expect(text).toMatch(/width +2\n/);
    expect(text).toMatch(/wall\\u001b\[2J +2 +1 +at upper$/);
  });
});

test("repeated solves reuse the module's memory", () => {
  const top = () => {
    const core = acquireCore();
    const state = [core, core.wasm.allocate(0), core.heap.byteLength];
    core.release();
    return state;
  };
  expect(gap(minimize(hs71).x, answer)).toBeLessThan(1e-5);
  const before = top();
  for (let k = 0; k < 2000; k++) minimize(hs71);
  top().forEach((value, k) => expect(value).toBe(before[k]));
});

test.each(["metric", "interior", "conex", "csa", "exact"])("starts of %s reuse their memory", (method) => {
  const release = Core.prototype.release;
  const used = [];
  const spy = vi.spyOn(Core.prototype, "release").mockImplementation(function () {
    used.push(this.wasm.allocate(0));
    release.call(this);
  });
  const problem = {
    x0: new Array(200).fill(1),
    bounds: { lower: 0, upper: 2 },
    objective: linear(new Array(200).fill(1)),
  };
  const [few, many] = [2, 20].map((starts) => minimize(problem, { method, starts }));
  spy.mockRestore();
  expect(many.iterations).toBeGreaterThan(5 * few.iterations);
  expect(used[1] - used[0]).toBeLessThan(8 * 200);
});
