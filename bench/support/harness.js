// What the benchmarks share: processes of their own, access to the TypeScript sources, and tables.
import { execFileSync } from "node:child_process";
import { basename } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** Runs a script in a new process, and returns the JSON on its last line. */
export function inOwnProcess(url, ...args) {
  const output = execFileSync(process.execPath, [fileURLToPath(url), ...args.map(String)], {
    maxBuffer: 2 ** 28,
    stdio: ["ignore", "pipe", "inherit"],
  });
  return JSON.parse(output.toString().trim().split("\n").at(-1));
}

/** Imports a module that imports conex's TypeScript. */
export async function importBundled(url) {
  const { build } = await import("esbuild");
  const alias = { conex: fileURLToPath(new URL("../../src/index.ts", import.meta.url)) };
  const outfile = fileURLToPath(
    new URL(`../../node_modules/.cache/bench/${basename(url.pathname)}`, import.meta.url),
  ).replace(/js$/, "mjs");
  await build({
    entryPoints: [fileURLToPath(url)],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    alias,
  });
  return import(pathToFileURL(outfile));
}

export async function loadNlopt() {
  // Its loader mistakes a Node that has fetch for a browser.
  globalThis.fetch = undefined;
  const { createRequire } = await import("node:module");
  const nlopt = createRequire(import.meta.url)("nlopt-js");
  await nlopt.ready;
  return nlopt;
}

/** The least time of `repeats` calls, in milliseconds. */
export function bestOf(repeats, work) {
  let best = Infinity;
  for (let k = 0; k < repeats; k++) {
    const start = performance.now();
    work();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const geometricMean = (values) =>
  Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);
export const figure = (value) =>
  Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 4 });

export function printTable(headings, rows) {
  const cells = (row) =>
    `| ${row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)).join(" | ")} |`;
  console.log([cells(headings), cells(headings.map(() => "---")), ...rows.map(cells), ""].join("\n"));
}
