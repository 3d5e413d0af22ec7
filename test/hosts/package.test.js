import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, expect, inject, test } from "vitest";
import { BOTH_WAYS } from "./problem.js";
import { ENTRIES, newProject, ROOT, run, tool } from "./project.js";

const FILES = {
  "both.cjs": BOTH_WAYS,
  "types.cts":
    'import { minimize } from "conex"; export const x: Float64Array = minimize({ x0: [1], objective: "x[0]^2" }).x;',
  "types.ts": `
    ${ENTRIES.map((name, k) => `export * as entry${k} from "${name}";`).join("\n")}
    import { minimize, type Result } from "conex";
    const result: Result = minimize({ x0: [1], objective: (x) => x[0] ** 2 });
    export const x: Float64Array = result.x;
    // @ts-expect-error
    minimize({ x0: [1], objective: "x[0]^2" }, { method: "unknown" });`,
};

let project;
const shipped = (path) => readFileSync(join(project, "node_modules/conex", path));

beforeAll(async () => {
  project = await newProject(FILES);
});

test.each([
  ["Node", "node", "both.cjs"],
  ["Bun", tool("bun"), "--no-install", "both.cjs"],
  ["Deno", "env", "DENO_NO_UPDATE_CHECK=1", tool("deno"), "run", "--allow-read", "both.cjs"],
])("in %s, require() and import give one copy of each entry point", async (_, ...command) => {
  expect(JSON.parse(await run(project, ...command))).toEqual(ENTRIES);
});

test("esbuild bundles one copy for require() and import", async () => {
  await run(project, tool("esbuild"), "both.cjs", "--bundle", "--outfile=bundle.cjs");
  expect(JSON.parse(await run(project, "node", "bundle.cjs"))).toEqual(ENTRIES);
});

test("publint is clean", async () => {
  expect(await run(project, tool("publint"), "run", "--strict", inject("tarball"))).toContain("All good");
});

test("arethetypeswrong is clean", async () => {
  const options = [
    "--profile",
    "node16",
    "--no-definitely-typed",
    "--entrypoints",
    ...ENTRIES.map((name) => name.replace("conex", ".")),
  ];
  expect(await run(project, tool("attw"), inject("tarball"), ...options)).toContain("node16 (from ESM)");
});

test.each([
  ["a browser, with no other package", "--module", "preserve", "--lib", "es2022,dom"],
  [
    "Node, with no DOM",
    "--module",
    "nodenext",
    "--lib",
    "es2022",
    "--types",
    "node",
    "--typeRoots",
    join(ROOT, "node_modules/@types"),
  ],
])("the types check for %s", async (_, ...options) => {
  const tsc = join(ROOT, "node_modules/.bin/tsc");
  expect(await run(project, tsc, "--strict", "--noEmit", ...options, "types.ts", "types.cts")).toBe("");
});

test("the core entry point, with its module, is at most 140 kB gzipped and imports nothing", () => {
  const core = shipped("dist/index.js");
  expect(gzipSync(core).length).toBeLessThanOrEqual(140_000);
  expect(core.toString()).not.toMatch(/\bimport\s*[("{*]|\brequire\(/);
});

test("the licences of bundled code are shipped", () => {
  const notices = shipped("dist/NOTICES.txt").toString();
  for (const name of ["assemblyscript", "fflate", "papaparse"]) {
    expect(notices).toContain(readFileSync(join(ROOT, "node_modules", name, "LICENSE"), "utf8"));
  }
});
