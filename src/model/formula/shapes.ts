// Groups elements that do the same operations on different variables, constants and parameters.
import { Op } from "../../../bindings/codes.js";
import { IntList } from "../int-list.js";
import type { Graph } from "./graph.js";

/** The most nodes in an element, so that a byte numbers them. */
const MAX_LENGTH = 256;
/** Elements repeat what they share, so the work is held to this much for each node of the graph. */
const WORK_PER_NODE = 16;
/** A model with more shapes than this has little to gain from them. */
const MAX_SHAPES = 4096;

export interface Shape {
  /** Each node as op + 2⁸ a + 2¹⁶ b, operands first. A leaf is a variable, which comes once, or a constant. */
  code: Int32Array;
  /** The node of each element, and the nodes of its leaves, one element after another. */
  elements: IntList;
  leaves: IntList;
}

/** The shapes of those nodes that are operations. One that is too large has none. */
export function findShapes(graph: Graph, nodes: Int32Array): Shape[] {
  const reader = new ShapeReader(graph);
  const shapes = new Map<number, Shape>();
  const isRead = new Uint8Array(graph.size);
  let budget = WORK_PER_NODE * graph.size;
  for (let k = 0; k < nodes.length && budget > 0; k++) {
    const node = nodes[k];
    if (isRead[node] || graph.ops[node] <= Op.Input) continue;
    isRead[node] = 1;
    const fits = reader.read(node);
    budget -= reader.visits;
    if (!fits) continue;
    let shape = shapes.get(reader.hash);
    if (!shape && shapes.size < MAX_SHAPES) {
      shape = { code: reader.code.slice(0, reader.visits), elements: new IntList(), leaves: new IntList() };
      shapes.set(reader.hash, shape);
    }
    if (!shape || !reader.matches(shape.code)) continue;
    shape.elements.push(node);
    for (let leaf = 0; leaf < reader.leafCount; leaf++) shape.leaves.push(reader.leaves[leaf]);
  }
  return [...shapes.values()];
}

function mix(hash: number, word: number): number {
  return (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + word) >> 1;
}

function commutes(op: Op): boolean {
  return op === Op.Add || op === Op.Mul;
}

/** By node: a hash of its tree of operations, which tells leaves apart only by kind. */
function hashTrees({ ops, a, b, n, size }: Graph): Int32Array {
  const hashes = new Int32Array(size);
  for (let node = n; node < size; node++) {
    const op = ops[node];
    const left = hashes[a[node]];
    const right = hashes[b[node]];
    if (op <= Op.Input) hashes[node] = 1;
    else hashes[node] = commutes(op) && left > right ? mix(mix(op, right), left) : mix(mix(op, left), right);
  }
  return hashes;
}

/** Spells one element after another in a form that does not depend on how the graph numbers its nodes. */
class ShapeReader {
  readonly code = new Int32Array(MAX_LENGTH);
  readonly leaves = new Int32Array(MAX_LENGTH);
  leafCount = 0;
  visits = 0;
  hash = 0;
  private length = 0;
  private root = -1;
  private readonly trees: Int32Array;
  /** By node: the last element that had it, and its number there. */
  private readonly seenIn: Int32Array;
  private readonly numbers: Uint8Array;

  constructor(private readonly graph: Graph) {
    this.trees = hashTrees(graph);
    this.seenIn = new Int32Array(graph.size);
    this.numbers = new Uint8Array(graph.size);
  }

  /** False if the element is too large. */
  read(root: number): boolean {
    this.root = root;
    this.length = this.leafCount = this.visits = this.hash = 0;
    this.visit(root);
    return this.visits <= MAX_LENGTH;
  }

  matches(code: Int32Array): boolean {
    for (let k = 0; k < code.length; k++) if (code[k] !== this.code[k]) return false;
    return code.length === this.length;
  }

  private visit(node: number): number {
    if (this.seenIn[node] === this.root) return this.numbers[node];
    if (++this.visits > MAX_LENGTH) return 0;
    const { ops, a, b } = this.graph;
    let word = ops[node];
    if (word > Op.Input) {
      const swaps = commutes(word) && this.trees[a[node]] > this.trees[b[node]];
      const first = this.visit(swaps ? b[node] : a[node]);
      const second = word < Op.Add ? first : this.visit(swaps ? a[node] : b[node]);
      word += (first << 8) + (second << 16);
    } else {
      this.leaves[this.leafCount++] = node;
      if (word === Op.Input) word = Op.Constant;
    }
    // Each use of a constant is a leaf of its own, or two that happen to be equal would make a new shape.
    if (word !== Op.Constant) this.seenIn[node] = this.root;
    this.numbers[node] = this.length;
    this.code[this.length] = word;
    this.hash = mix(this.hash, word << 1);
    return this.length++;
  }
}
