import { BLOCK, Op } from "../../codes";
import { Ints, Vec } from "../../memory";
import { vectorDecay, vectorExp } from "../../math/exp";
import { vectorLog } from "../../math/log";
import { apply } from "../../math/scalar";
import { vectorSine } from "../../math/sine";

/** One operation on two lanes. Callers pass a constant `op`, so that inlining leaves one case. */
class Lanes {
  @inline static apply(op: Op, a: v128, b: v128, one: v128): v128 {
    if (op == Op.Neg) return f64x2.neg(a);
    if (op == Op.Square) return f64x2.mul(a, a);
    if (op == Op.Sqrt) return f64x2.sqrt(a);
    if (op == Op.Abs) return f64x2.abs(a);
    if (op == Op.Add) return f64x2.add(a, b);
    if (op == Op.Sub) return f64x2.sub(a, b);
    if (op == Op.Mul) return f64x2.mul(a, b);
    if (op == Op.Div) return f64x2.div(a, b);
    // pmin and pmax keep a NaN in a; the mask of all ones keeps one in b.
    if (op == Op.Min) return v128.or(f64x2.pmin(a, b), f64x2.ne(b, b));
    if (op == Op.Max) return v128.or(f64x2.pmax(a, b), f64x2.ne(b, b));
    if (op == Op.Less) return v128.and(f64x2.lt(a, b), one);
    if (op == Op.LessEqual) return v128.and(f64x2.le(a, b), one);
    if (op == Op.When) return v128.and(f64x2.ne(a, f64x2.sub(one, one)), b);
    if (op == Op.Weigh) return v128.and(f64x2.ne(a, f64x2.sub(one, one)), f64x2.mul(a, b));
    if (op == Op.AddAbs) return f64x2.add(a, f64x2.abs(b));
    return f64x2.div(v128.bitselect(b, one, f64x2.lt(a, f64x2.sub(one, one))), f64x2.add(one, b));
  }

  @inline static map(op: Op, out: Vec, a: Vec, b: Vec, n: i32): void {
    const one = f64x2.splat(1);
    let to = changetype<usize>(out);
    let left = changetype<usize>(a);
    let right = changetype<usize>(b);
    // Offsets within the instructions spare V8 an addition for each address.
    for (; n > 0; n -= 8, to += 64, left += 64, right += 64) {
      v128.store(to, Lanes.apply(op, v128.load(left), v128.load(right), one));
      v128.store(to, Lanes.apply(op, v128.load(left, 16), v128.load(right, 16), one), 16);
      v128.store(to, Lanes.apply(op, v128.load(left, 32), v128.load(right, 32), one), 32);
      v128.store(to, Lanes.apply(op, v128.load(left, 48), v128.load(right, 48), one), 48);
    }
  }
}

function execute(op: Op, out: Vec, a: Vec, b: Vec, n: i32): void {
  if (op == Op.Mul) Lanes.map(Op.Mul, out, a, b, n);
  else if (op == Op.Add) Lanes.map(Op.Add, out, a, b, n);
  else if (op == Op.Sub) Lanes.map(Op.Sub, out, a, b, n);
  else if (op == Op.Weigh) Lanes.map(Op.Weigh, out, a, b, n);
  else if (op == Op.AddAbs) Lanes.map(Op.AddAbs, out, a, b, n);
  else if (op == Op.Div) Lanes.map(Op.Div, out, a, b, n);
  else if (op == Op.Neg) Lanes.map(Op.Neg, out, a, b, n);
  else if (op == Op.Square) Lanes.map(Op.Square, out, a, b, n);
  else if (op == Op.Sqrt) Lanes.map(Op.Sqrt, out, a, b, n);
  else if (op == Op.Abs) Lanes.map(Op.Abs, out, a, b, n);
  else if (op == Op.Min) Lanes.map(Op.Min, out, a, b, n);
  else if (op == Op.Max) Lanes.map(Op.Max, out, a, b, n);
  else if (op == Op.Less) Lanes.map(Op.Less, out, a, b, n);
  else if (op == Op.LessEqual) Lanes.map(Op.LessEqual, out, a, b, n);
  else if (op == Op.When) Lanes.map(Op.When, out, a, b, n);
  else if (op == Op.SigmoidFrom) Lanes.map(Op.SigmoidFrom, out, a, b, n);
  else if (op == Op.Decay) vectorDecay(out, a, n);
  else if (op == Op.Exp) vectorExp(out, a, n);
  else if (op == Op.Log || op == Op.Log1p) vectorLog(out, a, n, op == Op.Log1p);
  else if (op == Op.Sin || op == Op.Cos) vectorSine(out, out, a, n, op == Op.Cos);
  else if (op == Op.SinCos) vectorSine(out, b, a, n, false);
  else for (let r = 0; r < n; r++) out[r] = apply(op, a[r], b[r]);
}

/** Straight-line code over registers of BLOCK values: losses or shapes, and their derivatives. */
@host
@final
export class Program {
  constructor(
    private readonly length: i32,
    /** Four numbers an instruction: the operation, its result's register, and its operands'. */
    private readonly code: Ints,
    /** The register of each output. */
    private readonly outputs: Ints,
  ) {}

  /** Lanes beyond `count` hold no meaning. */
  @host run(registers: Vec, count: i32): void {
    const n = (count + 7) & ~7;
    for (let k = 0, line = this.code; k < this.length; k++, line = line.from(4)) {
      const out = registers.from(line[1] * BLOCK);
      execute(line[0], out, registers.from(line[2] * BLOCK), registers.from(line[3] * BLOCK), n);
    }
  }

  @inline output(registers: Vec, k: i32): Vec {
    return registers.from(this.outputs[k] * BLOCK);
  }
}
