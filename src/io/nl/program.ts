// The expressions of a .nl file as they are written, in flat arrays, and their way into a graph.
import type { Op } from "../../../bindings/codes.js";
import { MAX_NODES, type Nodes } from "../../model/formula/expression.js";
import type { Graph } from "../../model/formula/graph.js";
import { fail } from "../errors.js";

export function refuseSize(): never {
  fail("file", `the model holds more than ${MAX_NODES} operations, the most that conex takes.`);
}

/**
 * Straight-line code. A place from 0 to n - 1 is a variable, a later one is an operation on earlier
 * places, and the negative place ~k is number k. An operation with one operand has b = a.
 */
export class Program implements Nodes {
  size: number;
  ops: Uint8Array;
  a: Int32Array;
  b: Int32Array;
  numbers: Float64Array;
  numberCount = 0;

  /** `guess` is of the count of operations. Too high a one costs little, since untouched pages take no memory. */
  constructor(
    readonly n: number,
    guess: number,
  ) {
    const room = Math.min(guess, MAX_NODES);
    this.numbers = new Float64Array(room);
    this.size = n;
    this.ops = new Uint8Array(n + room);
    this.a = new Int32Array(n + room);
    this.b = new Int32Array(n + room);
  }

  constant(value: number): number {
    if (this.numberCount === this.numbers.length) this.numbers = doubled(this.numbers);
    this.numbers[this.numberCount] = value;
    return ~this.numberCount++;
  }

  node(op: Op, a: number, b: number = a): number {
    if (this.size === this.ops.length) this.grow();
    this.ops[this.size] = op;
    this.a[this.size] = a;
    this.b[this.size] = b;
    return this.size++;
  }

  private grow(): void {
    const most = this.n + MAX_NODES;
    if (this.size >= most) refuseSize();
    this.ops = doubled(this.ops, most);
    this.a = doubled(this.a, most);
    this.b = doubled(this.b, most);
  }
}

function doubled<T extends Uint8Array | Int32Array | Float64Array>(array: T, most: number = Infinity): T {
  const longer = new (array.constructor as new (length: number) => T)(Math.min(2 * array.length, most));
  longer.set(array);
  return longer;
}

/** Copies parts of a program into a graph, each once, and in the order in which a parser would meet them. */
export class Copier {
  /** By operation: 1 + its node, or 0 until it has one. */
  private readonly nodes: Int32Array;
  /** The operations that wait for an operand. It has no recursion, since a sum is as deep as it is long. */
  private readonly path: number[] = [];

  constructor(
    readonly program: Program,
    private readonly graph: Graph,
  ) {
    if (graph.n < program.n) fail("x0", `expected the file's ${program.n} variables, but got ${graph.n}.`);
    this.nodes = new Int32Array(program.size);
    graph.reserve(program.size - program.n + program.numberCount);
  }

  copy(root: number): number {
    const { nodes, path, graph } = this;
    const { n, ops, a, b } = this.program;
    let depth = 0;
    if (root >= n && nodes[root] === 0) path[depth++] = root;
    while (depth > 0) {
      const place = path[depth - 1];
      const left = a[place];
      const right = b[place];
      if (left >= n && nodes[left] === 0) path[depth++] = left;
      else if (right >= n && nodes[right] === 0) path[depth++] = right;
      else {
        nodes[place] = 1 + graph.node(ops[place], this.nodeOf(left), this.nodeOf(right));
        depth--;
      }
    }
    return this.nodeOf(root);
  }

  private nodeOf(place: number): number {
    const { n, numbers } = this.program;
    return place >= n ? this.nodes[place] - 1 : place >= 0 ? place : this.graph.constant(numbers[~place]);
  }
}
