import { Op } from "../../../bindings/codes.js";
import { InputError } from "../check.js";

/** The most operations and constants in one problem's formulas. */
export const MAX_NODES = 20_000_000;

/** Operations on constants are done at once, so that "x <= sqrt(2)" has a plain limit. */
const FOLD: Partial<Record<Op, (a: number, b: number) => number>> = {
  [Op.Neg]: (a) => -a,
  [Op.Square]: (a) => a * a,
  [Op.Sqrt]: Math.sqrt,
  [Op.Exp]: Math.exp,
  [Op.Log]: Math.log,
  [Op.Log1p]: Math.log1p,
  [Op.Sin]: Math.sin,
  [Op.Cos]: Math.cos,
  [Op.Tan]: Math.tan,
  [Op.Asin]: Math.asin,
  [Op.Acos]: Math.acos,
  [Op.Atan]: Math.atan,
  [Op.Sinh]: Math.sinh,
  [Op.Cosh]: Math.cosh,
  [Op.Tanh]: Math.tanh,
  [Op.Asinh]: Math.asinh,
  [Op.Acosh]: Math.acosh,
  [Op.Atanh]: Math.atanh,
  [Op.Abs]: Math.abs,
  [Op.Sign]: Math.sign,
  [Op.Floor]: Math.floor,
  [Op.Sigmoid]: (a) => 1 / (1 + Math.exp(-a)),
  [Op.Softplus]: (a) => Math.max(a, 0) + Math.log1p(Math.exp(-Math.abs(a))),
  [Op.Add]: (a, b) => a + b,
  [Op.Sub]: (a, b) => a - b,
  [Op.Mul]: (a, b) => a * b,
  [Op.Div]: (a, b) => a / b,
  [Op.Pow]: Math.pow,
  [Op.Atan2]: Math.atan2,
  [Op.Min]: Math.min,
  [Op.Max]: Math.max,
};

/**
 * Expressions as numbered nodes, in which equal subexpressions are one node. Nodes 0 to n - 1 are
 * the variables, operands come before their node, and a node with one operand has b = a.
 */
export class Graph {
  size: number;
  ops: Int32Array;
  a: Int32Array;
  b: Int32Array;
  /** A constant's value, or an input's number. */
  values: Float64Array;
  /** Open addressing over the operations; 0 is an empty slot, since node 0 is a variable. */
  private table: Int32Array = new Int32Array(64);
  private readonly constants = new Map<number, number>();
  private readonly walker = new Walker(this);

  constructor(readonly n: number) {
    this.size = n;
    this.ops = new Int32Array(n + 32);
    this.a = new Int32Array(n + 32);
    this.b = new Int32Array(n + 32);
    this.values = new Float64Array(n + 32);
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
    let node = this.constants.get(value);
    // A Map takes -0 for 0, so + 0 keeps whichever came first from deciding the sign.
    if (node === undefined) this.constants.set(value, (node = this.append(Op.Constant, 0, 0, value + 0)));
    return node;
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
    const left = this.valueOf(a);
    const right = this.valueOf(b);
    if (left !== undefined || right !== undefined) {
      const fold = FOLD[op];
      if (fold && left !== undefined && right !== undefined) return this.constant(fold(left, right));
      const simpler = this.simplify(op, a, b, left, right);
      if (simpler !== undefined) return simpler;
    }
    if (op === Op.Mul && a === b) return this.node(Op.Square, a);
    if (this.ops[a] === Op.Neg && op === Op.Neg) return this.a[a];
    if (this.ops[a] === Op.Neg && op === Op.NegAbs) return this.node(op, this.a[a]);
    return (op === Op.Add || op === Op.Mul) && a > b ? this.intern(op, b, a) : this.intern(op, a, b);
  }

  private simplify(
    op: Op,
    a: number,
    b: number,
    left: number | undefined,
    right: number | undefined,
  ): number | undefined {
    if (op === Op.Add) return left === 0 ? b : right === 0 ? a : undefined;
    if (op === Op.Sub) return left === 0 ? this.node(Op.Neg, b) : right === 0 ? a : undefined;
    if (op === Op.Div) return right === 1 ? a : undefined;
    if (op === Op.When) return left === 0 || right === 0 ? this.constant(0) : undefined;
    if (op === Op.Pow) return right === undefined ? undefined : this.smallPower(a, right);
    if (op !== Op.Mul) return undefined;
    const factor = left ?? right;
    const other = left === undefined ? a : b;
    return factor === 1 ? other : factor === -1 ? this.node(Op.Neg, other) : undefined;
  }

  /** Products are many times quicker than pow, and have SIMD forms. */
  private smallPower(base: number, exponent: number): number | undefined {
    if (!Number.isInteger(exponent) || exponent < 0 || exponent > 8) return undefined;
    if (exponent <= 1) return exponent === 1 ? base : this.constant(1);
    const square = this.node(Op.Square, this.node(Op.Pow, base, this.constant(exponent >> 1)));
    return exponent & 1 ? this.mul(square, base) : square;
  }

  private slotOf(op: Op, a: number, b: number): number {
    const { table } = this;
    const mixed = Math.imul(Math.imul(a, 0x9e3779b1) ^ Math.imul(b + (op << 25), 0x85ebca6b), 0xc2b2ae35);
    for (let slot = (mixed ^ (mixed >>> 15)) & (table.length - 1); ; slot = (slot + 1) & (table.length - 1)) {
      const node = table[slot];
      if (node === 0 || (this.ops[node] === op && this.a[node] === a && this.b[node] === b)) return slot;
    }
  }

  private intern(op: Op, a: number, b: number): number {
    if (2 * (this.size - this.n) >= this.table.length) {
      this.table = new Int32Array(2 ** Math.ceil(Math.log2(3 * (this.size - this.n))));
      for (let node = this.n; node < this.size; node++) {
        if (this.isOperation(node))
          this.table[this.slotOf(this.ops[node], this.a[node], this.b[node])] = node;
      }
    }
    const slot = this.slotOf(op, a, b);
    return (this.table[slot] ||= this.append(op, a, b, 0));
  }

  private append(op: Op, a: number, b: number, value: number): number {
    if (this.size - this.n >= MAX_NODES) {
      throw new InputError(
        "problem",
        `its formulas hold more than ${MAX_NODES} operations. Use data terms for sums over many rows.`,
      );
    }
    if (this.size === this.ops.length) {
      const room = 2 * this.size;
      this.ops = copyInto(new Int32Array(room), this.ops);
      this.a = copyInto(new Int32Array(room), this.a);
      this.b = copyInto(new Int32Array(room), this.b);
      this.values = copyInto(new Float64Array(room), this.values);
    }
    const node = this.size++;
    this.ops[node] = op;
    this.a[node] = a;
    this.b[node] = b;
    this.values[node] = value;
    return node;
  }
}

function copyInto<T extends Int32Array | Float64Array>(target: T, source: T): T {
  target.set(source);
  return target;
}

/** Finds what nodes depend on, with no recursion and in time proportional to the answer. */
export class Walker {
  private seen = new Int32Array(0);
  private stamp = 0;

  constructor(private readonly graph: Pick<Graph, "size" | "ops" | "a" | "b">) {}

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
