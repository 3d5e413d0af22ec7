// The solver's options on the command line: `--time-limit 5` for people, and `time_limit=5` for AMPL.
import type { Options } from "../index.js";
import { unexpected } from "../io/errors.js";
import { parseDecimal } from "../io/text/lines.js";

export const DEFAULT_TOLERANCE = 1e-6;

export interface Settings extends Options {
  objective?: number;
  log?: boolean;
}

export interface Setting {
  flag: string;
  /** What other AMPL solvers call it. */
  alias?: string;
  key: keyof Settings;
  /** Stands for the value in the help. A switch has none. */
  value?: string;
  help: string;
  parse: Parser<unknown>;
}

type Parser<T> = (name: string, text: string) => T;

function numeric(expected: string, holds: (value: number) => boolean, unit: number = 1): Parser<number> {
  return (name, text) => {
    const value = parseDecimal(text);
    return Number.isFinite(value) && holds(value) ? value * unit : unexpected(name, expected, text);
  };
}

export const finite = numeric("a number", () => true);
export const positive = (unit?: number): Parser<number> =>
  numeric("a number above 0", (value) => value > 0, unit);
export const whole = (least: number): Parser<number> =>
  numeric(`a whole number of at least ${least}`, (value) => Number.isSafeInteger(value) && value >= least);
export const onOff: Parser<boolean> = (name, text) =>
  /^(?:\d+|true|false|yes|no)$/i.test(text)
    ? !/^(?:0+|false|no)$/i.test(text)
    : unexpected(name, "1 or 0", text);

const METHODS = ["auto", "metric", "interior", "conex", "csa", "exact"];
const method: Parser<string> = (name, text) =>
  METHODS.includes(text) ? text : unexpected(name, `one of ${METHODS.join(", ")}`, text);

// prettier-ignore
export const SETTINGS: readonly Setting[] = [
  { flag: "method", key: "method", value: "NAME", parse: method, help: METHODS.join(", ") },
  { flag: "tolerance", alias: "tol", key: "tolerance", value: "X", parse: positive(), help: "the most that a KKT residual may be (1e-6)" },
  { flag: "time-limit", key: "timeLimitMs", value: "SECONDS", parse: positive(1000), help: "stop after this long" },
  { flag: "max-iterations", alias: "max_iter", key: "maxIterations", value: "N", parse: whole(0), help: "stop after N iterations" },
  { flag: "max-evaluations", key: "maxEvaluations", value: "N", parse: whole(0), help: "stop after N evaluations" },
  { flag: "max-passes", key: "maxPasses", value: "X", parse: positive(), help: "stop after X passes over the data" },
  { flag: "starts", key: "starts", value: "N", parse: whole(1), help: "try N starts and keep the best (1)" },
  { flag: "random-restarts", key: "randomRestarts", value: "0|1", parse: onOff, help: "try other starts after a failure (1)" },
  { flag: "seed", key: "seed", value: "N", parse: whole(0), help: "fix the random choices (0)" },
  { flag: "keep-feasible", key: "keepFeasible", parse: onOff, help: "keep every iterate feasible" },
  { flag: "objective", alias: "objno", key: "objective", value: "N", parse: whole(0), help: "a .nl file's objective, from 1, or 0 for none (1)" },
  { flag: "log", alias: "outlev", key: "log", parse: onOff, help: "print a line for each iteration" },
];

export type Dialect = "flags" | "ampl";

export function spell(flag: string, dialect: Dialect): string {
  return dialect === "flags" ? `--${flag}` : flag.replaceAll("-", "_");
}

/** Makes the library's advice name the options as they are typed here. */
export function respell(message: string, dialect: Dialect): string {
  return message.replace(/\b[a-z]+[A-Z]\w+/g, (word) => {
    if (word === "warmStart") return dialect === "flags" ? "--warm-start" : "the start";
    const setting = SETTINGS.find(({ key }) => key === word);
    return setting ? spell(setting.flag, dialect) : word;
  });
}
