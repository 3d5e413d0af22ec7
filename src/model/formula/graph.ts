import { Op } from "../../../bindings/codes.js";
import { InputError } from "../check.js";
import { FOLD } from "./evaluate.js";
import { MAX_NODES } from "./expression.js";

/** What `simplify` returns where no rule applies. */
const NONE = -1;

/** A search that goes further than this down a list is better done in the table. */
const MAX_STEPS = 8;
/** In place of a first use: the node's uses are in the table. */
const TABLED = -1;

/** A constant is hashed by the two halves of its bits. */
const FLOAT = new Float64Array(1);
const HALVES = new Int32Array(FLOAT.buffer);

/**
 * Expressions as numbered nodes, in which equal subexpressions are one node. Nodes 0 to n - 1 are
 * the variables, operands come before their node, and a node with one operand has b = a.
 */
export class Graph {
  size: number;
  ops: Uint8Array;
  a: Int32Array;
  b: Int32Array;
  /** A constant's value, or an input's number. */
  values: Float64Array;
  /**
   * Each node lists the operations that are filed under it: `firstUse` by operand, then `nextUse` by operation, up to
   * a 0. The latest other operand comes first, so a model that is built in order looks at little more than the head,
   * in memory that was just touched, where a hash table would miss the cache.
   */
  private firstUse: Int32Array;
  private nextUse: Int32Array;
  /** Open addressing over the constants and the other operations, as pairs of a node and its hash. Node 0 is an empty slot. */
  private table: Int32Array = new Int32Array(64);
  private tabled = 0;
  private readonly walker = new Walker(this);

  constructor(readonly n: number) {
    this.size = n;
    this.ops = new Uint8Array(n + 32);
    this.a = new Int32Array(n + 32);
    this.b = new Int32Array(n + 32);
    this.values = new Float64Array(n + 32);
    this.firstUse = new Int32Array(n + 32);
    this.nextUse = new Int32Array(n + 32);
  }

  /** Makes room for `count` more nodes at once. */
  reserve(count: number): void {
    if (this.size + count <= this.ops.length) return;
    // Pages that are never written take no memory, so it is the copying that is worth sparing.
    const room = Math.min(this.size + Math.max(count, 3 * this.size), this.n + MAX_NODES);
    if (room <= this.ops.length) return;
    // Variables have only zeros in all but `firstUse`.
    const longer = <T extends Uint8Array | Int32Array | Float64Array>(old: T, from: number = this.n): T => {
      const array = new (old.constructor as new (length: number) => T)(room);
      array.set(old.subarray(from, this.size), from);
      return array;
    };
    this.ops = longer(this.ops);
    this.a = longer(this.a);
    this.b = longer(this.b);
    this.values = longer(this.values);
    this.firstUse = longer(this.firstUse, 0);
    this.nextUse = longer(this.nextUse);
  }

  isOperation(node: number): boolean {
    return this.ops[node] > Op.Input;
  }

  /** See `Walker.reach`. */
  reach(roots: readonly number[]): Int32Array {
    return this.walker.reach(roots);
  }

  /** The node's value if it is a constant. */
  valueOf(node: number): number | undefined {
    return this.ops[node] === Op.Constant ? this.values[node] : undefined;
  }

  constant(value: number): number {
    // Adding 0 turns -0 into 0.
    return this.lookUp(Op.Constant, 0, 0, value + 0);
  }

  /** A new leaf, whose value comes later. A parameter's tag is its number; other tags are negative. */
  input(tag: number): number {
    return this.append(Op.Input, 0, 0, tag);
  }

  add(a: number, b: number): number {
    return this.node(Op.Add, a, b);
  }
  sub(a: number, b: number): number {
    return this.node(Op.Sub, a, b);
  }
  mul(a: number, b: number): number {
    return this.node(Op.Mul, a, b);
  }
  div(a: number, b: number): number {
    return this.node(Op.Div, a, b);
  }
  times(factor: number, a: number): number {
    return this.mul(this.constant(factor), a);
  }

  node(op: Op, a: number, b: number = a): number {
    const { ops } = this;
    if (ops[a] === Op.Constant || ops[b] === Op.Constant) {
      const simpler = this.simplify(op, a, b);
      if (simpler !== NONE) return simpler;
    }
    if (op === Op.Mul && a === b) return this.intern(Op.Square, a, a);
    if (op === Op.Neg && ops[a] === Op.Neg) return this.a[a];
    if (op === Op.Decay && ops[a] === Op.Neg) return this.node(op, this.a[a]);
    const swaps = (op === Op.Add || op === Op.Mul) && a > b;
    return this.intern(op, swaps ? b : a, swaps ? a : b);
  }

  /** For an operation with a constant operand. */
  private simplify(op: Op, a: number, b: number): number {
    const { ops, values } = this;
    const fold = ops[a] === ops[b] && FOLD[op];
    if (fold) return this.constant(fold(values[a], values[b]));
    const left = ops[a] === Op.Constant ? values[a] : NaN;
    const right = ops[b] === Op.Constant ? values[b] : NaN;
    if (op === Op.Add) return left === 0 ? b : right === 0 ? a : NONE;
    if (op === Op.Sub) return left === 0 ? this.node(Op.Neg, b) : right === 0 ? a : NONE;
    if (op === Op.Div) return right === 1 ? a : NONE;
    if (op === Op.When) return left === 0 || right === 0 ? this.constant(0) : NONE;
    if (op === Op.Pow)
      return Number.isInteger(right) && right >= 0 && right <= 8 ? this.smallPower(a, right) : NONE;
    if (op !== Op.Mul) return NONE;
    const other = ops[a] === Op.Constant ? b : a;
    return left === 1 || right === 1 ? other : left === -1 || right === -1 ? this.node(Op.Neg, other) : NONE;
  }

  /** Products are many times quicker than pow, and have SIMD forms. */
  private smallPower(base: number, exponent: number): number {
    if (exponent <= 1) return exponent === 1 ? base : this.constant(1);
    const square = this.node(Op.Square, this.smallPower(base, exponent >> 1));
    return exponent & 1 ? this.mul(square, base) : square;
  }

  private intern(op: Op, a: number, b: number): number {
    const { ops, firstUse, nextUse } = this;
    // The later operand has the fewer uses, as a rule, unless it is a constant.
    const key = ops[b] === Op.Constant || (a > b && ops[a] !== Op.Constant) ? a : b;
    let last = 0;
    let use = firstUse[key];
    // One operand is the key, so sums of operands are in the order of the others.
    for (let steps = 1; use > 0 && this.a[use] + this.b[use] >= a + b; steps++) {
      if (ops[use] === op && this.a[use] === a && this.b[use] === b) return use;
      last = use;
      use = steps < MAX_STEPS ? nextUse[use] : this.moveToTable(key);
    }
    if (use === TABLED) return this.lookUp(op, a, b, 0);
    const node = this.append(op, a, b, 0);
    this.nextUse[node] = use;
    if (last === 0) this.firstUse[key] = node;
    else this.nextUse[last] = node;
    return node;
  }

  private moveToTable(key: number): number {
    const { ops, a, b, firstUse, nextUse } = this;
    for (let use = firstUse[key]; use > 0; use = nextUse[use]) this.lookUp(ops[use], a[use], b[use], 0, use);
    return (firstUse[key] = TABLED);
  }

  /** Finds a node in the table, or adds it: as `known`, if the graph has it already. */
  private lookUp(op: Op, a: number, b: number, value: number, known: number = 0): number {
    if (4 * this.tabled >= this.table.length) this.table = rehashed(this.table);
    const { table } = this;
    const mask = table.length - 2;
    const code = hash(op, a, b, value);
    let slot = code & mask;
    for (let node; (node = table[slot]) !== 0; slot = (slot + 2) & mask) {
      if (table[slot + 1] !== code || this.ops[node] !== op) continue;
      if (op === Op.Constant ? Object.is(this.values[node], value) : this.a[node] === a && this.b[node] === b)
        return node;
    }
    this.tabled++;
    table[slot + 1] = code;
    return (table[slot] = known || this.append(op, a, b, value));
  }

  private append(op: Op, a: number, b: number, value: number): number {
    if (this.size - this.n >= MAX_NODES) {
      throw new InputError(
        "problem",
        `its formulas hold more than ${MAX_NODES} operations. Use data terms for sums over many rows.`,
      );
    }
    if (this.size === this.ops.length) this.reserve(1);
    const node = this.size++;
    this.ops[node] = op;
    this.a[node] = a;
    this.b[node] = b;
    // A fresh page that is read before it is written is mapped twice.
    this.firstUse[node] = 0;
    if (op <= Op.Input) this.values[node] = value;
    return node;
  }
}

function hash(op: Op, a: number, b: number, value: number): number {
  // NaN has many patterns of bits.
  FLOAT[0] = value || 0;
  const half = Math.imul(a ^ HALVES[0], 0x9e3779b1) ^ (b + (op << 25)) ^ HALVES[1];
  const mixed = Math.imul(half ^ (half >>> 16), 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}

/** The same entries in a table of twice the size. */
function rehashed(old: Int32Array): Int32Array {
  const table = new Int32Array(2 * old.length);
  const mask = table.length - 2;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from] === 0) continue;
    let slot = old[from + 1] & mask;
    while (table[slot] !== 0) slot = (slot + 2) & mask;
    table[slot] = old[from];
    table[slot + 1] = old[from + 1];
  }
  return table;
}

/** Finds what nodes depend on, with no recursion and in time proportional to the answer. */
export class Walker {
  private seen = new Int32Array(0);
  private stamp = 0;

  constructor(private readonly graph: Pick<Graph, "size" | "a" | "b"> & { ops: ArrayLike<number> }) {}

  /** The roots and all nodes under them, in ascending order: variables first, operands before their node. */
  reach(roots: readonly number[]): Int32Array {
    const { size, ops, a, b } = this.graph;
    if (this.seen.length < size) this.seen = new Int32Array(2 * size);
    const { seen } = this;
    const stamp = ++this.stamp;
    const found: number[] = [];
    const visit = (node: number): void => {
      if (seen[node] !== stamp) found.push(node);
      seen[node] = stamp;
    };
    for (const root of roots) visit(root);
    for (let k = 0; k < found.length; k++) {
      if (ops[found[k]] <= Op.Input) continue;
      visit(a[found[k]]);
      visit(b[found[k]]);
    }
    return new Int32Array(found).sort();
  }
}
