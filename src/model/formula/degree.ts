// How each node depends on the variables.
import { Op } from "../../../bindings/codes.js";
import type { Graph } from "./graph.js";

export type Nodes = Pick<Graph, "a" | "b"> & { ops: Uint8Array | Int32Array };

const KINKS = new Set([Op.Abs, Op.Sign, Op.Floor, Op.Min, Op.Max, Op.Less, Op.LessEqual, Op.Equal]);

/** Whether an operation has a kink or a jump. It matters only where its operands vary. */
export function isKink(op: Op): boolean {
  return op >= Op.Abs && KINKS.has(op);
}

export enum Degree {
  Constant,
  Affine,
  Nonlinear,
  /** Nonlinear, and with a kink. */
  Nonsmooth,
}

export function degreesOf({ ops, a, b }: Nodes, size: number): Uint8Array {
  const degrees = new Uint8Array(size);
  for (let node = 0; node < size; node++) {
    const op = ops[node];
    const left = degrees[a[node]];
    const right = degrees[b[node]];
    if (op <= Op.Input) degrees[node] = op === Op.Variable ? Degree.Affine : Degree.Constant;
    else if (left + right > 0) {
      const own = isLinearIn(op, left, right)
        ? Degree.Affine
        : isKink(op)
          ? Degree.Nonsmooth
          : Degree.Nonlinear;
      degrees[node] = Math.max(own, left, right);
    }
  }
  return degrees;
}

/** Whether an operation is linear in those of its operands that vary. */
export function isLinearIn(op: Op, left: Degree, right: Degree): boolean {
  if (op === Op.Mul) return left === Degree.Constant || right === Degree.Constant;
  return op === Op.Div ? right === Degree.Constant : op === Op.Add || op === Op.Sub || op === Op.Neg;
}
