// A folder of a test file's own, and the built command run in it.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect } from "vitest";

export const CLI = resolve("dist/cli.js");
export const near = (...values) => values.map((value) => expect.closeTo(value, 4));

export function scratch() {
  const folder = fs.mkdtempSync(join(tmpdir(), "conex-cli-"));
  afterAll(() => fs.rmSync(folder, { recursive: true }));
  const run = (program, args, env) =>
    spawnSync(program, args, { cwd: folder, encoding: "utf8", env: { ...process.env, ...env } });
  return {
    folder,
    write: (name, contents) =>
      fs.writeFileSync(
        join(folder, name),
        typeof contents === "string" ? contents : JSON.stringify(contents),
      ),
    read: (name) => fs.readFileSync(join(folder, name), "utf8"),
    exists: (name) => fs.existsSync(join(folder, name)),
    conex: (line, env) =>
      run(process.execPath, [CLI, ...(Array.isArray(line) ? line : line.split(" "))], env),
    shell: (script) =>
      run("bash", ["-c", `conex() { "$NODE" "$CLI" "$@"; }; ${script}`], { NODE: process.execPath, CLI }),
  };
}
