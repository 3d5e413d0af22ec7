import { Activation, Op } from "../../../bindings/codes.js";
import type { MatrixLayout, NetworkLayout, PassLayout } from "../../../bindings/layout.js";
import { isKink } from "../formula/degree.js";
import { differentiate, findAdjoints } from "../formula/differentiate.js";
import type { Graph } from "../formula/graph.js";
import { rounded } from "../formula/rounded.js";
import { lower, schedule } from "./program.js";

/** The tag of an input that is not a parameter. */
const SUPPLIED = -1;

/** What terms must have in common to share a pass. */
export interface PassKey {
  matrix: MatrixLayout;
  start: number;
  classes: number;
  network: NetworkLayout | undefined;
  labels: Float64Array | undefined;
  batch: number;
}

/** Each pair of the variables that the losses name takes code of its own, so beyond this many the curvature is learnt. */
export const MOST_CURVED_EXTRAS = 64;

/** The module has second derivatives only for scores that are linear in x. */
export function hasHessian({ network, extras }: PassKey & { extras: number[] }): boolean {
  return !network && extras.length <= MOST_CURVED_EXTRAS;
}

/** Gathers the losses of one pass, which share their subexpressions too. */
export class PassBuilder {
  readonly z: number;
  readonly uses: PassLayout["uses"] = [];
  /** The variables that the losses name directly. */
  readonly extras = new Set<number>();
  readonly kinks = new Set<number>();
  private readonly columns = new Map<Float64Array, number>();
  /** Each loss's number, by its node. */
  private readonly losses = new Map<number, number>();

  constructor(
    readonly key: PassKey,
    private readonly graph: Graph,
  ) {
    this.z = graph.input(SUPPLIED);
  }

  column(values: Float64Array): number {
    const node = this.columns.get(values) ?? this.graph.input(SUPPLIED);
    this.columns.set(values, node);
    return node;
  }

  /** The variables that a loss names directly. */
  extrasOf(loss: number): Int32Array {
    return this.graph.reach([loss]).filter((node) => node < this.graph.n);
  }

  /** Whether a loss has a kink or a jump in z or a variable, which are noted. One in the row's own values, as in abs(y), does not count. */
  noteKinks(loss: number): boolean {
    const { graph } = this;
    const varying = new Set([this.z, ...this.extrasOf(loss)]);
    let isAny = false;
    for (const node of graph.reach([loss])) {
      if (!graph.isOperation(node) || !(varying.has(graph.a[node]) || varying.has(graph.b[node]))) continue;
      varying.add(node);
      if (!isKink(graph.ops[node])) continue;
      this.kinks.add(node);
      isAny = true;
    }
    return isAny;
  }

  /** Whether rounding off its kinks leaves it smooth. */
  get canBeRounded(): boolean {
    const isCorner = (node: number): boolean => [Op.Abs, Op.Min, Op.Max].includes(this.graph.ops[node]);
    return this.key.network?.activation !== Activation.Relu && [...this.kinks].every(isCorner);
  }

  /** Whether a kink is more than squared, as the squared hinge's is, which leaves the slope continuous. */
  get hasSharpKink(): boolean {
    const { graph, kinks } = this;
    const losses = [...this.losses.keys()];
    const reads = (node: number): boolean =>
      graph.isOperation(node) &&
      graph.ops[node] !== Op.Square &&
      (kinks.has(graph.a[node]) || kinks.has(graph.b[node]));
    return losses.some((loss) => kinks.has(loss)) || graph.reach(losses).some(reads);
  }

  private roundOff(losses: number[], parameter: number): number[] {
    const { graph } = this;
    const mu = graph.input(parameter);
    const image = new Map<number, number>();
    for (const node of graph.reach(losses)) {
      if (!graph.isOperation(node)) continue;
      const [a, b] = [graph.a[node], graph.b[node]].map((operand) => image.get(operand) ?? operand);
      const op = graph.ops[node];
      image.set(node, this.kinks.has(node) ? rounded(graph, op, a, b, mu) : graph.node(op, a, b));
    }
    return losses.map((loss) => image.get(loss) ?? loss);
  }

  use(node: number, row: number, weight: number): void {
    const loss = this.losses.get(node) ?? this.losses.size;
    this.losses.set(node, loss);
    this.uses.push({ loss, row, weight });
    for (const variable of this.extrasOf(node)) this.extras.add(variable);
  }

  /** Registers and outputs are in the order that assembly/oracle/data/pass.ts describes. `smoothing` is as in `Parts`. */
  build(smoothing?: number): PassLayout {
    const { graph, z } = this;
    const exact = [...this.losses.keys()];
    const losses = smoothing === undefined ? exact : this.roundOff(exact, smoothing);
    const extras = [...this.extras].sort((a, b) => a - b);
    const adjoints = losses.map((loss) => findAdjoints(graph, loss, graph.n));
    const byExtra = extras.map((v) => adjoints.map((of) => of.get(v) ?? graph.constant(0)));
    const slopes = differentiate(graph, losses, z);
    const first = [...losses, ...slopes, ...losses.flatMap((_, k) => byExtra.map((column) => column[k]))];
    const weights = losses.map(() => graph.input(SUPPLIED));
    const second = hasHessian({ ...this.key, extras })
      ? this.secondDerivatives([slopes, ...byExtra], weights, extras)
      : [];
    const outputs = lower(graph, [...first, ...second]);

    const constants = [...graph.reach(outputs)].filter(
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
