// conex STUB -AMPL [key=value …]: reads STUB.nl and writes STUB.sol.
import { fail } from "../io/errors.js";
import type { Limits } from "../io/nl/segments.js";
import { readAmplOptions } from "./ampl-options.js";
import { prepareOutput } from "./files.js";
import { Exit, VERSION } from "./help.js";
import { loadNl, stubOf } from "./load.js";
import { makeSolver } from "./run.js";
import { formatSol } from "./sol.js";
import { note, print } from "./terminal.js";

export async function runAmpl([given, ...phrases]: string[]): Promise<Exit> {
  if (given === undefined) fail("usage", 'expected "conex STUB -AMPL", but got no STUB.');
  const { settings, notes, inputs } = readAmplOptions(phrases);
  const { objective, ...options } = settings;
  const stub = stubOf(given);
  const model = loadNl(stub === given ? `${stub}.nl` : given, objective);
  // The caller reads the answer at once, so it need not wait for the disk.
  const save = prepareOutput(`${stub}.sol`, [...model.inputs, ...inputs], false);
  notes.forEach(note);

  const result = await makeSolver(model, "ampl", false)(options);
  const message =
    `${VERSION}: ${result.status}; objective ${result.objective}\n` +
    `${result.message.replace(/\s+/g, " ")}\n` +
    `${result.iterations} iterations of ${result.method}, ${result.evaluations} evaluations`;
  const bounds = model.problem.bounds as Limits;
  save(
    formatSol(model.header, { message, result, bounds, maximize: model.maximize, objective: objective ?? 1 }),
  );
  print(`${message}\n`);
  // Callers take any other code for a crash, and would not read the verdict.
  return Exit.Success;
}
