// conex STUB -AMPL [key=value …]: reads STUB.nl and writes STUB.sol.
import { fail } from "../io/errors.js";
import { prepareOutput } from "./files.js";
import { Exit, VERSION } from "./help.js";
import { loadNl, stubOf } from "./load.js";
import { run } from "./run.js";
import { SETTINGS, type Settings, spell } from "./settings.js";
import { formatSol } from "./sol.js";

/** "key=value", "key = value" or "key value", and the value may be in quotes. */
const PHRASE = /([^\s=]+)\s*=?\s*(?:"([^"]*)"|'([^']*)'|(\S*))/g;

function parsePhrases(text: string): Settings {
  const settings: Settings = {};
  for (const [, key, ...values] of text.matchAll(PHRASE)) {
    const name = key.toLowerCase();
    // It asks for the .sol file, which is always written.
    if (name === "wantsol") continue;
    const setting = SETTINGS.find(({ flag, alias }) => name === spell(flag, "ampl") || name === alias);
    if (!setting) fail(key, 'unknown option. "conex -=" lists the options.');
    Object.assign(settings, { [setting.key]: setting.parse(key, values.join("")) });
  }
  return settings;
}

export async function runAmpl([given, ...phrases]: string[]): Promise<Exit> {
  if (given === undefined) fail("usage", 'expected "conex STUB -AMPL", but got no STUB.');
  const { objective, ...options } = {
    ...parsePhrases(process.env.conex_options ?? ""),
    ...parsePhrases(phrases.join(" ")),
  };
  const stub = stubOf(given);
  const model = loadNl(stub === given ? `${stub}.nl` : given, objective);
  // The caller reads the answer at once, so it need not wait for the disk.
  const save = prepareOutput(`${stub}.sol`, model.inputs, false);

  const result = await run(model, options, "ampl", false);
  const message =
    `${VERSION}: ${result.status}; objective ${result.objective}\n` +
    `${result.message.replace(/\s+/g, " ")}\n` +
    `${result.iterations} iterations of ${result.method}, ${result.evaluations} evaluations`;
  save(formatSol(model.header, { message, result, maximize: model.maximize, objective: objective ?? 1 }));
  console.log(message);
  // Callers take any other code for a crash, and would not read the verdict.
  return Exit.Success;
}
