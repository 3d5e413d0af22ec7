// Functions that are built already, and go into the graph without being text. The other bundles copy this file.
import type { Op } from "../../../bindings/codes.js";
import type { Graph } from "./graph.js";

/** The most operations and constants in one problem's formulas. */
export const MAX_NODES = 20_000_000;

/** What an expression is built on. Its parts are known by number. */
export interface Nodes {
  constant(value: number): number;
  node(op: Op, a: number, b?: number): number;
}

export const TO_NODE = Symbol.for("conex.toNode");

/** Gives the nodes of a problem's parameters. */
export interface Names {
  lookup(name: string, depth: number): number | undefined;
}

/** A function of the variables, as conex/expressions builds it. It stands wherever a formula does. */
export interface Expression {
  [TO_NODE](graph: Graph, names: Names): number;
}

export function isExpression(value: unknown): value is Expression {
  return typeof value === "object" && value !== null && TO_NODE in value;
}

/** A problem's method that gives the same problem with expressions in place of its formulas, if it can. */
export const PREBUILT = Symbol.for("conex.prebuilt");

export const APPEND_ROWS = Symbol.for("conex.appendRows");

/** By function; entry 0 is the objective's. */
export interface Rows {
  lower: number[];
  upper: number[];
  /** The user's name, or else the path to the function. */
  labels: string[];
}

/** One entry of a prebuilt problem's constraints that stands for many, already checked. */
export interface ExpressionRows {
  /** Puts each one's node in `roots`, by row, and returns how many there are. */
  [APPEND_ROWS](graph: Graph, names: Names, rows: Rows, roots: (number | undefined)[]): number;
}
