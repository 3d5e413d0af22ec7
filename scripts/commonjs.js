// CommonJS twins of the entry points, for loaders that cannot require an ES module, such as Jest's.
// package.json leads every other loader to the ES modules, so that a process holds one copy of the core.
import { readFileSync, writeFileSync } from "node:fs";
import { transform } from "esbuild";

/** Writes NAME.cjs beside NAME.js. The twins require only one another. */
async function writeTwin(path) {
  const { code } = await transform(readFileSync(path, "utf8"), {
    format: "cjs",
    supported: { "dynamic-import": false },
    // With no URL to find their scripts by, workers and threads start from their embedded sources.
    define: { "import.meta.url": "undefined" },
  });
  writeFileSync(path.replace(/js$/, "cjs"), code.replace(/(?<=require\("\.\/[\w-]+)\.js"/g, '.cjs"'));
}

export async function writeCommonJs() {
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const { require, types, default: module } of Object.values(exports).filter((entry) => entry.require)) {
    await writeTwin(module);
    const declarations = types.replace("/dist", "").replace(/d\.ts$/, "js");
    writeFileSync(require.types, `export * from "${declarations}";\n`);
  }
  await writeTwin("dist/worker-source.js");
}
