// The arguments of conex solve.
import { fail, showAll, unexpected } from "../io/errors.js";
import { type Flags, splitArguments } from "./flags.js";
import { finite, SETTINGS, type Settings } from "./settings.js";
import { parseSweep, type SweepRequest } from "./sweep.js";

/** The flags that name a file to write. */
export const OUTPUTS = ["output", "csv", "plot-tradeoff", "plot-convergence", "plot-fit"] as const;
export type Output = (typeof OUTPUTS)[number];

const SWEEP_ONLY: Output[] = ["csv", "plot-tradeoff"];
const SINGLE_ONLY: Output[] = ["plot-convergence", "plot-fit"];

const FLAGS: Flags = {
  ...Object.fromEntries(
    [...OUTPUTS, "warm-start", "set", "sweep", "holdout"].map((flag) => [flag, { type: "string" }]),
  ),
  json: { type: "boolean" },
  quiet: { type: "boolean", short: "q" },
  output: { type: "string", short: "o" },
  ...Object.fromEntries(SETTINGS.map(({ flag, value }) => [flag, { type: value ? "string" : "boolean" }])),
};

export interface Command {
  path: string;
  /** The last value of each flag. */
  flags: Map<string, string>;
  settings: Settings;
  parameters: [name: string, value: number][];
  sweep?: SweepRequest;
}

export function parseCommand(args: string[]): Command {
  const { paths, given } = splitArguments(args, FLAGS, "conex");
  const command: Command = { path: paths[0], flags: new Map(), settings: {}, parameters: [] };
  for (const { name, rawName, value, isSwitch } of given) {
    command.flags.set(name, value);
    const setting = SETTINGS.find(({ flag }) => flag === name);
    if (setting)
      Object.assign(command.settings, { [setting.key]: isSwitch || setting.parse(rawName, value) });
    if (name === "set") {
      const [, parameter, number] = /^([^=]+)=(.*)$/.exec(value) ?? unexpected(rawName, "NAME=NUMBER", value);
      command.parameters.push([parameter, finite(`--set ${parameter}`, number)]);
    }
    if (name === "sweep") {
      if (command.sweep) fail(rawName, "it is given twice, but only one thing can be swept.");
      command.sweep = parseSweep(value);
    }
  }
  if (paths.length !== 1) fail("solve", `expected one model file, but got ${showAll(paths) || "none"}.`);
  const misplaced = (command.sweep ? SINGLE_ONLY : SWEEP_ONLY).find((flag) => command.flags.has(flag));
  if (misplaced)
    fail(
      `--${misplaced}`,
      command.sweep ? "it draws one solve, so it cannot go with --sweep." : "it needs --sweep.",
    );
  if (command.parameters.some(([name]) => name === command.sweep?.name))
    fail("--set", "it names the parameter that --sweep changes.");
  return command;
}
