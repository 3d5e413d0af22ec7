import { Op } from "../../../bindings/codes.js";
import type { Options, Problem } from "../../index.js";
import { fail, inFile, show, unexpected } from "../errors.js";
import { ANY, checkFields, COUNT } from "../fields.js";
import { decode, type Source } from "../text/decode.js";
import { Expressions } from "./expressions.js";
import { type Header, openNl } from "./header.js";
import { type Functions, withFormulas } from "./problem.js";
import { type Limits, Segments } from "./segments.js";

export interface NlOptions {
  /** The contents of the .col file, which names the variables. */
  col?: Source;
  /** The contents of the .row file, which names the constraints. */
  row?: Source;
  /** Which objective to take, from 1, or 0 for none. Default: the first, if there is one. */
  objective?: number;
}

export interface NlModel {
  /** Variables and constraints are in the file's order. */
  problem: Problem;
  /** A warm start, if the file has dual start values. */
  options: Options;
  /** If so, the problem's objective is the negative of the file's. */
  maximize: boolean;
}

/** Reads an AMPL .nl file, text or binary, into a problem of formulas. */
export function readNl(source: Source, options: NlOptions = {}): NlModel {
  const { variables, functions, model } = readNlParts(source, options);
  return { problem: withFormulas(variables, functions), ...model };
}

interface NlParts {
  header: Header;
  variables: Pick<Problem, "x0" | "bounds">;
  functions: Functions;
  model: Omit<NlModel, "problem">;
}

export function readNlParts(source: Source, options: NlOptions): NlParts {
  checkFields("options", options, { col: ANY, row: ANY, objective: COUNT });
  const { header, cursor } = openNl(source);
  const { objective = Math.min(header.objectives, 1) } = options;
  if (objective > header.objectives)
    unexpected("objective", `at most ${header.objectives}, the number that the model has`, objective);
  const variableNames = readNames(".col file", options.col, [header.variables]);
  const rowNames = readNames(".row file", options.row, [
    header.constraints + header.objectives,
    header.constraints,
  ]);

  const expressions = new Expressions(cursor, header);
  const segments = new Segments(cursor, header, expressions);
  const { isMaximized, x0, duals, bounds, ranges } = segments;
  checkLimits("variable", bounds, variableNames);
  checkLimits("constraint", ranges, rowNames);
  const maximize = isMaximized[objective - 1] ?? false;
  const { program } = expressions;
  const goal = objective === 0 ? undefined : segments.rootOf("objectives", objective - 1);
  const functions: Functions = {
    program,
    objective: goal !== undefined && maximize ? program.node(Op.Neg, goal) : goal,
    constraints: new Int32Array(header.constraints).map((_, i) => segments.rootOf("constraints", i)),
    ranges,
    names: rowNames,
  };
  const variables = { x0: variableNames ? byName(variableNames, x0) : x0, bounds };
  const warmStart = duals && { x: x0, multipliers: duals.map((dual) => flipDual(dual, maximize)) };
  return { header, variables, functions, model: { options: warmStart ? { warmStart } : {}, maximize } };
}

/** Turns a multiplier into AMPL's dual value, the objective's rate of change with the limit, or back. */
export function flipDual(value: number, maximize: boolean): number {
  return maximize ? value : 0 - value;
}

function readNames(file: string, source: Source | undefined, counts: number[]): string[] | undefined {
  if (source === undefined) return undefined;
  const names = inFile(file, () => decode(source))
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  if (!counts.includes(names.length))
    fail(file, `expected ${counts[0]} names, but got ${names.length}. It may be left from another model.`);
  return names;
}

function byName(names: string[], values: Float64Array): Record<string, number> {
  const named = Object.fromEntries(names.map((name, j) => [name, values[j]]));
  // An object merges equal keys, and puts those that are whole numbers first.
  const keys = Object.keys(named);
  const j = names.findIndex((name, j) => name !== keys[j]);
  if (j >= 0)
    fail(
      ".col file",
      `expected names that are distinct and are not numbers, but line ${j + 1} has ${show(names[j])}.`,
    );
  return named;
}

function checkLimits(what: string, { lower, upper }: Limits, names: string[] | undefined): void {
  const i = lower.findIndex((least, i) => least > upper[i] || least === Infinity || upper[i] === -Infinity);
  if (i >= 0)
    fail(
      `${what} ${show(names?.[i] ?? i)}`,
      `no value lies between its limits, ${lower[i]} and ${upper[i]}.`,
    );
}
