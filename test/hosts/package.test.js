import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, expect, inject, test } from "vitest";
import { newProject, ROOT, run, tool } from "./project.js";

const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const ENTRIES = Object.keys(exports).filter((path) => exports[path].types);
const FILES = {
  "types.ts": `
    ${ENTRIES.map((path, k) => `export * as entry${k} from "conex${path.slice(1)}";`).join("\n")}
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

test.each(ENTRIES)("require() and import give the same exports of %s", async (path) => {
  const name = JSON.stringify(`conex${path.slice(1)}`);
  const required = await run(project, "node", "-p", `Object.keys(require(${name})).join()`);
  const imported = await run(
    project,
    "node",
    "-e",
    `import(${name}).then((m) => console.log(Object.keys(m).join()))`,
  );
  expect(required).toMatch(/\w/);
  expect(required).toBe(imported);
});

test("publint is clean", async () => {
  expect(await run(project, tool("publint"), "run", "--strict", inject("tarball"))).toContain("All good");
});

test("arethetypeswrong is clean", async () => {
  // The package is ESM only, which `require` loads from Node 20.19 on.
  const options = ["--profile", "esm-only", "--no-definitely-typed", "--entrypoints", ...ENTRIES];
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
  expect(await run(project, tsc, "--strict", "--noEmit", ...options, "types.ts")).toBe("");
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
