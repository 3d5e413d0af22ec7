// These use the built package, since a worker needs the built script.
import { execFile } from "node:child_process";
import { getEventListeners } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { compile, InputError, l1, meanLoss, minimize, scale, sum } from "conex";
import { minimizeInWorker } from "conex/worker";
import { build } from "esbuild";
import { describe, expect, onTestFinished, test, vi } from "vitest";

/** The point of the unit disc nearest to (3, 4) is (0.6, 0.8), with multiplier 4. */
const disc = { x0: { x: 0, y: 0 }, objective: "(x - 3)^2 + (y - 4)^2", constraints: ["x^2 + y^2 <= 1"] };

/** Options under which a solve goes on until it is stopped. */
const endless = { starts: 1e9, maxIterations: Infinity };

const refusalOf = (problem, options) => minimizeInWorker(problem, options).catch((error) => error);

describe("solving", () => {
  test("finds the answer, and reports as minimize does", async () => {
    const [here, there] = [[], []];
    const into = (seen) => ({ onIteration: (step) => seen.push(step), log: (line) => seen.push(line) });
    const result = await minimizeInWorker(disc, into(there));
    expect(result.status).toBe("solved");
    expect(result.variables.x).toBeCloseTo(0.6, 5);
    expect(result.variables.y).toBeCloseTo(0.8, 5);
    expect(result.multipliers[0]).toBeCloseTo(4, 4);
    expect({ ...result, timeMs: 0 }).toEqual({ ...minimize(disc, into(here)), timeMs: 0 });
    expect(there.length).toBeGreaterThan(2 * result.iterations);
    expect(there).toEqual(here);
  });

  test("log: true writes to the caller's console", async () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    await minimizeInWorker(disc, { log: true });
    expect(log.mock.calls[0][0]).toContain("stationarity");
  });

  test("leaves the caller's arrays whole, and a shared matrix shared", async () => {
    const data = { rows: 2, columns: 2, values: new Float64Array([1, 0, 0, 1]) };
    const fit = meanLoss({ data, loss: "(z - y)^2", targets: new Float64Array([3, -2]) });
    const problem = {
      x0: new Float64Array(2),
      objective: sum(fit, l1(1)),
      constraints: [{ fn: meanLoss({ data, loss: "z^2" }), upper: 100 }],
    };
    const before = structuredClone(problem);
    const result = await minimizeInWorker(problem);
    // Soft thresholding of the targets by 1.
    expect(result.x[0]).toBeCloseTo(2, 5);
    expect(result.x[1]).toBeCloseTo(-1, 5);
    expect(problem).toEqual(before);
    expect(result.passes).toBe(minimize(problem).passes);
  });

  test("copies the problem at the call, so that solves can overlap", async () => {
    const targets = new Float64Array(1);
    const problem = { x0: [0], objective: meanLoss({ data: [[1]], loss: "squared", targets }) };
    const solves = [1, 2, 3].map((target) => {
      targets[0] = target;
      return minimizeInWorker(problem);
    });
    (await Promise.all(solves)).forEach(({ x }, k) => expect(x[0]).toBeCloseTo(k + 1, 5));
  });

  test("takes proxies, such as a framework's reactive state", async () => {
    const problem = new Proxy({ ...disc, constraints: new Proxy(disc.constraints, {}) }, {});
    expect((await minimizeInWorker(problem)).objective).toBeCloseTo(16, 4);
  });

  test("takes sums nested too deeply for a plain clone", async () => {
    let objective = "(x[0] - 2)^2";
    for (let k = 0; k < 20_000; k++) objective = sum(objective, 1);
    expect((await minimizeInWorker({ x0: [0], objective })).objective).toBeCloseTo(20_000, 6);
  });
});

describe("progress", () => {
  test("async callbacks run one at a time, and all before the result", async () => {
    const seen = [];
    const onIteration = async ({ iteration }) => {
      seen.push(iteration);
      await new Promise((resume) => setImmediate(resume));
      seen.push(iteration);
    };
    const { history } = await minimizeInWorker(disc, { ...endless, maxIterations: 200, onIteration });
    expect(history).toHaveLength(200);
    expect(seen).toEqual(history.flatMap(({ iteration }) => [iteration, iteration]));
  });

  test("a callback that never settles holds the worker back, until the time limit", async () => {
    const onIteration = () => new Promise(() => {});
    const result = await minimizeInWorker(disc, { ...endless, timeLimitMs: 300, onIteration });
    expect(result.iterations).toBeLessThanOrEqual(64);
  });

  test.each(["onIteration", "log"])("an error in %s ends the solve", async (name) => {
    const error = new Error("mine");
    const callback = vi.fn(() => {
      throw error;
    });
    expect(await refusalOf(disc, { ...endless, [name]: callback })).toBe(error);
    expect(callback).toHaveBeenCalledTimes(1);
  });
});

describe("cancelling", () => {
  test("returns the best point so far, and reports no more", async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const onIteration = vi.fn(({ iteration }) => iteration === 100 && controller.abort());
    const result = await minimizeInWorker(disc, { ...endless, signal, onIteration });
    expect(result.status).toBe("cancelled");
    expect(result.objective).toBeCloseTo(16, 4);
    expect(onIteration).toHaveBeenCalledTimes(100);
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  test("works while the worker is starting", async () => {
    const controller = new AbortController();
    const solve = minimizeInWorker(disc, { ...endless, signal: controller.signal });
    controller.abort();
    expect((await solve).status).toBe("cancelled");
  });

  test("a signal aborted beforehand gives the start", async () => {
    const { status, variables } = await minimizeInWorker(disc, { signal: AbortSignal.abort() });
    expect([status, variables]).toEqual(["cancelled", disc.x0]);
  });

  test("does not wait for a callback that never settles", async () => {
    const controller = new AbortController();
    const onIteration = () => new Promise(() => controller.abort());
    const result = await minimizeInWorker(disc, { ...endless, signal: controller.signal, onIteration });
    expect(result.status).toBe("cancelled");
  });
});

describe("misuse", () => {
  test("an error in a formula arrives whole", async () => {
    const problem = { ...disc, constraints: ["x <= 1", "x + why <= 1"] };
    const error = await refusalOf(problem);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ field: "constraints[1]", position: 4 });
    expect(() => minimize(problem)).toThrow(error);
  });

  class Model {
    value() {}
  }
  const loop = sum();
  loop.terms.push(loop, () => 0);

  test.each([
    ["objective", { objective: () => 0 }],
    ["objective.value", { objective: new Model() }],
    ["objective.terms[1].term.sample", { objective: sum("x", scale(2, { sample() {} })) }],
    ["objective.terms[1]", { objective: loop }],
    ["constraints[1].values", { constraints: ["x <= 1", { count: 1, values() {}, upper: 0 }] }],
  ])("a callback at %s is refused by name", async (field, change) => {
    const error = await refusalOf({ ...disc, ...change });
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`${field}: a callback cannot be sent to a worker`);
  });

  test.each([
    ["problem", null],
    ["problem", compile(disc)],
    ["x0[0]", { x0: [Symbol()], objective: 1 }],
    ["options", disc, "metric"],
    ["options.tolerence", disc, { tolerence: 1 }],
    ["options.onIteration", disc, { onIteration: 1 }],
    ["options.log", disc, { log: "yes" }],
    ["options.signal", disc, { signal: new AbortController() }],
  ])("a bad %s is refused", async (field, problem, options) => {
    expect(await refusalOf(problem, options)).toMatchObject({ name: "InputError", field });
  });
});

describe("in a process of its own, which must end by itself", () => {
  const node = async (...args) => (await promisify(execFile)(process.execPath, args)).stdout;
  const script = `
    import { minimizeInWorker } from "conex/worker";
    const disc = ${JSON.stringify(disc)};
    const fail = () => { throw new Error("mine"); };
    Promise.all([
      minimizeInWorker(disc).then(({ objective }) => objective.toFixed(3)),
      minimizeInWorker({ x0: [0], objective: "(" }).catch(({ field }) => field),
      minimizeInWorker(disc, { starts: 1e9, maxIterations: Infinity, log: fail }).catch(({ message }) => message),
    ]).then((outcomes) => console.log(outcomes.join()));`;
  const expected = "16.000,objective,mine\n";

  test("after a result, a refusal and a callback's error", async () => {
    expect(await node("--input-type=module", "--eval", script)).toBe(expected);
  });

  test.each(["cjs", "esm"])("as one %s bundle, with no worker script beside it", async (format) => {
    const folder = mkdtempSync(join(tmpdir(), "conex-worker-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const outfile = join(folder, format === "esm" ? "app.mjs" : "app.cjs");
    const stdin = { contents: script, resolveDir: import.meta.dirname };
    await build({ stdin, outfile, format, bundle: true, platform: "node", logLevel: "error" });
    expect(await node(outfile)).toBe(expected);
  });
});
