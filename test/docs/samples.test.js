import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll, expect, test } from "vitest";
import { PAGES, samplesOf } from "./samples.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

// A folder with conex and a copy of examples/, so that what a sample writes stays out of the checkout.
const folder = mkdtempSync(join(tmpdir(), "conex-docs-"));
mkdirSync(join(folder, "node_modules"));
symlinkSync(ROOT, join(folder, "node_modules/conex"), "junction");
cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

test.each(PAGES.flatMap(samplesOf))("the sample at $page:$line runs", async ({ code }) => {
  writeFileSync(join(folder, "sample.mjs"), code);
  const { stderr } = await promisify(execFile)(process.execPath, ["sample.mjs"], {
    cwd: folder,
    timeout: 100_000,
  });
  expect(stderr).toBe("");
});
