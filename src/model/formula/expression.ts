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

export const ROW_AT = Symbol.for("conex.rowAt");

/** It stands at many places in a prebuilt problem's constraints, and gives the one at each, already checked. */
export interface ExpressionRows {
  [ROW_AT](index: number): { fn: Expression; lower: number; upper: number };
}
