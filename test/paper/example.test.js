import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

const inRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const titles = (file) => readFileSync(file, "utf8").match(/font-weight="bold"[^<]*/g);

// The example throws if a point lies above its bound.
test("examples/bounds.js finds that every bound holds, and draws the panels that the docs show", () => {
  const folder = mkdtempSync(join(tmpdir(), "conex-bounds-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "bounds.svg");
  execFileSync(process.execPath, [inRoot("examples/bounds.js"), file]);
  expect(readFileSync(file, "utf8")).not.toMatch(/NaN|Infinity|undefined/);
  expect(titles(file)).toHaveLength(11);
  expect(titles(file)).toEqual(titles(inRoot("docs/bounds.svg")));
});
