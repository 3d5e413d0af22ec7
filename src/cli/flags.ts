// Splits a command's arguments into paths and flags.
import { parseArgs } from "node:util";
import { fail, unexpected } from "../io/errors.js";

export type Flags = Record<string, { type: "string" | "boolean"; short?: string }>;

interface Flag {
  name: string;
  /** As it was typed. */
  rawName: string;
  value: string;
  isSwitch: boolean;
}

/** Each flag is checked as it is taken, so the first fault is the one reported. `command` is the one whose --help lists them. */
export function splitArguments(
  args: string[],
  known: Flags,
  command: string,
): { paths: string[]; given: Iterable<Flag> } {
  const { positionals, tokens } = parseArgs({
    args,
    options: known,
    allowPositionals: true,
    strict: false,
    tokens: true,
  });
  function* check(): Iterable<Flag> {
    for (const token of tokens) {
      if (token.kind !== "option") continue;
      const { name, rawName, value = "" } = token;
      if (!Object.hasOwn(known, name)) fail(rawName, `unknown option. See ${command} --help.`);
      const isSwitch = known[name].type === "boolean";
      if (isSwitch && value) unexpected(rawName, "no value", value);
      if (!isSwitch && (value === "" || value.startsWith("--"))) fail(rawName, "it needs a value.");
      yield { name, rawName, value, isSwitch };
    }
  }
  return { paths: positionals, given: check() };
}
