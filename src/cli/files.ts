import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { fail } from "../io/errors.js";

export function reasonOf({ errno = 0, code, message }: NodeJS.ErrnoException): string {
  return getSystemErrorMap().get(errno)?.[1] ?? code ?? message;
}

/** Turns a failure of the file system into a refusal in plain words. */
function attempt<T>(path: string, verb: string, act: () => T): T {
  try {
    return act();
  } catch (error) {
    const failure = error as NodeJS.ErrnoException;
    if (failure.code === undefined) throw error;
    fail(path, `it cannot be ${verb}: ${reasonOf(failure)}.`);
  }
}

export function readFile(path: string): Uint8Array {
  return attempt(path, "read", () => fs.readFileSync(path));
}

export function readIfThere(path: string): Uint8Array | undefined {
  return fs.existsSync(path) ? readFile(path) : undefined;
}

/**
 * Checks now, before a long solve, that a file can be written and is none of `inputs`.
 * The function returned replaces it whole or not at all, and with `flush` waits until it is on the disk.
 */
export function prepareOutput(
  path: string,
  inputs: readonly string[],
  flush: boolean,
): (text: string) => void {
  return attempt(path, "written", () => {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old?.isDirectory()) fail(path, "it cannot be written: it is a folder.");
    // A pipe or a device has no contents to protect, and must not be replaced.
    if (old && !old.isFile()) return (text) => attempt(path, "written", () => fs.writeFileSync(path, text));
    const target = old ? fs.realpathSync(path) : path;
    if (old && inputs.some((input) => fs.existsSync(input) && fs.realpathSync(input) === target))
      fail(path, "it is one of the model's own files. Choose another name for the output.");
    fs.accessSync(dirname(target), fs.constants.W_OK);
    return (text) => attempt(path, "written", () => replace(target, text, old?.mode, flush));
  });
}

/** One name for a file, whether or not it exists yet. A pipe or a device has none. */
export function resolveOutput(path: string): string | undefined {
  return attempt(path, "read", () => {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old) return old.isFile() ? fs.realpathSync(path) : undefined;
    return join(fs.realpathSync(dirname(path)), basename(path));
  });
}

function replace(path: string, text: string, mode: number | undefined, flush: boolean): void {
  // "wx" never writes through what is there, so the name need not be secret, and node:crypto is slow to load.
  const tag = `${process.pid}.${Math.random().toString(36).slice(2)}`;
  const draft = join(dirname(path), `.${basename(path).slice(0, 50)}.${tag}`);
  try {
    fs.writeFileSync(draft, text, { mode, flag: "wx", flush });
    fs.renameSync(draft, path);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
