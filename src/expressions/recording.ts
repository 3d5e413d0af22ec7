// Expressions as plain data, to send to a worker and build there.
import { Op } from "../../bindings/codes.js";
import { type Expression, type Names, type Nodes, TO_NODE } from "../model/formula/expression.js";
import type { Graph } from "../model/formula/graph.js";
import { leavesOf, parameterIndex } from "./leaves.js";

/** Straight-line code. A place from 0 up is a variable, and the negative place ~k is step k. */
export interface Recording {
  ops: Op[];
  /** Each step's operands. A constant has its value in `a`, and a parameter its number. */
  a: number[];
  b: number[];
  /** What was sent in place of each expression. */
  standIns: { place: number }[];
}

/** Takes the place of a graph and its names. The worker checks the variables and parameters. */
export class Recorder implements Nodes, Names {
  readonly n = Infinity;
  readonly recording: Recording = { ops: [], a: [], b: [], standIns: [] };

  standIn(expression: Expression): object {
    const standIn = { place: expression[TO_NODE](this as unknown as Graph, this) };
    this.recording.standIns.push(standIn);
    return standIn;
  }

  constant(value: number): number {
    return this.node(Op.Constant, value, 0);
  }

  reserve(): void {}

  lookup(name: string): number {
    return this.node(Op.Input, parameterIndex(name), 0);
  }

  node(op: Op, a: number, b: number = a): number {
    const { recording } = this;
    recording.a.push(a);
    recording.b.push(b);
    return ~(recording.ops.push(op) - 1);
  }
}

/** Makes the stand-ins expressions again. */
export function revive(recording: Recording): void {
  const replays = new WeakMap<Graph, (place: number) => number>();
  function toNode(this: { place: number }, graph: Graph, names: Names): number {
    let nodeOf = replays.get(graph);
    if (!nodeOf) replays.set(graph, (nodeOf = replay(recording, graph, names)));
    return nodeOf(this.place);
  }
  for (const standIn of recording.standIns) Object.assign(standIn, { [TO_NODE]: toNode });
}

/** Builds every step, and returns what gives a place's node. */
function replay({ ops, a, b }: Recording, graph: Graph, names: Names): (place: number) => number {
  const leaves = leavesOf(graph, names);
  const nodes = new Int32Array(ops.length);
  const nodeOf = (place: number): number => (place < 0 ? nodes[~place] : leaves.variable(place | 0));
  ops.forEach((op, k) => {
    if (op === Op.Constant) nodes[k] = graph.constant(a[k]);
    else if (op === Op.Input) nodes[k] = leaves.parameter(a[k]);
    else nodes[k] = graph.node(op, nodeOf(a[k]), nodeOf(b[k]));
  });
  return nodeOf;
}
