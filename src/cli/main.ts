#!/usr/bin/env node
import { InputError } from "../index.js";
import { runAmpl } from "./ampl.js";
import { AMPL_HELP, Exit, HELP, VERSION } from "./help.js";
import { PREDICT_HELP, runPredict } from "./predict.js";
import { runSolve } from "./solve.js";
import { guardStreams, print } from "./terminal.js";

const NO_ADDRESS_SPACE =
  "there is not enough memory for WebAssembly, for which Node reserves 10 GB of addresses. Under a limit " +
  "such as ulimit -v, set NODE_OPTIONS=--disable-wasm-trap-handler, or raise the limit.";

const args = process.argv.slice(2);
const has = (...flags: string[]): boolean => flags.some((flag) => args.includes(flag));
const isAmpl = has("-AMPL", "-s");

async function main(): Promise<Exit> {
  if (has("-h", "--help", "-?") || args[0] === "help")
    print(`${args.slice(0, 2).includes("predict") ? PREDICT_HELP : HELP}\n`);
  else if (has("-v", "--version")) print(`${VERSION}\n`);
  else if (has("-=")) print(`${AMPL_HELP}\n`);
  else if (isAmpl) return runAmpl(args.filter((arg) => arg !== "-AMPL" && arg !== "-s"));
  else if (args[0] === "solve") return runSolve(args.slice(1));
  else if (args[0] === "predict") return runPredict(args.slice(1));
  else
    throw new InputError(
      "usage",
      'expected "conex solve FILE", "conex predict RESULT FILE" or "conex STUB -AMPL". See conex --help.',
    );
  return Exit.Success;
}

function lacksAddressSpace(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    /^WebAssembly\.(?:Instance|Memory)\(\).*allocate/i.test(error.message) || lacksAddressSpace(error.cause)
  );
}

guardStreams(() => {
  // An AMPL solver's answer is its .sol file.
  if (!isAmpl) process.exitCode = Exit.BadInput;
});

try {
  const code = await main();
  process.exitCode ??= code;
} catch (error) {
  const reason = lacksAddressSpace(error) ? NO_ADDRESS_SPACE : error instanceof InputError && error.message;
  console.error("conex:", reason || error);
  process.exitCode = reason ? Exit.BadInput : Exit.Failure;
}
