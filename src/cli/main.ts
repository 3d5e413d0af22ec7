#!/usr/bin/env node
import { InputError } from "../index.js";
import { runAmpl } from "./ampl.js";
import { Exit, HELP, optionsHelp, VERSION } from "./help.js";
import { runSolve } from "./solve.js";

async function main(args: string[]): Promise<Exit> {
  const has = (...flags: string[]): boolean => flags.some((flag) => args.includes(flag));
  if (has("-h", "--help", "-?") || args[0] === "help") console.log(HELP);
  else if (has("-v", "--version")) console.log(VERSION);
  else if (has("-=")) console.log(optionsHelp("ampl"));
  else if (has("-AMPL", "-s")) return runAmpl(args.filter((arg) => arg !== "-AMPL" && arg !== "-s"));
  else if (args[0] === "solve") return runSolve(args.slice(1));
  else throw new InputError("usage", 'expected "conex solve FILE" or "conex STUB -AMPL". See conex --help.');
  return Exit.Success;
}

// A reader such as `head` may close the pipe early, and the output file must still be written.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  const isInput = error instanceof InputError;
  console.error("conex:", isInput ? error.message : error);
  process.exitCode = isInput ? Exit.BadInput : Exit.Failure;
}
