// Splits functions into linear parts and elements of repeated shapes, as ExaModels does. The rest is for the tape.
import { Op } from "../../../bindings/codes.js";
import type { ShapeLayout, SplitLayout, SumsLayout } from "../../../bindings/layout.js";
import type { PatternBuilder } from "../pattern.js";
import { Degree } from "./degree.js";
import { flatten, trimSums } from "./flatten.js";
import type { Graph } from "./graph.js";
import { Kernels, type Leaf } from "./kernels.js";
import { findShapes, type Shape } from "./shapes.js";

/** Fewer elements than this do not repay the making of their kernels. */
const LEAST_ELEMENTS = 16;
/** An element's Hessian grows as the square of its variables, where the tape's may take few colours. */
const MAX_VARIABLES = 16;

/** The making of a `SplitLayout`, and what the Hessian needs of it later. */
export interface Split {
  layout: SplitLayout;
  /** By shape. */
  kernels: Kernels[];
  /** Whether the objective's part is Σ w r² with w > 0, plus an affine part; and whether some r is nonlinear. */
  isSumOfSquares: boolean;
  hasResiduals: boolean;
}

/** Returns the roots of what is left, too. `pattern` hears what the split parts depend on. */
export function splitFunctions(
  graph: Graph,
  degrees: Uint8Array,
  roots: number[],
  pattern: PatternBuilder,
): { split: Split; rest: number[] } {
  const { sums, rest } = flatten(graph, roots);
  const splitter = new Splitter(graph, degrees, findShapes(graph, sums.sources).filter(isWorthKernels));
  const kept = splitter.keep(sums, rest);
  const squares = splitter.inspectObjective(kept);
  splitter.number(kept, pattern);
  return { split: { layout: splitter.finish(kept), kernels: splitter.kernels, ...squares }, rest };
}

function countVariables({ code }: Shape): number {
  return code.filter((word) => word === Op.Variable).length;
}

function isWorthKernels(shape: Shape): boolean {
  return shape.elements.length >= LEAST_ELEMENTS && countVariables(shape) <= MAX_VARIABLES;
}

/** Numbers the sources: the variables, each shape's elements, and then constants as they come. */
class Splitter {
  readonly kernels: Kernels[] = [];
  private readonly shapes: ShapeLayout[];
  /** By node: its source, or 0; and for an element, the number of its shape. */
  private readonly sources: Int32Array;
  private readonly shapeOf: Uint16Array;
  private readonly firstConstant: number;
  private readonly constants: number[] = [];
  private readonly parameters: [number, number][] = [];

  constructor(
    private readonly graph: Graph,
    private readonly degrees: Uint8Array,
    shapes: Shape[],
  ) {
    this.sources = new Int32Array(graph.size);
    this.shapeOf = new Uint16Array(graph.size);
    this.firstConstant = shapes.reduce((total, { elements }) => total + elements.length, graph.n);
    let next = graph.n;
    this.shapes = shapes.map((shape, k) => {
      const { items, length } = shape.elements;
      for (let e = 0; e < length; e++) {
        this.sources[items[e]] = next++;
        this.shapeOf[items[e]] = k;
      }
      return this.layOut(shape, next - length);
    });
  }

  /** Moves each element that has no kernels out of the sums, and adds it to its function's root in `rest`. */
  keep(sums: SumsLayout, rest: number[]): SumsLayout {
    const { graph } = this;
    const { rows, weights, starts, sources, factors } = sums;
    let [sumCount, termCount] = [0, 0];
    for (let s = 0, p = 0; s < rows.length; s++) {
      const row = rows[s];
      for (const end = starts[s + 1]; p < end; p++) {
        const node = sources[p];
        if (this.sources[node] > 0 || !graph.isOperation(node)) {
          sources[termCount] = node;
          factors[termCount++] = factors[p];
        } else {
          const term = graph.times(weights[s] * factors[p], node);
          rest[row] = rest[row] < 0 ? term : graph.add(rest[row], term);
        }
      }
      if (termCount === starts[sumCount]) continue;
      rows[sumCount] = row;
      weights[sumCount] = weights[s];
      starts[++sumCount] = termCount;
    }
    return trimSums(sums, sumCount);
  }

  inspectObjective({
    rows,
    weights,
    starts,
    sources,
    factors,
  }: SumsLayout): Omit<Split, "layout" | "kernels"> {
    let [isSumOfSquares, hasResiduals] = [true, false];
    for (let s = 0; rows[s] === 0 && isSumOfSquares; s++) {
      for (let p = starts[s]; p < starts[s + 1]; p++) {
        const node = sources[p];
        if (this.degrees[node] < Degree.Nonlinear) continue;
        isSumOfSquares &&= this.graph.ops[node] === Op.Square && weights[s] * factors[p] > 0;
        hasResiduals ||= this.hasResidual(node);
      }
    }
    return { isSumOfSquares, hasResiduals };
  }

  /** Turns the terms' nodes into sources, and adds their variables to the pattern. */
  number({ rows, starts, sources }: SumsLayout, pattern: PatternBuilder): void {
    const { graph } = this;
    for (let s = 0; s < rows.length; s++) {
      for (let p = starts[s]; p < starts[s + 1]; p++) {
        const node = sources[p];
        sources[p] = this.sourceOf(node);
        if (node < graph.n) pattern.add(rows[s], node);
        if (!graph.isOperation(node)) continue;
        const { first, count, variables, leaves } = this.shapes[this.shapeOf[node]];
        for (let v = 0; v < variables; v++) pattern.add(rows[s], leaves[v * count + sources[p] - first]);
      }
    }
  }

  finish(sums: SumsLayout): SplitLayout {
    const { shapes, firstConstant, parameters } = this;
    return {
      sums,
      shapes,
      firstConstant,
      constants: { values: new Float64Array(this.constants), parameters },
    };
  }

  private hasResidual(node: number): boolean {
    return this.graph.ops[node] === Op.Square && this.degrees[this.graph.a[node]] >= Degree.Nonlinear;
  }

  private sourceOf(node: number): number {
    const { n, ops, values } = this.graph;
    if (node < n) return node;
    if (this.sources[node] > 0) return this.sources[node];
    if (ops[node] === Op.Input) this.parameters.push([this.constants.length, values[node]]);
    return (this.sources[node] = this.firstConstant + this.constants.push(values[node]) - 1);
  }

  private layOut(shape: Shape, first: number): ShapeLayout {
    const { graph } = this;
    const { items } = shape.leaves;
    const count = shape.elements.length;
    const stride = shape.leaves.length / count;
    const variables = countVariables(shape);
    let [nextVariable, width] = [0, variables];
    const kinds = Array.from({ length: stride }, (_, k): Leaf => {
      if (items[k] < graph.n) return { register: nextVariable++ };
      const value = graph.valueOf(items[k]);
      let e = 1;
      while (e < count && items[e * stride + k] === items[k]) e++;
      return value !== undefined && e === count ? { value } : { register: width++ };
    });
    const leaves = new Int32Array(width * count + 1);
    kinds.forEach((leaf, k) => {
      if ("value" in leaf) return;
      for (let e = 0; e < count; e++)
        leaves[leaf.register * count + e] = this.sourceOf(items[e * stride + k]);
    });
    const kernels = new Kernels(
      shape.code,
      kinds,
      variables,
      width,
      this.hasResidual(shape.elements.items[0]),
    );
    this.kernels.push(kernels);
    return { first, count, variables, width, leaves, kernels: [kernels.values(), kernels.gradients()] };
  }
}
