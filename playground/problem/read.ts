// From what was typed to a problem, and from the library's errors back to places in the text.
import { compile, InputError, type Problem } from "conex";

export interface Texts {
  objective: string;
  constraints: string;
  variables: string;
}

export interface Variable {
  name: string;
  start: number;
  lower: number;
  upper: number;
}

export interface Typed {
  objective: string;
  constraints: string[];
  variables: Variable[];
}

export class Mistake extends Error {
  constructor(
    readonly field: keyof Texts,
    message: string,
    /** The characters at fault. */
    readonly from: number,
    readonly to: number,
  ) {
    super(message);
  }
}

interface Line {
  text: string;
  offset: number;
}

function linesOf(text: string): Line[] {
  return Array.from(text.matchAll(/\S.*/g), (match) => ({ text: match[0].trimEnd(), offset: match.index }));
}

const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const BOUND = String.raw`\s*(${NUMBER}|[+-]?inf)\s*`;
const VARIABLE = new RegExp(
  String.raw`^([\p{L}_][\p{L}\p{N}_]*)\s*=\s*(${NUMBER})(?:\s+in\s*\[${BOUND},${BOUND}\])?$`,
  "iu",
);

function readVariables(text: string): Variable[] {
  const names = new Set<string>();
  const variables = linesOf(text).map(({ text, offset }) => {
    const mistake = (message: string): Mistake =>
      new Mistake("variables", message, offset, offset + text.length);
    const match = VARIABLE.exec(text);
    if (!match) throw mistake("Expected a name and a number, such as x = 1 or x = 1 in [0, 5].");
    const [, name, first, least = "-inf", most = "inf"] = match;
    const [start, lower, upper] = [first, least, most].map((n) => Number(n.replace(/inf/i, "Infinity")));
    if (names.has(name)) throw mistake(`There is a variable named ${name} already.`);
    if (!Number.isFinite(start)) throw mistake(`Expected a finite start, but got ${first}.`);
    if (lower > upper || lower === Infinity || upper === -Infinity)
      throw mistake(`No number lies in [${least}, ${most}].`);
    names.add(name);
    return { name, start, lower, upper };
  });
  if (variables.length > 0) return variables;
  throw new Mistake("variables", "Expected at least one variable, such as x = 1.", 0, 0);
}

/** The variables' text with new starts, and all else as it was typed. */
export function withStarts(text: string, starts: readonly number[]): string {
  let j = 0;
  return text.replace(/(?<==\s*)[^\s=]+/g, () => String(starts[j++]));
}

export function toProblem({ objective, constraints, variables }: Typed): Problem {
  const by = (key: "start" | "lower" | "upper"): Record<string, number> =>
    Object.fromEntries(variables.map((variable) => [variable.name, variable[key]]));
  return {
    x0: by("start"),
    bounds: { lower: by("lower"), upper: by("upper") },
    objective,
    constraints: constraints.map((fn) => ({ fn, name: fn })),
  };
}

/** Throws a `Mistake` unless the library accepts the problem. */
export function read(texts: Texts): Typed {
  const lines = linesOf(texts.constraints);
  const typed = {
    objective: texts.objective,
    constraints: lines.map((line) => line.text),
    variables: readVariables(texts.variables),
  };
  try {
    compile(toProblem(typed));
    return typed;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const index = /^constraints\[(\d+)\]/.exec(error.field)?.[1];
    if (index !== undefined) throw locate(error, "constraints", lines[Number(index)]);
    const field = error.field === "objective" ? "objective" : "variables";
    throw locate(error, field, { text: texts[field], offset: 0 });
  }
}

function locate({ message, position }: InputError, field: keyof Texts, { text, offset }: Line): Mistake {
  // The page marks the place itself, so the field, the position and the excerpt are left out.
  const reason = message.split("\n")[0].replace(/^.*?: (at character \d+, )?/, "");
  const sentence = reason[0].toUpperCase() + reason.slice(1);
  if (position === undefined) {
    const said = field === "constraints" && reason.includes("no limit") ? NO_LIMIT : sentence;
    return new Mistake(field, said, offset, offset + text.length);
  }
  const [token] = /^(?:[\p{L}\p{N}_.]+|.)?/u.exec(text.slice(position)) ?? [""];
  const said = sentence.replace(/Variables are x\[0\].*/, "Add it to the variables.");
  return new Mistake(field, said, offset + position, offset + position + token.length);
}

const NO_LIMIT = "Expected a comparison, with <=, >= or ==.";
