// Checks a problem, and sorts it into the parts that a model is compiled from.
import type { Layout } from "../../bindings/layout.js";
import { Builder } from "./builder.js";
import { checkRecord, InputError, refuse } from "./check.js";
import { readConstraints } from "./constraints.js";
import type { PassBuilder } from "./data/pass.js";
import type { Graph } from "./formula/graph.js";
import { type Declarations, readDeclarations } from "./formula/scope.js";
import type { Callbacks } from "./host/callbacks.js";
import { Limits } from "./limits.js";
import type { PatternBuilder } from "./pattern.js";
import { readStart, readVariables, type Variables } from "./variables.js";

const FIELDS = ["x0", "objective", "constraints", "combined", "bounds", "sets", "definitions", "parameters"];

export interface Parts {
  variables: Variables;
  declarations: Declarations;
  /** By function: the user's name for it or its path, its limits, and the node of its formula part or -1. */
  rows: { labels: string[]; lower: number[]; upper: number[]; roots: number[] };
  graph: Graph | undefined;
  terms: Pick<Layout, "blocks" | "l1" | "linear" | "splines" | "quadratics">;
  passes: PassBuilder[];
  isDataSmooth: boolean;
  /** If given, the losses' kinks are rounded off by the parameter of this number. */
  smoothing?: number;
  callbacks: Callbacks;
  limits: Limits;
}

/** `pattern` has what the terms and callbacks depend on. */
export function readParts(given: unknown): [parts: Parts, pattern: PatternBuilder] {
  if (typeof given === "function" || typeof given === "string")
    refuse("problem", given, "one object, as in minimize({ objective, x0 })");
  const problem = checkRecord("problem", given, FIELDS);
  const start = readStart(problem);
  const declarations = readDeclarations(problem, start.names);
  const limits = new Limits(start.n, declarations);
  const variables = readVariables(problem, start, (field, bounds, side) =>
    limits.take(field, bounds, side, 0, start.n),
  );
  const builder = new Builder(variables, declarations);
  const { callbacks, convex, linear, quadratics, data } = builder;
  if (problem.objective !== undefined) builder.add("objective", problem.objective, 0);
  const { labels, lower, upper } = readConstraints(problem, builder, limits);
  convex.checkSigns(lower, upper);
  const parts: Parts = {
    variables,
    declarations,
    rows: { labels, lower, upper, roots: labels.map((_, i) => builder.roots[i] ?? -1) },
    graph: builder.formulas?.graph,
    terms: { blocks: convex.blocks, l1: convex.l1, linear, splines: convex.splines, quadratics },
    passes: data.passes,
    isDataSmooth: data.isSmooth,
    callbacks,
    limits,
  };
  checkOwnProx(parts);
  return [parts, builder.pattern];
}

function checkOwnProx({ variables: { lower, upper }, terms: { blocks, l1 }, callbacks }: Parts): void {
  const own = callbacks.proximable;
  if (!own) return;
  const hasBounds = lower.some((v) => v > -Infinity) || upper.some((v) => v < Infinity);
  const other =
    blocks.length > 0
      ? "sets or groupL2 terms"
      : l1.length > 0
        ? "l1, mcp or scad terms"
        : hasBounds
          ? "bounds"
          : "";
  if (other)
    throw new InputError(
      own.field,
      `a prox callback together with ${other} has no exact prox. Take them into the callback, or write them as constraints.`,
    );
}
