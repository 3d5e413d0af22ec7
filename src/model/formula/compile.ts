// From a graph to what the module evaluates, and what the graph says of each function.
import type { TapeLayout } from "../../../bindings/layout.js";
import type { PatternBuilder } from "../pattern.js";
import { Degree, degreesOf } from "./degree.js";
import type { Graph } from "./graph.js";
import { type Split, splitFunctions } from "./split.js";
import { compileTape } from "./tape.js";

/** With fewer operations and constants than this, a solve on the tape is over before kernels could be made. */
const SPLIT_FROM = 1000;

export interface Formulas {
  split: Split | undefined;
  tape: TapeLayout | undefined;
  /** By function. */
  readonly isAffine: boolean[];
  isSmooth: boolean;
}

/** `roots` has each function's node, or -1. `pattern` hears what each function depends on. */
export function compileFormulas(graph: Graph, roots: number[], pattern: PatternBuilder): Formulas {
  const degrees = degreesOf(graph, graph.size);
  const split =
    graph.size - graph.n < SPLIT_FROM ? undefined : splitFunctions(graph, degrees, roots, pattern);
  const rest = split?.rest ?? roots;
  return {
    split,
    tape: rest.some((root) => root >= 0) ? compileTape(graph, rest, pattern) : undefined,
    get isAffine() {
      return roots.map((root) => root < 0 || degrees[root] < Degree.Nonlinear);
    },
    isSmooth:
      !degrees.includes(Degree.Nonsmooth) || !roots.some((root) => degrees[root] === Degree.Nonsmooth),
  };
}
