// Builds dist/: the module with asc, the bundles with esbuild, and the declarations with tsc.
// A step is skipped when its output is newer than all its inputs.
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";

const require = createRequire(import.meta.url);

function newest(path) {
  const stats = statSync(path);
  const inside = stats.isDirectory() ? readdirSync(path).map((name) => newest(`${path}/${name}`)) : [];
  return Math.max(stats.mtimeMs, ...inside);
}

function isStale(output, inputs) {
  return !existsSync(output) || newest(output) < Math.max(...["scripts", ...inputs].map(newest));
}

/** Compiles one target of asconfig.json, and wraps it as a JavaScript module of base64. */
async function compileModule(entry, target, name) {
  if (!isStale(`build/${name}.js`, ["assembly", "asconfig.json"])) return;
  const asc = await import("assemblyscript/asc");
  const { default: InlineSmall } = await import("./inline-small.js");
  const { error } = await asc.main([entry, "--target", target], {
    stdout: process.stdout,
    stderr: process.stderr,
    transforms: [InlineSmall],
  });
  if (error) throw error;
  writeFileSync(`build/${name}.d.ts`, "declare const base64: string;\nexport default base64;\n");
  writeFileSync(`build/${name}.js`, `export default "${readFileSync(`build/${name}.wasm`, "base64")}";\n`);
}

await compileModule("assembly/index.ts", "release", "conex");
await compileModule("assembly/threads.ts", "threads", "threads");

const BUNDLE = { outdir: "dist", bundle: true, format: "esm", target: "es2022", minify: true };

/** The other entry points import the core as "../index.js", which stays an import: there is one copy of it. */
const SATELLITES = {
  io: { entry: "src/io/index.ts" },
  threads: { entry: "src/threads/index.ts" },
  thread: { entry: "src/threads/thread.ts" },
  worker: { entry: "src/worker/index.ts" },
  cli: { entry: "src/cli/main.ts", platform: "node" },
};

const coreIsShared = {
  name: "core-is-shared",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/index\.js$/ }, () => ({ path: "./index.js", external: true }));
  },
};

if (isStale("dist/index.js", ["build", "bindings", "src", "package.json"])) {
  rmSync("dist", { recursive: true, force: true });
  await build({ ...BUNDLE, entryPoints: ["src/index.ts"] });
  copyFileSync("build/conex.wasm", "dist/conex.wasm");
  for (const [name, { entry, ...options }] of Object.entries(SATELLITES)) {
    if (existsSync(entry))
      await build({ ...BUNDLE, entryPoints: { [name]: entry }, plugins: [coreIsShared], ...options });
  }
}

if (!process.argv.includes("--no-types") && !existsSync("dist/types")) {
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), "-p", "tsconfig.build.json"], {
    stdio: "inherit",
  });
}
