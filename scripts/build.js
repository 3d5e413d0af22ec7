// Builds dist/: the module with asc, the bundles with esbuild, and the declarations with tsc.
// A step is skipped when its output is newer than all its inputs.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { build, transform } from "esbuild";
import { writeCommonJs } from "./commonjs.js";
import { embed, writeConstants } from "./embed.js";
import { notices } from "./notices.js";

const require = createRequire(import.meta.url);

function newest(path) {
  const stats = statSync(path);
  const inside = stats.isDirectory() ? readdirSync(path).map((name) => newest(`${path}/${name}`)) : [];
  return Math.max(stats.mtimeMs, ...inside);
}

function isStale(output, inputs) {
  return !existsSync(output) || newest(output) < Math.max(...["scripts", ...inputs].map(newest));
}

/** Compiles one target of asconfig.json, and returns its bytes. */
async function compile(entry, target, output, isSolver = true) {
  const asc = await import("assemblyscript/asc");
  const { default: InlineSmall } = await import("./inline-small.js");
  const { default: Asyncify } = await import("./asyncify.js");
  const { error } = await asc.main([entry, "--target", target], {
    stdout: process.stdout,
    stderr: process.stderr,
    transforms: isSolver ? [Asyncify, InlineSmall] : [],
  });
  if (error) throw error;
  return readFileSync(output);
}

/** Appends an empty custom section, by whose name `useModule` knows a module of this build. */
function stamped(code, stamp) {
  return Buffer.concat([code, Buffer.from([0, stamp.length + 1, stamp.length]), Buffer.from(stamp)]);
}

async function compileAll() {
  await import("./bind.js");
  const core = await compile("assembly/index.ts", "release", "build/conex.wasm");
  const standalone = await compile("assembly/standalone.ts", "standalone", "build/standalone.wasm");
  const threads = await compile("assembly/threads.ts", "threads", "build/threads.wasm");
  writeConstants("decoder", {
    decoder: [...(await compile("assembly/decoder.ts", "decoder", "build/decoder.wasm", false))],
  });
  const stamp = `conex ${createHash("sha256").update(core).digest("hex").slice(0, 16)}`;
  writeFileSync("build/standalone.wasm", stamped(standalone, stamp));
  embed("conex", core, stamp);
  embed("threads", threads, stamp);
}

if (isStale("build/threads.js", ["assembly", "asconfig.json"])) await compileAll();

const BUNDLE = {
  outdir: "dist",
  bundle: true,
  format: "esm",
  target: "es2022",
  write: false,
  metafile: true,
};
const FOOTER = "/*! conex, MIT licence. For the code of others within it, see conex/dist/NOTICES.txt. */";

/** The other entry points import the core as "../index.js", which stays an import: there is one copy of it. So does conex/io. */
const SATELLITES = {
  io: { entry: "src/io/index.ts" },
  expressions: { entry: "src/expressions/index.ts" },
  fit: { entry: "src/fit/index.ts" },
  threads: { entry: "src/threads/index.ts" },
  thread: { entry: "src/threads/thread.ts" },
  worker: { entry: "src/worker/index.ts", external: ["./worker-source.js"] },
  "conex-worker": { entry: "src/worker/thread.ts" },
  cli: { entry: "src/cli/main.ts", platform: "node" },
};

const coreIsShared = {
  name: "core-is-shared",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/index\.js$/ }, () => ({ path: "./index.js", external: true }));
    bundler.onResolve({ filter: /^\.\.\/io\/index\.js$/ }, () => ({ path: "./io.js", external: true }));
  },
};

/** fflate fills its tables as it loads, which takes milliseconds. Behind `require`, it loads with the first gzipped file. */
const LAZY_GUNZIP = {
  "fflate/browser": 'export function Gunzip(onData) { return new (require("gunzip").Gunzip)(onData); }',
  gunzip: 'export { Gunzip } from "fflate/browser";',
};

const gunzipIsLazy = {
  name: "gunzip-is-lazy",
  setup(bundler) {
    bundler.onResolve({ filter: /^(fflate\/browser|gunzip)$/ }, ({ path, importer }) =>
      importer === "gunzip" ? undefined : { path, namespace: "lazy" },
    );
    bundler.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: LAZY_GUNZIP[path],
      resolveDir: ".",
    }));
  },
};

/** The loader makes a TextDecoder as it loads, for strings, which the module never passes. jsdom has none. */
const decoderIsOptional = {
  name: "decoder-is-optional",
  setup(bundler) {
    bundler.onLoad({ filter: /@assemblyscript.loader.index\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace("new TextDecoder(", "globalThis.TextDecoder && $&"),
    }));
  },
};

/** Node shows the line that an uncaught error came from, so lines stay short. */
const LINE = 500;
/** They declare all that users give to the core, and get from it. */
const PUBLIC_TYPES = ["src/model/types.ts", "src/solve/types.ts"];

/** Only the core's size matters. It alone loses its names, but for those of the exported functions, which stacks show. */
async function shrinkCore(code) {
  const [, exported] = /^export \{([^}]*)\};\n$(?![^])/m.exec(code);
  const naming = `for (const [value, item] of Object.entries({${exported.replace(/(\w+) as (\w+)/g, "$2: $1")}}))
    if (typeof item === "function") Object.defineProperty(item, "name", { value });`;
  const { minify } = await import("terser");
  const short = await transform(code + naming, { minify: true, target: "es2022" });
  // A function that is inlined as a closure is made anew at each call.
  const compress = { reduce_funcs: false, inline: 1, passes: 2 };
  const { privateNames } = await import("./private-names.js");
  const outside = [...Object.keys(SATELLITES).map((name) => `dist/${name}.js`), ...PUBLIC_TYPES];
  const module = new WebAssembly.Module(readFileSync("build/conex.wasm"));
  const fromModule = WebAssembly.Module.exports(module).map(({ name }) => name);
  const names = privateNames(
    code,
    [...outside.map((path) => readFileSync(path, "utf8")), ...fromModule].join("\n"),
  );
  const mangle = { properties: { regex: new RegExp(`^(${names.join("|")})$`) } };
  return minify(short.code, { mangle, module: true, ecma: 2020, compress, format: { max_line_len: LINE } });
}

async function shrink(code) {
  const [module] = /"[#-~]{10000,}"/.exec(code) ?? [];
  const rest = module ? code.replace(module, "MODULE_TEXT") : code;
  const short = await (module && !/^import /m.test(code)
    ? shrinkCore(rest)
    : transform(rest, { minifySyntax: true, minifyWhitespace: true, lineLimit: LINE, target: "es2022" }));
  // Vite finds a worker's script only if its name is not broken over two lines.
  const mended = short.code.replace(/new URL\(\s*"[^"]*"/g, (call) => call.replaceAll("\\\n", ""));
  // A line break in the module's text would cost its compression, so it gets one line to itself.
  return `${mended.replace("MODULE_TEXT", () => `\n${module}\n`).trimEnd()}\n${FOOTER}\n`;
}

async function bundle(options) {
  const { outputFiles, metafile } = await build({ ...BUNDLE, ...options });
  writeFileSync(outputFiles[0].path, await shrink(outputFiles[0].text), {
    mode: options.platform ? 0o755 : 0o644,
  });
  return { metafile };
}

async function bundleAll() {
  rmSync("dist", { recursive: true, force: true });
  mkdirSync("dist");
  const results = [];
  for (const [name, { entry, ...options }] of Object.entries(SATELLITES)) {
    results.push(
      await bundle({
        entryPoints: { [name]: entry },
        plugins: [coreIsShared, gunzipIsLazy],
        inject: ["scripts/web-globals.js"],
        ...options,
      }),
    );
  }
  results.push(await bundle({ entryPoints: ["src/index.ts"], plugins: [decoderIsOptional] }));
  // The worker's script with the core inside, as text, for pages that cannot load dist/conex-worker.js.
  const { entry } = SATELLITES["conex-worker"];
  const { outputFiles } = await build({
    ...BUNDLE,
    entryPoints: [entry],
    format: "iife",
    minify: true,
    footer: { js: FOOTER },
  });
  writeFileSync("dist/worker-source.js", `export default ${JSON.stringify(outputFiles[0].text)};\n`);
  await writeCommonJs();
  copyFileSync("build/standalone.wasm", "dist/conex.wasm");
  writeFileSync("dist/NOTICES.txt", notices(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))));
}

// The notices are written last, so a build that broke off counts as stale.
if (isStale("dist/NOTICES.txt", ["build", "bindings", "src", "package.json"])) await bundleAll();

if (!process.argv.includes("--no-types") && !existsSync("dist/types")) {
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), "-p", "tsconfig.build.json"], {
    stdio: "inherit",
  });
}
