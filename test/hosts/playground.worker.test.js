// conex/worker as users get it: from a plain page, through bundlers, and in other runtimes.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as esbuild from "esbuild";
import { createServer } from "vite";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchChromium, openPage, serve, STRICT_POLICY } from "./browser.js";
import { BUNDLERS, newProject, run, tool } from "./project.js";

/** Solves, cancels and misuses. The point of the unit disc nearest to (3, 4) is (0.6, 0.8). */
const program = (core, worker) => `
import { InputError } from "${core}";
import { minimizeInWorker } from "${worker}";

async function main() {
  const disc = { x0: [0, 0], objective: "(x[0] - 3)^2 + (x[1] - 4)^2", constraints: ["x[0]^2 + x[1]^2 <= 1"] };
  let seen = 0;
  const solved = await minimizeInWorker(disc, { onIteration: () => seen++ });
  const controller = new AbortController();
  const onIteration = ({ iteration }) => iteration === 100 && controller.abort();
  const endless = { starts: 1e9, maxIterations: Infinity, signal: controller.signal, onIteration };
  const cancelled = await minimizeInWorker(disc, endless);
  const error = await minimizeInWorker({ x0: [0], objective: "1 + oops" }).catch((error) => error);
  return {
    solved: [solved.status, ...solved.x, seen === solved.iterations],
    cancelled: [cancelled.status, cancelled.objective],
    error: [error instanceof InputError, error.field, error.position],
  };
}
main().catch(({ message }) => message).then((outcome) => console.log((globalThis.outcome = JSON.stringify(outcome))));`;

const EXPECTED = {
  solved: ["solved", expect.closeTo(0.6, 5), expect.closeTo(0.8, 5), true],
  cancelled: ["cancelled", expect.closeTo(16, 4)],
  error: [true, "objective", 4],
};

let browser;
beforeAll(async () => {
  browser = await launchChromium();
  return () => browser.close();
});

const newApp = (files) => newProject({ "main.js": program("conex", "conex/worker"), ...files });

async function visit(url) {
  const { page, errors } = await openPage(browser, url);
  onTestFinished(() => page.close());
  const read = () => page.evaluate(() => globalThis.outcome);
  await expect.poll(read, { timeout: 60_000 }).toBeDefined();
  await expect.poll(() => page.workers(), { timeout: 60_000 }).toEqual([]);
  return { outcome: JSON.parse(await read()), errors };
}

async function host(folder, headers) {
  const server = await serve(folder, headers);
  onTestFinished(server.close);
  return server.url;
}

/** The icon is named so that the browser asks for none: a miss would count as an error. */
const pageOf = (script) =>
  `<!doctype html><link rel="icon" href="${script}"><script type="module" src="${script}"></script>`;

const plainPage = (dist) => ({
  "index.html": pageOf("main.js"),
  "main.js": program(`${dist}/index.js`, `${dist}/worker.js`),
});

describe("under the strict policy", () => {
  const sites = {
    "a plain module script": () => newProject(plainPage("./node_modules/conex/dist")),
    "Vite, with no configuration": async () => BUNDLERS.vite(await newApp()),
    "esbuild, with a second entry point": async () =>
      BUNDLERS.esbuild(await newApp(), "conex/conex-worker.js"),
  };

  test.each(Object.keys(sites))("%s", async (name) => {
    const url = await host(await sites[name](), STRICT_POLICY);
    expect(await visit(url)).toEqual({ outcome: EXPECTED, errors: [] });
  });

  test("esbuild without that entry point gets an error that says what to do", async () => {
    const { outcome } = await visit(await host(await BUNDLERS.esbuild(await newApp()), STRICT_POLICY));
    expect(outcome).toContain("Bundle conex/conex-worker.js");
  });
});

describe("with no policy and no configuration", () => {
  test.each(["esm", "iife"])("esbuild's %s format", async (format) => {
    const project = await newApp({
      "index.html": pageOf("app.js"),
    });
    await esbuild.build({
      absWorkingDir: project,
      entryPoints: ["main.js"],
      bundle: true,
      format,
      outfile: "app.js",
    });
    expect((await visit(await host(project))).outcome).toEqual(EXPECTED);
  });

  test("beside a worker's script from another version", async () => {
    const site = await BUNDLERS.esbuild(await newApp());
    writeFileSync(join(site, "conex-worker.js"), 'postMessage("conex-worker/0");');
    expect((await visit(await host(site))).outcome).toEqual(EXPECTED);
  });

  test("Vite's development server", async () => {
    const root = await newApp({ "index.html": pageOf("main.js") });
    const server = await createServer({ root, logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
    onTestFinished(() => server.close());
    await server.listen();
    expect(await visit(server.resolvedUrls.local[0])).toEqual({ outcome: EXPECTED, errors: [] });
  });

  test("from another origin, as from a CDN", async () => {
    const project = await newProject();
    const cdn = await host(join(project, "node_modules/conex"), { "Access-Control-Allow-Origin": "*" });
    for (const [name, text] of Object.entries(plainPage(`${cdn}dist`)))
      writeFileSync(join(project, name), text);
    expect((await visit(await host(project))).outcome).toEqual(EXPECTED);
  });

  test.each([
    ["Node", process.execPath],
    ["Bun", tool("bun")],
    ["Deno", tool("deno"), "run", "--allow-read"],
  ])("%s", async (_, ...command) => {
    expect(JSON.parse(await run(await newApp(), ...command, "main.js"))).toEqual(EXPECTED);
  });
});
