import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { expectPublishedOptimum, FIT, FITTED, program, SOLVE } from "./problem.js";
import { newFolder, newProject, ROOT, run, tool } from "./project.js";

const BUN = [tool("bun"), "--no-install"];
const DENO = ["env", "DENO_NO_UPDATE_CHECK=1", tool("deno"), "run"];

let project;
let inNode;

const answerOf = async (...command) => JSON.parse(await run(project, ...command));

beforeAll(async () => {
  project = await newProject({
    "main.js": program,
    "threads.js": FIT,
    "main.cjs": `console.log(JSON.stringify((${SOLVE})(require("conex").minimize)));`,
  });
  inNode = await answerOf("node", "main.js");
});

test("Node finds the published optimum", () => expectPublishedOptimum(inNode));

test.each([
  ["require()", "node", "main.cjs"],
  ["Node without eval", "node", "--disallow-code-generation-from-strings", "main.js"],
  ["Bun", ...BUN, "main.js"],
  ["Deno, with no permissions,", ...DENO, "main.js"],
])("%s gives the same answer, to the bit", async (_, ...command) => {
  expect(await answerOf(...command)).toEqual(inNode);
});

test.each([
  ["Node", "node"],
  ["Bun", ...BUN],
  ["Deno", ...DENO],
])("%s solves on two threads", async (_, ...command) => {
  expect(await answerOf(...command, "threads.js")).toEqual({ ...FITTED, used: 2 });
});

test("a host without WebAssembly is told so", async () => {
  const { error } = await answerOf("node", "--jitless", "main.js");
  expect(error).toMatch(/needs WebAssembly with SIMD/);
});

test("a host without SIMD is told so", async () => {
  const { error } = await answerOf("env", "BUN_JSC_useWasmSIMD=0", ...BUN, "main.js");
  expect(error).toMatch(/needs WebAssembly with SIMD/);
});

describe("workerd", () => {
  /** Solves within a handler, where workerd refuses to compile bytes. */
  function solveAfter(preamble) {
    writeFileSync(
      join(project, "worker.js"),
      `import { minimize, useModule } from "conex";
       import module from "conex/conex.wasm";
       ${preamble}
       export default { test() { console.log(JSON.stringify((${SOLVE})(minimize))); } };`,
    );
    writeFileSync(
      join(project, "config.capnp"),
      `using Workerd = import "/workerd/workerd.capnp";
       const config :Workerd.Config = (services = [(name = "main", worker = (
         compatibilityDate = "2024-09-01",
         modules = [
           (name = "worker.js", esModule = embed "worker.js"),
           (name = "conex", esModule = embed "node_modules/conex/dist/index.js"),
           (name = "conex/conex.wasm", wasm = embed "node_modules/conex/dist/conex.wasm"),
         ],
       ))]);`,
    );
    return answerOf(tool("workerd"), "test", "config.capnp");
  }

  test("gives the same answer with useModule", async () => {
    expect(await solveAfter("useModule(module);")).toEqual(inNode);
  });

  test("is told about useModule otherwise", async () => {
    await expect(solveAfter("")).rejects.toThrow(/pass it to useModule/);
  });
});

test("the C++ host finds the same optimum and multipliers", async () => {
  const folder = newFolder();
  await run(folder, "make", "-f", join(ROOT, "examples/cpp-host/Makefile"));
  const output = await run(folder, "./host", join(project, "node_modules/conex/dist/conex.wasm"));
  const line = (name) => new RegExp(`^${name} +(.*)$`, "m").exec(output)[1];
  const numbers = (name) => line(name).split(" ").map(Number);
  expectPublishedOptimum({ status: line("status"), x: numbers("x"), objective: numbers("objective")[0] });
  expect(numbers("multipliers")).toEqual(inNode.multipliers.map((y) => expect.closeTo(y, 4)));
});
