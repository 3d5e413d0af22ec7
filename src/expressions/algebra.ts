// Sums, products and norms. On numbers alone, each gives numbers.
import { Op } from "../../bindings/codes.js";
import { isList } from "../model/check.js";
import { NORM } from "../model/formula/functions.js";
import { fail, refuse } from "./errors.js";
import { apply, type Operation } from "./formula.js";
import { refuseShape, type Scalar } from "./shapes.js";

type Vector<T> = ArrayLike<T>;
type Matrix<T> = ArrayLike<ArrayLike<T>>;
type Entries<T> = Vector<T> | Matrix<T>;

/** Joins the operands by one operation, after applying another to each. */
function reduction(join: Op, each?: Op): Operation {
  return {
    build(walk, operands) {
      const { nodes } = walk;
      let total: number | undefined;
      for (let k = 0; k < operands.length; k++) {
        const operand = operands[k];
        const term = each === undefined ? walk.nodeOf(operand) : nodes.node(each, walk.nodeOf(operand));
        total = total === undefined ? term : nodes.node(join, total, term);
      }
      return total ?? nodes.constant(0);
    },
  };
}

const SUM = reduction(Op.Add);
const SUM_SQUARES = reduction(Op.Add, Op.Square);
const NORMS = new Map<number, Operation>([
  [1, reduction(Op.Add, Op.Abs)],
  [2, { build: (walk, operands) => NORM.build(walk.nodes, operands.map(walk.nodeOf, walk)) }],
  [Infinity, reduction(Op.Max, Op.Abs)],
]);

/** Its operands are one vector and then the other. */
const DOT: Operation = {
  build(walk, operands) {
    const { nodes } = walk;
    const length = operands.length / 2;
    let total = nodes.constant(0);
    for (let k = 0; k < length; k++) {
      const a = operands[k];
      const b = operands[length + k];
      // A zero coefficient adds nothing to the Jacobian's pattern.
      if (typeof a !== typeof b && (a === 0 || b === 0)) continue;
      total = nodes.node(Op.Add, total, nodes.node(Op.Mul, walk.nodeOf(a), walk.nodeOf(b)));
    }
    return total;
  },
};

function listOf(field: string, value: unknown, expected: string): unknown[] {
  return isList(value) ? Array.from(value) : refuse(field, value, expected);
}

function entriesOf(field: string, value: unknown): unknown[] {
  const list = listOf(field, value, "a vector or a matrix");
  return isList(list[0]) ? rowsOf(field, list).flat() : list;
}

function rowsOf(field: string, matrix: unknown[]): unknown[][] {
  const rows = matrix.map((row) => listOf(field, row, "a row of a matrix"));
  for (const row of rows) if (row.length !== rows[0].length) refuseShape(field, rows[0], row);
  return rows;
}

/** The sum of the entries. */
export function sum(values: Entries<number>): number;
export function sum<T extends Scalar>(values: Entries<T | number>): T;
export function sum(values: unknown): Scalar {
  return apply("sum", SUM, entriesOf("sum", values));
}

/** The sum of the entries' squares. Unlike the square of `norm`, it is smooth at 0. */
export function sumSquares(values: Entries<number>): number;
export function sumSquares<T extends Scalar>(values: Entries<T | number>): T;
export function sumSquares(values: unknown): Scalar {
  return apply("sumSquares", SUM_SQUARES, entriesOf("sumSquares", values));
}

/** The p-norm of the entries, where p is 1, 2 or Infinity. */
export function norm(values: Entries<number>, p?: number): number;
export function norm<T extends Scalar>(values: Entries<T | number>, p?: number): T;
export function norm(values: unknown, p: number = 2): Scalar {
  return apply("norm", NORMS.get(p) ?? refuse("norm.p", p, "1, 2 or Infinity"), entriesOf("norm", values));
}

export function dot(a: Vector<number>, b: Vector<number>): number;
export function dot<T extends Scalar>(a: Vector<T | number>, b: Vector<T | number>): T;
export function dot(a: unknown, b: unknown): Scalar {
  const [left, right] = [listOf("dot", a, "a vector"), listOf("dot", b, "a vector")];
  if (left.length !== right.length) refuseShape("dot", left, right);
  return apply("dot", DOT, left.concat(right));
}

/** The product A B of two matrices, A x of a matrix and a vector, or xᵀA of a vector and a matrix. */
export function matmul(a: Matrix<number>, b: Matrix<number>): number[][];
export function matmul(...factors: Mixed<number>): number[];
export function matmul<T extends Scalar>(a: Matrix<T | number>, b: Matrix<T | number>): T[][];
export function matmul<T extends Scalar>(...factors: Mixed<T | number>): T[];
export function matmul(a: unknown, b: unknown): unknown {
  const [left, right] = [a, b].map((factor) => listOf("matmul", factor, "a vector or a matrix"));
  const [hasRows, hasColumns] = [isList(left[0]), isList(right[0])];
  if (!hasRows && !hasColumns) fail("matmul", "expected a matrix, but got two vectors. Use dot.");
  const rows = hasRows ? rowsOf("matmul", left) : [left];
  if (rows[0].length !== right.length)
    fail(
      "matmul",
      `the first factor has ${rows[0].length} columns, but the second has ${right.length} rows.`,
    );
  const columns = hasColumns ? transposed(rowsOf("matmul", right)) : [right];
  const product = rows.map((row) => columns.map((column) => apply("matmul", DOT, row.concat(column))));
  return hasRows && hasColumns ? product : product.flat();
}

type Mixed<T> = [a: Matrix<T>, x: Vector<T>] | [x: Vector<T>, a: Matrix<T>];

function transposed(rows: unknown[][]): unknown[][] {
  return rows[0].map((_, j) => rows.map((row) => row[j]));
}
