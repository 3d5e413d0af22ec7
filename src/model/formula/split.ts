// Splits functions into linear parts and elements of repeated shapes, as ExaModels does. The rest is for the tape.
import { Op } from "../../../bindings/codes.js";
import type { ShapeLayout, SplitLayout, SumsLayout } from "../../../bindings/layout.js";
import type { PatternBuilder } from "../pattern.js";
import { Degree } from "./degree.js";
import { flatten, trimSums } from "./flatten.js";
import type { Graph } from "./graph.js";
import { type Kernels, type Leaf, makeKernels } from "./kernels.js";
import { findShapes, type Shape } from "./shapes.js";

/** Fewer elements than this do not repay the making of their kernels. */
const LEAST_ELEMENTS = 16;
/** An element's Hessian grows as the square of its variables, where the tape's may take few colours. */
const MAX_VARIABLES = 16;

/** A `SplitLayout`, and what the Hessian needs of it later. */
export interface Split {
  layout: SplitLayout;
  /** By shape. */
  kernels: Kernels[];
  /** Whether the objective's part is Σ w r² with w > 0, plus an affine part; and whether some r is nonlinear. */
  isSumOfSquares: boolean;
  hasResiduals: boolean;
  /** The root of what is left of each function, or -1. */
  rest: number[];
}

/** `pattern` hears what the split parts depend on. */
export function splitFunctions(
  graph: Graph,
  degrees: Uint8Array,
  roots: number[],
  pattern: PatternBuilder,
): Split {
  const { n, ops, a, values, size } = graph;
  // Each pass uses it in turn, since fresh memory costs about as much as a pass.
  const scratch = new Int32Array(size);
  const { sums, rest } = flatten(graph, roots, scratch);
  const found = findShapes(graph, sums.sources, scratch).filter(isWorthKernels);
  const hasResidual = (node: number): boolean =>
    ops[node] === Op.Square && degrees[a[node]] >= Degree.Nonlinear;

  // The sources are the variables, each shape's elements, and then constants as they come.
  const sourceOf = scratch.fill(0);
  const firstConstant = found.reduce((total, { elements }) => total + elements.length, n);
  /** By source. */
  const shapeOf = new Uint16Array(firstConstant);
  const constants: number[] = [];
  const parameters: [number, number][] = [];
  const number = (node: number): number => {
    if (node < n) return node;
    if (sourceOf[node] > 0) return sourceOf[node];
    if (ops[node] === Op.Input) parameters.push([constants.length, values[node]]);
    return (sourceOf[node] = firstConstant + constants.push(values[node]) - 1);
  };
  let next = n;
  const kernels: Kernels[] = [];
  const shapes = found.map((shape, k) => {
    const { items, length } = shape.elements;
    shapeOf.fill(k, next, next + length);
    for (let e = 0; e < length; e++) sourceOf[items[e]] = next++;
    const { kinds, variables, width, leaves } = layOutLeaves(graph, shape, number);
    kernels[k] = makeKernels(shape.code, kinds, variables, width, hasResidual(items[0]));
    return { first: next - length, count: length, variables, width, leaves, kernels: kernels[k].firstOrder };
  });

  let [isSumOfSquares, hasResiduals] = [true, false];
  const kept = renumberTerms(sums, (row, node, weight) => {
    const isOperation = ops[node] > Op.Input;
    if (isOperation && sourceOf[node] === 0) {
      const term = graph.times(weight, node);
      rest[row] = rest[row] < 0 ? term : graph.add(rest[row], term);
      return -1;
    }
    const source = number(node);
    if (source < n) pattern.add(row, source);
    if (isOperation) {
      const { first, count, variables, leaves } = shapes[shapeOf[source]];
      for (let v = 0; v < variables; v++) pattern.add(row, leaves[v * count + source - first]);
    }
    if (row === 0 && degrees[node] >= Degree.Nonlinear) {
      isSumOfSquares &&= ops[node] === Op.Square && weight > 0;
      hasResiduals ||= hasResidual(node);
    }
    return source;
  });
  const layout = {
    sums: kept,
    shapes,
    firstConstant,
    constants: { values: new Float64Array(constants), parameters },
  };
  return { layout, kernels, isSumOfSquares, hasResiduals, rest };
}

function countVariables({ code }: Shape): number {
  return code.filter((word) => word === Op.Variable).length;
}

function isWorthKernels(shape: Shape): boolean {
  return shape.elements.length >= LEAST_ELEMENTS && countVariables(shape) <= MAX_VARIABLES;
}

/** Gives a register, and a column of sources, to each leaf but the constants that all elements share. */
function layOutLeaves(
  graph: Graph,
  shape: Shape,
  number: (node: number) => number,
): Pick<ShapeLayout, "variables" | "width" | "leaves"> & { kinds: Leaf[] } {
  const { items } = shape.leaves;
  const count = shape.elements.length;
  const stride = shape.leaves.length / count;
  const variables = countVariables(shape);
  let [nextVariable, width] = [0, variables];
  const leaves = new Int32Array(stride * count + 1);
  const kinds = Array.from({ length: stride }, (_, k): Leaf => {
    const value = graph.valueOf(items[k]);
    let same = 1;
    while (same < count && items[same * stride + k] === items[k]) same++;
    if (value !== undefined && same === count) return { value };
    const register = items[k] < graph.n ? nextVariable++ : width++;
    for (let e = 0; e < count; e++) leaves[register * count + e] = number(items[e * stride + k]);
    return { register };
  });
  return { kinds, variables, width, leaves: leaves.subarray(0, width * count + 1) };
}

/** Replaces each term's node by its source, in place, and drops the term if that is -1. */
function renumberTerms(
  sums: SumsLayout,
  sourceOf: (row: number, node: number, weight: number) => number,
): SumsLayout {
  const { rows, weights, starts, sources, factors } = sums;
  let [sumCount, termCount] = [0, 0];
  for (let s = 0, p = 0; s < rows.length; s++) {
    for (const end = starts[s + 1]; p < end; p++) {
      sources[termCount] = sourceOf(rows[s], sources[p], weights[s] * factors[p]);
      if (sources[termCount] >= 0) factors[termCount++] = factors[p];
    }
    if (termCount === starts[sumCount]) continue;
    rows[sumCount] = rows[s];
    weights[sumCount] = weights[s];
    starts[++sumCount] = termCount;
  }
  return trimSums(sums, sumCount);
}
