// Finds the data terms of a problem, and what a model file wrote for each.
import type { Problem } from "../../index.js";
import type { Dataset } from "../data/dataset.js";
import { isObject } from "../fields.js";

export type Given = Record<string, unknown>;

export interface Origin {
  /** The term's place in the file. */
  field: string;
  /** The term with its names of a data set and of columns. */
  given: Given;
  /** The rows that it was bound to. */
  rows: Dataset;
}

/** Registered, because conex/io and the command each hold a copy of this module. */
const ORIGIN = Symbol.for("conex.origin");

/** The property is not enumerable, so the term stays plain data. */
export function withOrigin<T extends Given>(term: T, origin: Origin): T {
  return Object.defineProperty(term, ORIGIN, { value: origin });
}

export function originOf(term: Given): Origin | undefined {
  return (term as { [ORIGIN]?: Origin })[ORIGIN];
}

/** A copy of the problem with each `meanLoss` and `cvar` term changed, those of the objective first. */
export function mapDataTerms(problem: Problem, change: (term: Given) => unknown): Problem {
  const map = (fn: unknown): unknown => {
    if (!isObject(fn)) return fn;
    if (fn.kind === "sum" && Array.isArray(fn.terms)) return { ...fn, terms: fn.terms.map(map) };
    if (fn.kind === "scale") return { ...fn, term: map(fn.term) };
    return fn.kind === "meanLoss" || fn.kind === "cvar" ? change(fn) : fn;
  };
  return {
    ...problem,
    objective: map(problem.objective),
    constraints: problem.constraints?.map((each: unknown) =>
      isObject(each) && "fn" in each ? { ...each, fn: map(each.fn) } : each,
    ),
  } as Problem;
}

export function dataTerms(problem: Problem): Given[] {
  const terms: Given[] = [];
  mapDataTerms(problem, (term) => terms.push(term));
  return terms;
}
