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

/** The shapes of those nodes that are operations. One that is too large has none. `trees` is scratch, by node. */
export function findShapes(graph: Graph, nodes: Int32Array, trees: Int32Array): Shape[] {
  const { ops, a, b, size } = graph;
  hashTrees(graph, trees);
  /** By node: its number in the last element that had it. That is this one if `spelt` agrees. */
  const numbers = new Uint8Array(size);
  // The element that is being spelt.
  const code = new Int32Array(MAX_LENGTH);
  const spelt = new Int32Array(MAX_LENGTH);
  const leaves = new Int32Array(MAX_LENGTH);
  let [root, visits, length, leafCount, hash] = [0, 0, 0, 0, 0];

  /** Spells a node in a form that does not depend on how the graph numbers its operands. */
  const spell = (node: number): number => {
    const number = numbers[node];
    if (spelt[number] === node && number < length) return number;
    if (++visits > MAX_LENGTH) return 0;
    let word = ops[node] === Op.Input ? Op.Constant : ops[node];
    if (word > Op.Input) {
      const swaps = commutes(word) && trees[a[node]] > trees[b[node]];
      const first = spell(swaps ? b[node] : a[node]);
      word += (first << 8) + ((word < Op.Add ? first : spell(swaps ? a[node] : b[node])) << 16);
    } else leaves[leafCount++] = node;
    // Each use of a constant is a leaf of its own, or two that happen to be equal would make a new shape.
    spelt[length] = word === Op.Constant ? -1 : node;
    hash = mix(hash, word << 1);
    code[length] = word;
    return (numbers[node] = length++);
  };

  const shapes = new Map<number, Shape>();
  const file = (): void => {
    let shape = shapes.get(hash);
    if (!shape && shapes.size < MAX_SHAPES)
      shapes.set(
        hash,
        (shape = { code: code.slice(0, length), elements: new IntList(), leaves: new IntList() }),
      );
    if (shape?.code.length !== length) return;
    for (let k = 0; k < length; k++) if (shape.code[k] !== code[k]) return;
    shape.elements.push(root);
    for (let k = 0; k < leafCount; k++) shape.leaves.push(leaves[k]);
  };

  const isFiled = new Uint8Array(size);
  for (let k = 0, budget = WORK_PER_NODE * size; k < nodes.length && budget > 0; k++) {
    root = nodes[k];
    if (isFiled[root] || ops[root] <= Op.Input) continue;
    isFiled[root] = 1;
    visits = length = leafCount = hash = 0;
    spell(root);
    budget -= visits;
    if (visits <= MAX_LENGTH) file();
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
function hashTrees({ ops, a, b, n, size }: Graph, hashes: Int32Array): void {
  hashes.fill(0, 0, n);
  for (let node = n; node < size; node++) {
    const op = ops[node];
    const left = hashes[a[node]];
    const right = hashes[b[node]];
    const swaps = left > right && commutes(op);
    const hash = mix(mix(op, swaps ? right : left), swaps ? left : right);
    hashes[node] = op <= Op.Input ? 1 : hash;
  }
}
