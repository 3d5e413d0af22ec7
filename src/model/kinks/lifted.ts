import { Op } from "../../../bindings/codes.js";
import { adjointsOf, evaluateGraph } from "../formula/evaluate.js";
import { Graph } from "../formula/graph.js";
import { rounded } from "../formula/rounded.js";
import { Model } from "../model.js";
import type { Parts } from "../parts.js";
import { PatternBuilder } from "../pattern.js";
import type { Kinks } from "./kinks.js";
import { CURVED, NONNEGATIVE, NONPOSITIVE } from "./monotony.js";

/** What is done beyond the epigraphs. */
export interface Treatment {
  /** Radicals and the losses' kinks are rounded off, by a parameter μ that follows the user's. */
  isRounded: boolean;
  /** Each switch keeps to the side that a parameter of ±1 names. These follow μ. */
  isSided: boolean;
}

const joined = (first: Float64Array, rest: number[]): Float64Array => Float64Array.from([...first, ...rest]);

/** A model with a variable t for each convex kink, and a constraint for each piece of it. Both follow the user's own. */
export class Lifted {
  readonly model: Model;
  private readonly graph: Graph;
  private readonly rows: Parts["rows"];
  /** The bounds of each t. */
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  /** Each switch's node, and the function that keeps it to its side. */
  private readonly switches: { op: Op; value: number; row: number }[] = [];
  /** By node of the user's graph: the node that stands for it. */
  private readonly image: Int32Array;

  constructor(
    private readonly original: Model,
    private readonly kinks: Kinks,
    readonly treatment: Treatment,
  ) {
    const { parts, layout } = original;
    const { labels, lower, upper, roots } = parts.rows;
    const n = layout.n + kinks.pieces.size;
    const mu = parts.declarations.parameterValues.length;
    this.graph = new Graph(n);
    this.rows = { labels: [...labels], lower: [...lower], upper: [...upper], roots: [...roots] };
    this.image = Int32Array.from({ length: kinks.graph.size }, (_, node) => node);
    this.rewrite(mu);
    roots.forEach((root, row) => (this.rows.roots[row] = root < 0 ? root : this.image[root]));

    const pattern = new PatternBuilder(n);
    labels.forEach((_, row) =>
      pattern.addList(row, layout.columns.subarray(layout.starts[row], layout.starts[row + 1])),
    );
    const { variables } = parts;
    this.model = new Model(
      {
        ...parts,
        variables: {
          ...variables,
          n,
          lower: joined(variables.lower, this.lower),
          upper: joined(variables.upper, this.upper),
        },
        rows: this.rows,
        graph: this.graph,
        ...(treatment.isRounded && { smoothing: mu, isDataSmooth: true }),
      },
      pattern,
    );
  }

  private rewrite(firstParameter: number): void {
    const { graph, image, kinks, treatment } = this;
    const source = kinks.graph;
    const mu = graph.input(firstParameter);
    const merged = new Set(kinks.convex);
    const radicals = new Set(treatment.isRounded ? kinks.radicals : []);
    const sides = new Map(
      treatment.isSided ? kinks.switches.map((node, k) => [node, firstParameter + 1 + k]) : [],
    );
    for (let node = source.n; node < source.size; node++) {
      if (!kinks.pushes[node]) continue;
      const [op, a, b] = [source.ops[node] as Op, image[source.a[node]], image[source.b[node]]];
      const sign = op === Op.Abs ? kinks.signs[source.a[node]] : 0;
      const side = sides.get(node);
      if (op === Op.Constant) image[node] = graph.constant(source.values[node]);
      else if (op === Op.Input) image[node] = graph.input(source.values[node]);
      else if (kinks.pieces.has(node)) image[node] = this.addEpigraph(node);
      else if (side !== undefined) image[node] = this.addSide(node, op, a, b, graph.input(side));
      else if (radicals.has(node)) image[node] = rounded(graph, Op.Sqrt, a, a, mu);
      else if (sign) image[node] = graph.times(sign === NONNEGATIVE ? 1 : -1, a);
      else if (!merged.has(node)) image[node] = graph.node(op, a, b);
    }
  }

  /** t ≥ each piece of a max, or t ≤ each of a min. A constant piece is a bound. */
  private addEpigraph(node: number): number {
    const { graph, kinks } = this;
    const t = kinks.graph.n + this.lower.length;
    const isMin = kinks.graph.ops[node] === Op.Min;
    // A function of t is monotone, or defined, only where t keeps the kink's sign.
    const sign = kinks.pushes[node] & CURVED ? kinks.signs[node] : 0;
    let [lower, upper] = [sign === NONNEGATIVE ? 0 : -Infinity, sign === NONPOSITIVE ? 0 : Infinity];
    for (const [piece, factor] of kinks.pieces.get(node) ?? []) {
      const value = graph.times(factor, this.image[piece]);
      const constant = graph.valueOf(value);
      if (constant === undefined)
        this.requireNonnegative(node, isMin ? graph.sub(value, t) : graph.sub(t, value));
      else if (isMin) upper = Math.min(upper, constant);
      else lower = Math.max(lower, constant);
    }
    this.lower.push(lower);
    this.upper.push(upper);
    return t;
  }

  /** The piece that `side` names, under a constraint that keeps x where it is the true one. */
  private addSide(node: number, op: Op, a: number, b: number, side: number): number {
    const { graph } = this;
    const size = graph.mul(side, op === Op.Abs ? a : graph.sub(a, b));
    // Weights of 0 and 1 are exact, however large the other piece is.
    const weighted = (piece: number, sign: number): number =>
      graph.mul(
        graph.add(graph.constant(0.5), graph.times(op === Op.Max ? sign / 2 : -sign / 2, side)),
        piece,
      );
    const value = op === Op.Abs ? size : graph.add(weighted(a, 1), weighted(b, -1));
    this.switches.push({ op, value, row: this.rows.roots.length });
    this.requireNonnegative(node, size);
    return value;
  }

  private requireNonnegative(kink: number, root: number): void {
    const { labels, lower, upper, roots } = this.rows;
    labels.push(labels[this.kinks.owners[kink]]);
    lower.push(0);
    upper.push(Infinity);
    roots.push(root);
  }

  /** The user's x, with each t at its kink's value. */
  extend(x: Float64Array, parameters: Float64Array): Float64Array {
    const { n, lower, upper } = this.original.layout;
    const inside = x.slice(0, n).map((value, j) => Math.min(Math.max(value, lower[j]), upper[j]));
    const values = evaluateGraph(this.kinks.graph, inside, parameters);
    const tops = [...this.kinks.pieces.keys()].map((node) => values[node]);
    return joined(
      inside,
      tops.map((top) => (Number.isFinite(top) ? top : 0)),
    );
  }

  /**
   * By switch |z|: ν, the multiplier that holds it to its side, and w, the Lagrangian's derivative in |z|.
   * If ν ≤ 2w at every tie, the same multipliers serve on all sides: Griewank and Walther's normal growth.
   */
  forcesAt(
    x: Float64Array,
    parameters: Float64Array,
    multipliers: Float64Array,
  ): { nu: number; w: number }[] {
    const { graph, rows } = this;
    const y = [1, ...multipliers];
    const adjoints = adjointsOf(graph, evaluateGraph(graph, x, parameters), rows.roots, y);
    // max(a, b) = (a + b + |z|) / 2. An abs is its own constraint's function too.
    return this.switches.map(({ op, value, row }) => ({
      nu: -y[row],
      w: op === Op.Abs ? adjoints[value] - y[row] : adjoints[value] / (op === Op.Max ? 2 : -2),
    }));
  }

  /** By function of the user's: its formula's true value at a point of this model, less its value here. */
  errorsAt(x: Float64Array, parameters: Float64Array): (row: number) => number {
    const [truth, here] = [this.kinks.graph, this.graph].map((graph) => evaluateGraph(graph, x, parameters));
    const { roots } = this.original.parts.rows;
    return (row) => (roots[row] < 0 ? 0 : truth[roots[row]] - here[this.rows.roots[row]]);
  }
}
