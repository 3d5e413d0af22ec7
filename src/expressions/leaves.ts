// A model's variables and parameters, as nodes of a problem's graph.
import type { Names } from "../model/formula/expression.js";
import type { Graph } from "../model/formula/graph.js";
import { fail } from "./errors.js";

/** What variables and parameters stand for, by their numbers. */
export interface Leaves {
  variable(index: number): number;
  parameter(index: number): number;
}

/** The names of parameters in the problem that a model makes. */
const PREFIX = "_p";
export const parameterName = (index: number): string => PREFIX + index;
export const parameterIndex = (name: string): number => Number(name.slice(PREFIX.length));

export function leavesOf({ n }: Graph, names: Names): Leaves {
  return {
    variable: (index) =>
      index < n ? index : fail("x0", `it has ${n} variables, but an expression uses x[${index}].`),
    parameter: (index) =>
      names.lookup(parameterName(index), 0) ??
      fail("parameters", "an expression uses a parameter of its model. Start from model.problem()."),
  };
}
