// The licences of others' code that ends up in dist/.
import { readdirSync, readFileSync } from "node:fs";

/** Its runtime and its mathematical functions are compiled into the module. */
const COMPILED_IN = "node_modules/assemblyscript";

function noticeOf(folder) {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  // The loader is part of AssemblyScript, and ships no licence of its own.
  if (name === "@assemblyscript/loader") return `${name} ${version}\n\nSee assemblyscript.\n`;
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file.`);
  return [`${name} ${version}`, ...files.map((file) => readFileSync(`${folder}/${file}`, "utf8"))].join(
    "\n\n",
  );
}

/** The notices of the packages that the source files at `paths` belong to. */
export function notices(paths) {
  const folders = paths.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  return [...new Set([COMPILED_IN, ...folders.sort()])].map(noticeOf).join(`\n${"-".repeat(80)}\n\n`);
}
