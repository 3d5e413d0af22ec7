import { Op, Order } from "../../codes";
import { Ints, ints, Vec, zeros } from "../../memory";
import { copy, fill } from "../../linalg/vector";
import { apply, sigmoid, sign } from "../../math/scalar";
import { Hessian, Query, Term } from "../term";

/** Columns that share no row of the Hessian have one colour, and one product gives them all. */
@final
export class Colouring {
  constructor(
    readonly colours: i32,
    /** The colour of each variable, or -1 if it enters linearly. */
    readonly colourOf: Ints,
    /** The entries below the diagonal, by colour: the row of the product that holds each, and its place in the Hessian. */
    readonly entryStarts: Ints,
    readonly entryRows: Ints,
    readonly entryPlaces: Ints,
  ) {}
}

/**
 * Formulas, one node at a time, with reverse-mode derivatives. Nodes 0 to n - 1 are the variables, and a
 * node's operands `a` and `b` come before it. A node with one operand has b = a, and a zero derivative for b.
 */
export class Tape extends Term {
  private readonly da: Vec;
  private readonly db: Vec;
  private readonly adjoint: Vec;
  /** 1 for a node that depends on a variable. */
  private readonly varies: Ints;
  private colouring: Colouring = new Colouring(0, ints(0), ints(1), ints(0), ints(0));
  /** Each node's `secondPartials` times its adjoint, last node first. */
  private second: Vec = zeros(0);
  private tangent: Vec = zeros(0);
  /** By node. */
  private isSquaredResidual: Ints = ints(0);

  constructor(
    private readonly n: i32,
    private readonly size: i32,
    private readonly ops: Ints,
    private readonly a: Ints,
    private readonly b: Ints,
    /** Constants are filled in already. */
    private readonly value: Vec,
    /** Each function's node, or -1. */
    private readonly roots: Ints,
    /** Each function's operations, every one before its operands. */
    private readonly sweepStarts: Ints,
    private readonly sweeps: Ints,
  ) {
    super();
    this.da = zeros(size);
    this.db = zeros(size);
    this.adjoint = zeros(size);
    const varies = ints(size, 1);
    for (let k = n; k < size; k++) varies[k] = ops[k] <= Op.Input ? 0 : varies[a[k]] | varies[b[k]];
    this.varies = varies;
  }

  enableHessian(colouring: Colouring): void {
    this.colouring = colouring;
    let count = 0;
    for (let k = this.n; k < this.size; k++) count += secondPartialCount(this.ops[k]);
    this.second = zeros(count);
    this.tangent = zeros(this.size);
  }

  markSquaredResiduals(count: i32, nodes: Ints): void {
    this.isSquaredResidual = ints(this.size);
    for (let k = 0; k < count; k++) this.isSquaredResidual[nodes[k]] = 1;
  }

  add(query: Query): void {
    const point = query.point;
    copy(this.value, point.x, this.n);
    this.forward(point.order > Order.Values);
    for (let i = 0; i < query.pattern.rows; i++) {
      if (this.roots[i] < 0) continue;
      point.own[i] += this.value[this.roots[i]];
      if (point.order > Order.Values) this.addGradient(query, i);
    }
    if (point.order == Order.Hessian) this.addHessian(query.hessian, query.pattern.rows);
  }

  private forward(withPartials: bool): void {
    const value = this.value;
    for (let k = this.n; k < this.size; k++) {
      const op = this.ops[k];
      if (op <= Op.Input) continue;
      const a = value[this.a[k]];
      const b = value[this.b[k]];
      let da: f64 = 1;
      let db: f64 = 1;
      if (op == Op.Add) value[k] = a + b;
      else if (op == Op.Mul) {
        value[k] = a * b;
        da = b;
        db = a;
      } else {
        value[k] = apply(op, a, b);
        if (!withPartials) continue;
        da = partialA(op, a, b, value[k]);
        db = op < Op.Add || !this.varies[this.b[k]] ? 0 : partialB(op, a, b, value[k]);
      }
      // A constant's partial is never needed, and may be NaN.
      this.da[k] = this.varies[this.a[k]] ? da : 0;
      this.db[k] = db;
    }
  }

  private addGradient(query: Query, i: i32): void {
    const adjoint = this.adjoint;
    let conditioning: f64 = 0;
    adjoint[this.roots[i]] = 1;
    for (let p = this.sweepStarts[i], end = this.sweepStarts[i + 1]; p < end; p++) {
      const k = this.sweeps[p];
      const weight = adjoint[k];
      // Skipping zeros also keeps NaN in a branch not taken out of the gradient.
      if (weight == 0) continue;
      adjoint[k] = 0;
      adjoint[this.a[k]] += weight * this.da[k];
      adjoint[this.b[k]] += weight * this.db[k];
      conditioning += abs(weight * this.value[k]);
    }
    if (isFinite(conditioning)) query.point.conditioning[i] += conditioning;
    const pattern = query.pattern;
    for (let p = pattern.starts[i], end = pattern.starts[i + 1]; p < end; p++) {
      query.point.jacobian[p] += adjoint[pattern.columns[p]];
      adjoint[pattern.columns[p]] = 0;
    }
  }

  private addHessian(H: Hessian, functions: i32): void {
    const colouring = this.colouring;
    if (colouring.colours == 0) return;
    this.weighSecondPartials(H.weights, functions, H.isGaussNewton && H.isLeastSquares);
    for (let colour = 0; colour < colouring.colours; colour++) {
      for (let j = 0; j < this.n; j++) this.tangent[j] = colouring.colourOf[j] == colour ? 1 : 0;
      this.hessianProduct();
      for (let j = 0; j < this.n; j++) if (this.tangent[j] != 0) H.diagonal[j] += this.adjoint[j];
      for (let e = colouring.entryStarts[colour]; e < colouring.entryStarts[colour + 1]; e++) {
        H.entries[colouring.entryPlaces[e]] += this.adjoint[colouring.entryRows[e]];
      }
      fill(this.adjoint, 0, this.size);
    }
  }

  /** One reverse sweep of the Lagrangian. */
  private weighSecondPartials(weights: Vec, functions: i32, isGaussNewton: bool): void {
    const adjoint = this.adjoint;
    for (let i = 0; i < functions; i++) if (this.roots[i] >= 0) adjoint[this.roots[i]] += weights[i];
    for (let k = this.size - 1, out = this.second; k >= this.n; k--) {
      const op = this.ops[k];
      const count = secondPartialCount(op);
      const weight = adjoint[k];
      adjoint[k] = 0;
      if (op > Op.Input && weight != 0) {
        const passed = isGaussNewton && this.isSquaredResidual[k] ? 0 : weight;
        adjoint[this.a[k]] += passed * this.da[k];
        adjoint[this.b[k]] += passed * this.db[k];
        if (count > 0)
          secondPartials(out, op, this.value[this.a[k]], this.value[this.b[k]], this.value[k], this.da[k]);
      }
      for (let p = 0; p < count; p++) out[p] = weight != 0 && isFinite(out[p]) ? weight * out[p] : 0;
      out = out.from(count);
    }
    fill(adjoint, 0, this.n);
  }

  /** adjoint = H tangent, by forward over reverse. */
  private hessianProduct(): void {
    const tangent = this.tangent;
    const product = this.adjoint;
    for (let k = this.n; k < this.size; k++) {
      const t = this.da[k] * tangent[this.a[k]] + this.db[k] * tangent[this.b[k]];
      tangent[k] = isFinite(t) ? t : 0;
    }
    for (let k = this.size - 1, second = this.second; k >= this.n; k--) {
      const a = this.a[k];
      const b = this.b[k];
      const count = secondPartialCount(this.ops[k]);
      let toA: f64 = 0;
      let toB: f64 = 0;
      if (count == 3) {
        toA = second[0] * tangent[a] + second[1] * tangent[b];
        toB = second[1] * tangent[a] + second[2] * tangent[b];
      } else if (count == 1) {
        // With one operand, b is a.
        toA = second[0] * tangent[b];
        toB = this.ops[k] == Op.Mul ? second[0] * tangent[a] : 0;
      }
      second = second.from(count);
      if (product[k] != 0) {
        toA += product[k] * this.da[k];
        toB += product[k] * this.db[k];
      }
      product[a] += toA;
      product[b] += toB;
    }
  }
}

/** ∂v/∂a, for v = op(a, b). */
function partialA(op: Op, a: f64, b: f64, v: f64): f64 {
  switch (op) {
    case Op.Neg:
      return -1;
    case Op.Square:
      return 2 * a;
    case Op.Sqrt:
      return 0.5 / v;
    case Op.Exp:
      return v;
    case Op.Log:
      return 1 / a;
    case Op.Log1p:
      return 1 / (1 + a);
    case Op.Sin:
      return Math.cos(a);
    case Op.Cos:
      return -Math.sin(a);
    case Op.Tan:
      return 1 + v * v;
    case Op.Asin:
      return 1 / sqrt(1 - a * a);
    case Op.Acos:
      return -1 / sqrt(1 - a * a);
    case Op.Atan:
      return 1 / (1 + a * a);
    case Op.Sinh:
      return Math.cosh(a);
    case Op.Cosh:
      return Math.sinh(a);
    case Op.Tanh:
      return 1 - v * v;
    case Op.Asinh:
      return 1 / sqrt(a * a + 1);
    case Op.Acosh:
      return 1 / sqrt(a * a - 1);
    case Op.Atanh:
      return 1 / (1 - a * a);
    case Op.Abs:
      return sign(a);
    case Op.Sigmoid:
      return v * sigmoid(-a);
    case Op.Softplus:
      return sigmoid(a);
    case Op.Sub:
      return 1;
    case Op.Div:
      return 1 / b;
    case Op.Pow:
      return b == 0 ? 0 : abs(v) > 1e-290 ? (b * v) / a : b * Math.pow(a, b - 1);
    case Op.Atan2:
      return b / (a * a + b * b);
    case Op.Min:
      return a <= b ? 1 : 0;
    case Op.Max:
      return a >= b ? 1 : 0;
    default:
      return 0;
  }
}

function partialB(op: Op, a: f64, b: f64, v: f64): f64 {
  switch (op) {
    case Op.Sub:
      return -1;
    case Op.Div:
      return -v / b;
    case Op.Pow:
      return v == 0 ? 0 : v * Math.log(a);
    case Op.Atan2:
      return -a / (a * a + b * b);
    case Op.Min:
      return a <= b ? 0 : 1;
    case Op.Max:
      return a >= b ? 0 : 1;
    case Op.When:
      return a != 0 ? 1 : 0;
    default:
      return 0;
  }
}

function secondPartialCount(op: Op): i32 {
  if (op < Op.Add) return i32(op > Op.Neg);
  return op == Op.Mul ? 1 : op == Op.Div || op == Op.Pow || op == Op.Atan2 ? 3 : 0;
}

/** Writes ∂²v/∂a² for one operand, ∂²v/∂a∂b for a product, and otherwise those and ∂²v/∂b². d is ∂v/∂a. */
function secondPartials(out: Vec, op: Op, a: f64, b: f64, v: f64, d: f64): void {
  if (op < Op.Add) out[0] = secondDerivative(op, a, v, d);
  else if (op == Op.Mul) out[0] = 1;
  else if (op == Op.Div) {
    out[0] = 0;
    out[1] = -1 / (b * b);
    out[2] = (2 * v) / (b * b);
  } else if (op == Op.Pow) {
    const log = Math.log(a);
    out[0] = b * (b - 1) * Math.pow(a, b - 2);
    out[1] = (v / a) * (1 + b * log);
    out[2] = v * log * log;
  } else if (op == Op.Atan2) {
    const square = (a * a + b * b) ** 2;
    out[0] = (-2 * a * b) / square;
    out[1] = (a * a - b * b) / square;
    out[2] = -out[0];
  }
}

function secondDerivative(op: Op, a: f64, v: f64, d: f64): f64 {
  switch (op) {
    case Op.Square:
      return 2;
    case Op.Sqrt:
      return (-0.5 * d) / a;
    case Op.Exp:
    case Op.Sinh:
    case Op.Cosh:
      return v;
    case Op.Log:
    case Op.Log1p:
      return -d * d;
    case Op.Sin:
    case Op.Cos:
      return -v;
    case Op.Tan:
      return 2 * v * d;
    case Op.Asin:
    case Op.Acos:
      return a * d * d * d;
    case Op.Atan:
      return -2 * a * d * d;
    case Op.Tanh:
      return -2 * v * d;
    case Op.Asinh:
    case Op.Acosh:
      return -a * d * d * d;
    case Op.Atanh:
      return 2 * a * d * d;
    case Op.Sigmoid:
      return d * (1 - 2 * v);
    case Op.Softplus:
      return d * (1 - d);
    default:
      return 0;
  }
}
