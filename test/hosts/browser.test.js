import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ISOLATED, launchChromium, logOfFirefox, serve, STRICT_POLICY } from "./browser.js";
import { BOTH_WAYS, expectPublishedOptimum, FIT, FITTED, IN_WORKER, program, SOLVE } from "./problem.js";
import { BUNDLERS, ENTRIES, newProject, run } from "./project.js";

let browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser.close());

/** The JSON that a site's script logs. `prepare` runs in the page before that script. */
async function visit(folder, headers, prepare = () => {}) {
  const server = await serve(folder, headers);
  const page = await browser.newPage();
  onTestFinished(async () => {
    await page.close();
    server.close();
  });
  await page.addInitScript(prepare);
  const logged = new Promise((resolve, reject) => {
    page.on("console", (message) => message.type() === "log" && resolve(JSON.parse(message.text())));
    page.on("pageerror", reject);
  });
  const [answer] = await Promise.all([logged, page.goto(server.url)]);
  return answer;
}

/** A site with no build step, whose imports name the package's files. */
function plainSite(source) {
  const script = source.replace(
    /"conex(?:\/(\w+))?"/g,
    (_, entry = "index") => `"./node_modules/conex/dist/${entry}.js"`,
  );
  return newProject({
    "index.html": '<!doctype html><script type="module" src="main.js"></script>',
    "main.js": script,
  });
}

const SITES = {
  "a module script tag": plainSite,
  esbuild: async (source) => BUNDLERS.esbuild(await newProject({ "main.js": source })),
  Vite: async (source) => BUNDLERS.vite(await newProject({ "main.js": source })),
};

describe("solving", () => {
  let inNode;
  let site;
  beforeAll(async () => {
    site = await plainSite(program);
    inNode = JSON.parse(await run(site, "node", "main.js"));
    expectPublishedOptimum(inNode);
  });

  test.each(Object.keys(SITES))(
    "with %s and a strict policy, it gives Node's answer to the bit",
    async (name) => {
      expect(await visit(await SITES[name](program), STRICT_POLICY)).toEqual(inNode);
    },
  );

  test("Vite's development server gives the same answer", async () => {
    const { createServer } = await import("vite");
    const root = await newProject({
      "main.js": program,
      "index.html": '<script type="module" src="/main.js"></script>',
    });
    const server = await createServer({ root, logLevel: "silent", server: { host: "127.0.0.1", port: 0 } });
    const page = await browser.newPage();
    onTestFinished(() => page.close().then(() => server.close()));
    await server.listen();
    const [message] = await Promise.all([
      page.waitForEvent("console", (logged) => logged.type() === "log"),
      page.goto(server.resolvedUrls.local[0]),
    ]);
    expect(JSON.parse(message.text())).toEqual(inNode);
  });

  test("a browser without TextDecoder and TextEncoder gives the same answer", async () => {
    const strip = () => delete globalThis.TextDecoder && delete globalThis.TextEncoder;
    expect(await visit(site, {}, strip)).toEqual(inNode);
  });

  test("Firefox gives the same answer, and solves on threads and in a worker", async ({ signal }) => {
    const sources = { "plain.js": program, "threads.js": FIT, "worker.js": IN_WORKER };
    const imports = Object.keys(sources).map((name) => `import "./${name}";`);
    const project = await newProject({ ...sources, "main.js": imports.join("") });
    const folder = await BUNDLERS.esbuild(project, "conex/thread.js", "conex/conex-worker.js");
    const server = await serve(folder, { ...ISOLATED, ...STRICT_POLICY });
    onTestFinished(server.close);
    expect(await logOfFirefox(server.url, 3, signal)).toEqual(
      expect.arrayContaining([inNode, { ...FITTED, used: 2 }, { inWorker: "solved" }]),
    );
  });

  test("webpack's bundle works under a strict policy, has one core, and holds no path of the builder's", async () => {
    const sources = { "plain.js": program, "threads.js": FIT, "worker.js": IN_WORKER, "both.cjs": BOTH_WAYS };
    const imports = Object.keys(sources).map((name) => `import "./${name}";`);
    const project = await newProject({ ...sources, "main.js": imports.join("") });
    const folder = await BUNDLERS.webpack(project);
    const leaks = (name) => readFileSync(join(folder, name), "utf8").includes(basename(project));
    expect(readdirSync(folder).filter(leaks)).toEqual([]);

    const server = await serve(folder, { ...ISOLATED, ...STRICT_POLICY });
    const page = await browser.newPage();
    onTestFinished(() => page.close().then(server.close));
    const logged = [];
    page.on("console", (message) => message.type() === "log" && logged.push(JSON.parse(message.text())));
    await page.goto(server.url);
    await expect.poll(() => logged, { timeout: 60_000 }).toHaveLength(4);
    expect(logged).toEqual(
      expect.arrayContaining([inNode, { ...FITTED, used: 2 }, { inWorker: "solved" }, ENTRIES]),
    );
  });

  test("a policy without 'wasm-unsafe-eval' is named as the cause", async () => {
    const { error } = await visit(site, { "Content-Security-Policy": "default-src 'self'" });
    expect(error).toMatch(/Allow 'wasm-unsafe-eval'/);
  });

  test("conex.wasm can be streamed into useModule", async () => {
    const streamed = await plainSite(`
      import { minimize, useModule } from "conex";
      useModule(await WebAssembly.compileStreaming(fetch("node_modules/conex/dist/conex.wasm")));
      WebAssembly.validate = () => false; // The embedded module would now be refused.
      console.log(JSON.stringify((${SOLVE})(minimize)));`);
    expect(await visit(streamed, STRICT_POLICY)).toEqual(inNode);
  });
});

describe("threads", () => {
  describe.each(Object.keys(SITES))("with %s", (name) => {
    let site;
    beforeAll(async () => {
      site = await SITES[name](FIT);
    });

    test("an isolated page solves on two", async () => {
      expect(await visit(site, ISOLATED)).toEqual({ ...FITTED, used: 2 });
    });

    test("any other page solves on one, and says why", async () => {
      expect(await visit(site)).toEqual({
        ...FITTED,
        used: 1,
        reason: expect.stringMatching(/cross-origin isolated/),
      });
    });

    // esbuild leaves the helper's script behind, and the policy forbids the blob that stands in for it.
    const outcome = name === "esbuild" ? { used: 1, reason: expect.any(String) } : { used: 2 };
    test(`under a strict policy it solves on ${outcome.used}`, async () => {
      expect(await visit(site, { ...ISOLATED, ...STRICT_POLICY })).toEqual({ ...FITTED, ...outcome });
    });
  });

  test("a page's main thread finishes a solve whose threads are stopped", async () => {
    const stopping = FIT.replace("{ threads }", "{ threads, onIteration: () => threads.stop() }");
    expect(await visit(await SITES.esbuild(stopping), ISOLATED)).toEqual({
      ...FITTED,
      used: 2,
      reason: "the threads were stopped",
    });
  });

  test("with conex/thread.js as a second entry point, esbuild meets a strict policy", async () => {
    const site = await BUNDLERS.esbuild(await newProject({ "main.js": FIT }), "conex/thread.js");
    expect(await visit(site, { ...ISOLATED, ...STRICT_POLICY })).toEqual({ ...FITTED, used: 2 });
  });
});
