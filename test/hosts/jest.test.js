import { beforeAll, expect, test } from "vitest";
import { SOLVE } from "./problem.js";
import { ENTRIES, newProject, run, tool } from "./project.js";

/** A user's tests, in a CommonJS project with no configuration. */
const SUITE = `
const { compile, InputError, minimize, minimizeAsync } = require("conex");
const { expr, Model } = require("conex/expressions");
const { fit } = require("conex/fit");
const { readCsv } = require("conex/io");
const { startThreads } = require("conex/threads");
const { minimizeInWorker } = require("conex/worker");

const problem = { x0: [0], objective: "(x[0] - 3)^2" };

test.each(${JSON.stringify(ENTRIES)})("%s loads", (name) => {
  expect(Object.keys(require(name))).not.toEqual([]);
});

test("solves", async () => {
  expect((${SOLVE})(minimize).objective).toBeCloseTo(17.0140173, 4);
  expect((await minimizeAsync(compile(problem))).x[0]).toBeCloseTo(3, 5);
});

test("reads bytes", () => {
  expect(readCsv(Buffer.from("a,b\\n1,2\\n3,4\\n")).data.rows).toBe(2);
});

test("solves a model, here and in a worker", async () => {
  const model = new Model();
  const x = model.variable();
  model.minimize(expr\`(\${x} - 3)^2\`);
  expect(model.solve().value(x)).toBeCloseTo(3, 5);
  expect((await minimizeInWorker(model.problem())).x[0]).toBeCloseTo(3, 5);
});

test("fits a line", () => {
  const data = { t: [0, 1, 2], y: [1, 3, 5] };
  expect(fit({ model: "a + b * t", data, y: "y", x0: { a: 0, b: 0 } }).variables.b).toBeCloseTo(2, 5);
});

test("starts threads", async () => {
  const threads = await startThreads(2);
  expect([threads.count, threads.reason]).toEqual([2, undefined]);
  threads.stop();
});

test("every entry point throws the core's InputError", async () => {
  expect(() => expr\`oops\`).toThrow(InputError);
  expect(() => readCsv(5)).toThrow(InputError);
  await expect(startThreads(0)).rejects.toThrow(InputError);
  await expect(minimizeInWorker({ x0: [0], objective: "oops" })).rejects.toThrow(InputError);
});`;

let project;
beforeAll(async () => {
  project = await newProject({ "package.json": '{ "private": true }', "conex.test.js": SUITE });
});

test.each(["node", "jsdom"])("Jest runs every entry point in its %s environment", async (environment) => {
  const report = JSON.parse(await run(project, tool("jest"), "--json", `--env=${environment}`));
  expect(report).toMatchObject({ success: true, numPassedTests: ENTRIES.length + 6 });
});
