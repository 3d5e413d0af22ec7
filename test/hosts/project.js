// Users' projects: temporary folders outside the checkout, with conex installed.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import { inject } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
/** The entry points, as users name them. */
export const ENTRIES = Object.keys(exports)
  .filter((path) => exports[path].types)
  .map((path) => `conex${path.slice(1)}`);

/** The path of a program that this package installs. */
export const tool = (name) => join(ROOT, "test/hosts/node_modules/.bin", name);

/** Runs a program in a folder, and returns its output. Throws, with all it printed, if it fails. */
export async function run(cwd, program, ...args) {
  // npm's variables describe this package, and would mislead an npm within.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
    ),
  );
  try {
    return (await promisify(execFile)(program, args, { cwd, env })).stdout;
  } catch (error) {
    error.message += error.stdout;
    throw error;
  }
}

/** A folder holding `files`, which maps paths to texts. It is removed when all tests have ended. */
export function newFolder(files = {}) {
  const folder = mkdtempSync(join(inject("scratch"), "project-"));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** The same, with conex installed: by default from the tarball of `npm pack`. */
export async function newProject(files = {}, source = inject("tarball")) {
  const folder = newFolder({ "package.json": '{ "private": true, "type": "module" }', ...files });
  await run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  return folder;
}

const page = (script) => `<!doctype html><script type="module" src="${script}"></script>`;

/** Each builds a project's main.js with no configuration, and returns the folder of a site that runs it. */
export const BUNDLERS = {
  async esbuild(project, ...moreEntries) {
    const outdir = join(project, "site");
    await esbuild.build({
      absWorkingDir: project,
      entryPoints: ["main.js", ...moreEntries],
      entryNames: "[name]",
      bundle: true,
      minify: true,
      format: "esm",
      outdir,
    });
    writeFileSync(join(outdir, "index.html"), page("main.js"));
    return outdir;
  },
  async webpack(project) {
    const { default: webpack } = await import("webpack");
    const stats = await promisify(webpack)({
      context: project,
      entry: "./main.js",
      mode: "production",
      output: { path: join(project, "dist") },
      performance: false,
    });
    if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString("errors-warnings"));
    writeFileSync(join(project, "dist/index.html"), '<!doctype html><script defer src="main.js"></script>');
    return join(project, "dist");
  },
  async vite(project) {
    writeFileSync(join(project, "index.html"), page("/main.js"));
    await run(project, tool("vite"), "build");
    return join(project, "dist");
  },
};
