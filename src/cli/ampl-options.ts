// The options of an AMPL solver: conex's own, and Ipopt's, so that conex can stand in for it.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { fail, inFile, show, unexpected } from "../io/errors.js";
import { decode } from "../io/text/decode.js";
import { readFile } from "./files.js";
import { isIpoptOption } from "./ipopt-names.js";
import {
  DEFAULT_TOLERANCE,
  finite,
  onOff,
  positive,
  SETTINGS,
  type Settings,
  spell,
  whole,
} from "./settings.js";

/** "key=value", "key = value" or "key value", and the value may be in quotes. */
const PHRASE = /([^\s=]+)\s*=?\s*(?:"([^"]*)"|'([^']*)'|(\S*))/g;
/** As one argument, Pyomo gives a path with spaces and no quotes. */
const BARE_PATH = /^(option_file_name|output_file|hsllib|pardisolib)=([^"'].*|)$/i;
const COMMENT = /("[^"\n]*")|#.*/g;
/** Ipopt also takes Fortran's 1d-8. */
const FORTRAN_EXPONENT = /^([+-]?[\d.]+)d(?=[+-]?\d+$)/i;

const DEFAULT_FILE = "ipopt.opt";
/** From this print_level on, Ipopt prints a line for each iteration. */
const ITERATION_LEVEL = 5;

const TIME_LIMITS = ["max_cpu_time", "max_wall_time"];
const RESIDUAL_LIMITS = ["constr_viol_tol", "dual_inf_tol", "compl_inf_tol"];
/** They need nothing more: the .sol file is always written, there is no banner, and the file is read first. */
const HONOURED = ["wantsol", "sb", "option_file_name"];

interface Phrase {
  key: string;
  value: string;
  /** The key, and its file if it has one. */
  place: string;
}

export interface AmplOptions {
  settings: Settings;
  notes: string[];
  /** The options file, if one was read. */
  inputs: string[];
}

function split(text: string, file?: string): Phrase[] {
  return Array.from(text.matchAll(PHRASE), ([, key, ...values]) => {
    const name = /^[\w.-]+$/.test(key) ? key : show(key);
    return { key: key.toLowerCase(), value: values.join(""), place: file ? `${file}: ${name}` : name };
  });
}

/** Later ones win: ipopt_options, conex_options, the arguments, and last, as in Ipopt, the options file. */
export function readAmplOptions(args: string[]): AmplOptions {
  const { ipopt_options, conex_options } = process.env;
  const line = args.map((arg) => arg.replace(BARE_PATH, '$1="$2"')).join(" ");
  const given = [ipopt_options ?? "", conex_options ?? "", line].flatMap((text) => split(text));

  const named = given.filter(({ key }) => key === "option_file_name").at(-1)?.value;
  const standsIn = ipopt_options !== undefined || /^ipopt\b/.test(basename(process.argv[1]));
  const file = named ?? (standsIn && existsSync(DEFAULT_FILE) ? DEFAULT_FILE : "");
  if (!file) return { ...interpret(given), inputs: [] };
  const source = readFile(file);
  const text = inFile(file, () => decode(source)).replace(COMMENT, "$1");
  const { settings, notes } = interpret([...given, ...split(text, file)]);
  if (named === undefined) notes.unshift(`Options were read from ${DEFAULT_FILE}.`);
  return { settings, notes, inputs: [file] };
}

function interpret(phrases: Phrase[]): Omit<AmplOptions, "inputs"> {
  const settings: Settings = {};
  const limits = new Map<string, number>();
  const passedOver = new Set<string>();
  for (const { key, place, ...phrase } of phrases) {
    const value = phrase.value.replace(FORTRAN_EXPONENT, "$1e");
    const name = key === "maxit" ? "max_iter" : key;
    const setting = SETTINGS.find(({ flag, alias }) => name === spell(flag, "ampl") || name === alias);
    if (setting) Object.assign(settings, { [setting.key]: setting.parse(place, value) });
    else if (TIME_LIMITS.includes(key)) limits.set(key, positive(1000)(place, value));
    else if (RESIDUAL_LIMITS.includes(key)) limits.set(key, positive()(place, value));
    else if (key === "print_level") settings.log = whole(0)(place, value) >= ITERATION_LEVEL;
    else if (key === "warm_start_init_point") {
      if (onOff(place, value)) delete settings.warmStart;
      else settings.warmStart = undefined;
    } else if (key === "obj_scaling_factor" && finite(place, value) < 0)
      unexpected(place, "a number above 0. To maximise, say so in the model", value);
    else if (HONOURED.includes(key)) continue;
    else if (!isIpoptOption(key)) fail(place, 'unknown option. "conex -=" lists the options.');
    else if (value === "") fail(place, "it needs a value.");
    else passedOver.add(key);
  }

  const least = (keys: string[], own: number): number =>
    Math.min(own, ...keys.map((key) => limits.get(key) ?? Infinity));
  if (TIME_LIMITS.some((key) => limits.has(key)))
    settings.timeLimitMs = least(TIME_LIMITS, settings.timeLimitMs ?? Infinity);
  if (RESIDUAL_LIMITS.some((key) => limits.has(key)))
    settings.tolerance = least(RESIDUAL_LIMITS, settings.tolerance ?? DEFAULT_TOLERANCE);
  const names = [...passedOver].join(", ");
  return {
    settings,
    notes: names ? [`Passed over Ipopt's options that conex has no use for: ${names}.`] : [],
  };
}
