// conex solve FILE [options]
import { parseArgs } from "node:util";
import { summarize } from "../index.js";
import { fail, showAll, unexpected } from "../io/errors.js";
import { prepareOutput } from "./files.js";
import { Exit } from "./help.js";
import { load } from "./load.js";
import { run } from "./run.js";
import { formatResult, readWarmStart } from "./saved.js";
import { finite, SETTINGS, type Settings } from "./settings.js";
import { print } from "./terminal.js";

const FLAGS: Record<string, { type: "string" | "boolean"; short?: string }> = {
  json: { type: "boolean" },
  quiet: { type: "boolean", short: "q" },
  output: { type: "string", short: "o" },
  "warm-start": { type: "string" },
  set: { type: "string" },
  ...Object.fromEntries(SETTINGS.map(({ flag, value }) => [flag, { type: value ? "string" : "boolean" }])),
};

interface Command {
  path: string;
  /** The last value of each flag. */
  flags: Map<string, string>;
  settings: Settings;
  parameters: [name: string, value: number][];
}

function parseCommand(args: string[]): Command {
  const { positionals, tokens } = parseArgs({
    args,
    options: FLAGS,
    allowPositionals: true,
    strict: false,
    tokens: true,
  });
  const command: Command = { path: positionals[0], flags: new Map(), settings: {}, parameters: [] };
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value = "" } = token;
    if (!Object.hasOwn(FLAGS, name)) fail(rawName, "unknown option. See conex --help.");
    const isSwitch = FLAGS[name].type === "boolean";
    if (isSwitch && value) unexpected(rawName, "no value", value);
    if (!isSwitch && (value === "" || value.startsWith("--"))) fail(rawName, "it needs a value.");
    command.flags.set(name, value);
    const setting = SETTINGS.find(({ flag }) => flag === name);
    if (setting)
      Object.assign(command.settings, { [setting.key]: isSwitch || setting.parse(rawName, value) });
    if (name === "set") {
      const [, parameter, number] = /^([^=]+)=(.*)$/.exec(value) ?? unexpected(rawName, "NAME=NUMBER", value);
      command.parameters.push([parameter, finite(`--set ${parameter}`, number)]);
    }
  }
  if (positionals.length !== 1)
    fail("solve", `expected one model file, but got ${showAll(positionals) || "none"}.`);
  return command;
}

export async function runSolve(args: string[]): Promise<Exit> {
  const { path, flags, settings, parameters } = parseCommand(args);
  const { objective, ...options } = settings;
  const model = await load(path, objective);
  const [output, warmStart] = [flags.get("output"), flags.get("warm-start")];
  const save = output ? prepareOutput(output, model.inputs, true) : undefined;
  if (warmStart) options.warmStart = readWarmStart(warmStart, model.problem);
  if (parameters.length > 0)
    options.parameters = { ...model.options.parameters, ...Object.fromEntries(parameters) };

  const result = await run(model, options, "flags", flags.has("quiet"));
  print(flags.has("json") ? formatResult(result, model) : `${summarize(result)}\n`);
  save?.(formatResult(result, model));
  if (result.status === "cancelled") return Exit.Interrupted;
  return result.status === "solved" ? Exit.Success : Exit.NotSolved;
}
