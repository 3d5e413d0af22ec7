import { Op } from "../../../bindings/codes.js";
import type { MatrixLayout, PassLayout } from "../../../bindings/layout.js";
import { differentiate } from "../formula/differentiate.js";
import { Graph, Walker } from "../formula/graph.js";
import { type Declarations, ProblemScope } from "../formula/scope.js";
import { lower, schedule } from "./program.js";

/** The tag of an input that is not a parameter. */
const SUPPLIED = -1;

/** What terms must have in common to share a pass. */
export interface PassKey {
  matrix: MatrixLayout;
  start: number;
  classes: number;
  labels: Float64Array | undefined;
  batch: number;
}

/** Gathers the losses of one pass in one graph, so that they share their subexpressions too. */
export class PassBuilder {
  readonly graph: Graph;
  readonly scope: ProblemScope;
  readonly z: number;
  readonly uses: PassLayout["uses"] = [];
  private readonly columns = new Map<Float64Array, number>();
  private readonly losses: number[] = [];

  constructor(
    readonly key: PassKey,
    n: number,
    declarations: Declarations,
  ) {
    this.graph = new Graph(n);
    this.scope = new ProblemScope(this.graph, declarations);
    this.z = this.graph.input(SUPPLIED);
  }

  column(values: Float64Array): number {
    const node = this.columns.get(values) ?? this.graph.input(SUPPLIED);
    this.columns.set(values, node);
    return node;
  }

  use(node: number, row: number, weight: number): void {
    if (!this.losses.includes(node)) this.losses.push(node);
    this.uses.push({ loss: this.losses.indexOf(node), row, weight });
  }

  /** The variables that the losses name directly. */
  get extras(): number[] {
    return [...new Walker(this.graph).reach(this.losses)].filter((node) => node < this.graph.n);
  }

  /** Registers and outputs are in the order that assembly/oracle/data/pass.ts describes. */
  build(): PassLayout {
    const { graph, losses, z, extras } = this;
    const byExtra = extras.map((v) => differentiate(graph, losses, v));
    const slopes = differentiate(graph, losses, z);
    const first = [...losses, ...slopes, ...losses.flatMap((_, k) => byExtra.map((column) => column[k]))];
    const weights = losses.map(() => graph.input(SUPPLIED));
    const second = this.key.classes > 1 ? [] : this.secondDerivatives([slopes, ...byExtra], weights, extras);
    const outputs = lower(graph, [...first, ...second]);

    const constants = [...new Walker(graph).reach(outputs)].filter(
      (node) =>
        graph.ops[node] === Op.Constant || (graph.ops[node] === Op.Input && graph.values[node] !== SUPPLIED),
    );
    const leaves = new Map(
      [z, ...this.columns.values(), ...extras, ...weights, ...constants].map((node, k) => [node, k]),
    );
    const programs = [losses.length, first.length, outputs.length].map((count) =>
      schedule(graph, outputs.slice(0, count), leaves),
    );
    return {
      ...this.key,
      losses: losses.length,
      uses: this.uses,
      columns: [...this.columns.keys()],
      extras,
      constants: {
        values: Float64Array.from(constants, (node) => graph.values[node]),
        parameters: constants.flatMap((node, k) =>
          graph.ops[node] === Op.Input ? [[k, graph.values[node]]] : [],
        ),
      },
      registers: Math.max(...programs.map((program) => program.registers)),
      programs,
    };
  }

  /** `slopes[0]` has each loss's derivative in z, and `slopes[1 + k]` that in extra k. */
  private secondDerivatives(slopes: number[][], weights: number[], extras: number[]): number[] {
    const { graph } = this;
    const lagrangian = slopes.map((column) =>
      column.reduce(
        (total, slope, k) =>
          graph.valueOf(slope) === 0 ? total : graph.add(total, graph.mul(weights[k], slope)),
        graph.constant(0),
      ),
    );
    const amongExtras = extras.flatMap((v, k) => differentiate(graph, lagrangian.slice(1, k + 2), v));
    return [...differentiate(graph, lagrangian, this.z), ...amongExtras];
  }
}
