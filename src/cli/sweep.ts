// --sweep NAME=VALUES: a solve for each value of a parameter or of a constraint's limit.
import { setImmediate } from "node:timers/promises";
import { type Constraint, InputError, type Options, type Problem, type Result } from "../index.js";
import { fail, show, showAll, unexpected } from "../io/errors.js";
import type { HeldOut } from "./holdout.js";
import type { Solver } from "./run.js";
import { finite } from "./settings.js";

const FLAG = "--sweep";
/** More is surely a slip, and every result is held until the end. */
const MAX_VALUES = 10_000;
/** A range's values are rounded to this many digits, so that 0.1 + 0.2 is 0.3. */
const DIGITS = 15;
/** A formula with one comparison, to a number. */
const RELATION = /^([^<>=]+)(<=|>=|==)\s*([+-]?\s*[\d.]+(?:e[+-]?\d+)?)\s*$/i;

type Side = "lower" | "upper";

export interface SweepRequest {
  name: string;
  values: number[];
  isGeometric: boolean;
}

export interface Sweep extends SweepRequest {
  /** What is swept, in words. */
  label: string;
  /** The problem, in which that is the parameter of this name. */
  problem: Problem;
  parameter: string;
  /** The index of the constraint, if it is a limit. */
  constraint?: number;
}

export interface SweepPoint {
  value: number;
  result: Result;
  heldOut?: HeldOut;
}

export function parseSweep(text: string): SweepRequest {
  const [, name, given] =
    /^(.+)=([^=]+)$/s.exec(text) ?? unexpected(FLAG, "NAME=A,B,C or NAME=FROM:TO:COUNT", text);
  const number = (word: string): number => finite(FLAG, word.trim());
  if (!given.includes(":")) return { name, values: given.split(",").map(number), isGeometric: false };

  const [, first, last, steps, log] =
    /^([^:]+):([^:]+):([^:]+)(:log)?$/.exec(given) ??
    unexpected(FLAG, "a range FROM:TO:COUNT or FROM:TO:COUNT:log", given);
  const [from, to, count] = [first, last, steps].map(number);
  if (!Number.isInteger(count) || count < 2 || count > MAX_VALUES)
    unexpected(FLAG, `FROM:TO:COUNT, with a whole COUNT from 2 to ${MAX_VALUES}`, given);
  if (log && !(from > 0 && to > 0)) unexpected(FLAG, "ends above 0 for a logarithmic range", given);
  const between = (a: number, b: number, k: number): number => (a * (count - 1 - k) + b * k) / (count - 1);
  const values = Array.from({ length: count }, (_, k) => {
    if (k === 0 || k === count - 1) return k === 0 ? from : to;
    const value = log ? 10 ** between(Math.log10(from), Math.log10(to), k) : between(from, to, k);
    const isZero = !log && Math.abs(value) < 10 ** -DIGITS * Math.abs(from);
    return isZero ? 0 : Number(value.toPrecision(DIGITS));
  });
  return { name, values, isGeometric: Boolean(log) };
}

/** Finds what the name stands for. A limit becomes a parameter, so that the problem is compiled once. */
export function planSweep(request: SweepRequest, problem: Problem): Sweep {
  const { name, values } = request;
  const { parameters = {} } = problem;
  const constraints = (problem.constraints ?? []) as Constraint[];
  const names = constraints.map((constraint, k) => constraint?.name ?? `constraints[${k}]`);
  const [, stem, side] = (!names.includes(name) && /^(.*)\.(lower|upper)$/s.exec(name)) || [name, name];
  if (Object.hasOwn(parameters, name)) {
    if (typeof parameters[name] !== "number") fail(FLAG, `the parameter ${show(name)} is not one number.`);
    return { ...request, label: name, problem, parameter: name };
  }

  const index = names.indexOf(stem);
  if (index < 0) {
    const known = showAll([...Object.keys(parameters), ...names]) || "the model has neither";
    unexpected(FLAG, `the name of a parameter or a constraint (${known})`, name);
  }
  if (names.lastIndexOf(stem) !== index) fail(FLAG, `several constraints are named ${show(stem)}.`);
  const constraint = withLimitsApart(constraints[index], stem);
  const sides = side ? [side as Side] : sidesOf(constraint, stem);
  const [lower, upper] = [constraint.lower, constraint.upper].map((limit) =>
    typeof limit === "number" ? limit : NaN,
  );
  const crossing = values.find((value) =>
    side === "lower" ? value > upper : side === "upper" && value < lower,
  );
  if (crossing !== undefined) fail(FLAG, `${crossing} lies beyond the other limit of ${show(stem)}.`);

  const taken = { ...problem.x0, ...problem.definitions, ...parameters };
  let parameter = "sweptLimit";
  while (Object.hasOwn(taken, parameter)) parameter += "_";
  const swept = { ...constraint, ...Object.fromEntries(sides.map((each) => [each, parameter])) };
  return {
    ...request,
    label: `${stem} ${sides.length > 1 ? "=" : sides[0] === "upper" ? "at most" : "at least"}`,
    problem: {
      ...problem,
      parameters: { ...parameters, [parameter]: values[0] },
      constraints: constraints.map((each, k) => (k === index ? swept : each)),
    },
    parameter,
    constraint: index,
  };
}

/** Turns "x^2 <= 1" into a function and a limit. */
function withLimitsApart(given: Constraint | string, name: string): Constraint {
  const constraint = typeof given === "string" ? { fn: given } : given;
  if (typeof constraint?.fn !== "string" || (constraint.lower ?? constraint.upper) !== undefined)
    return constraint;
  const [, fn, sign, number] =
    RELATION.exec(constraint.fn) ??
    fail(FLAG, `the formula of ${show(name)} has no one number as its limit. Give it "lower" or "upper".`);
  const limit = Number(number.replace(/\s/g, ""));
  return {
    ...constraint,
    fn,
    ...(sign !== "<=" && { lower: limit }),
    ...(sign !== ">=" && { upper: limit }),
  };
}

/** The side that has a limit, or both sides of an equality. */
function sidesOf(constraint: Constraint, name: string): Side[] {
  const sides = (["lower", "upper"] as const).filter(
    (side) => ![undefined, Infinity, -Infinity].includes(constraint?.[side] as number),
  );
  if (sides.length === 1 || (sides.length === 2 && constraint.lower === constraint.upper)) return sides;
  fail(FLAG, `say which limit: ${show(`${name}.lower`)} or ${show(`${name}.upper`)}.`);
}

/** Feasible and finite, if perhaps not optimal, as when mini-batches use up their passes. */
export function isUsable({ status, objective, violated }: Result): boolean {
  return status !== "unbounded" && Number.isFinite(objective) && violated.length === 0;
}

/** In the order given, each from the last usable point. Ctrl-C ends it early. */
export async function runSweep(
  { values, parameter }: Sweep,
  solve: Solver,
  options: Options,
): Promise<SweepPoint[]> {
  const at = (value: number): Options => ({
    ...options,
    parameters: { ...options.parameters, [parameter]: value },
  });
  // A value that the model refuses, as for crossed bounds, should not cost the solves before it.
  for (const value of new Set([Math.min(...values), Math.max(...values)]))
    await solve({ ...at(value), maxIterations: 0, log: false }).catch((error: unknown) => {
      throw error instanceof InputError ? new InputError(`${FLAG} at ${value}`, error.message) : error;
    });

  const points: SweepPoint[] = [];
  let start: Options = {};
  for (const value of values) {
    const result = await solve({ ...at(value), ...start });
    points.push({ value, result: { ...result, history: [] } });
    if (result.status === "cancelled") break;
    if (isUsable(result)) start = { warmStart: { x: result.x, multipliers: result.multipliers } };
    // Quick solves never yield, and a signal is seen only when something does.
    await setImmediate();
  }
  return points;
}
