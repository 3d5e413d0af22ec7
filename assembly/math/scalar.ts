// Each operation's value, one number at a time.
import { Op } from "../codes";

export function sigmoid(a: f64): f64 {
  const e = Math.exp(-abs(a));
  return (a < 0 ? e : 1) / (1 + e);
}

export function sign(a: f64): f64 {
  return a > 0 ? 1 : a < 0 ? -1 : a;
}

export function apply(op: Op, a: f64, b: f64): f64 {
  switch (op) {
    case Op.Neg:
      return -a;
    case Op.Square:
      return a * a;
    case Op.Sqrt:
      return sqrt(a);
    case Op.Exp:
      return Math.exp(a);
    case Op.Log:
      return Math.log(a);
    case Op.Log1p:
      return Math.log1p(a);
    case Op.Sin:
      return Math.sin(a);
    case Op.Cos:
      return Math.cos(a);
    case Op.Tan:
      return Math.tan(a);
    case Op.Asin:
      return Math.asin(a);
    case Op.Acos:
      return Math.acos(a);
    case Op.Atan:
      return Math.atan(a);
    case Op.Sinh:
      return Math.sinh(a);
    case Op.Cosh:
      return Math.cosh(a);
    case Op.Tanh:
      return Math.tanh(a);
    case Op.Asinh:
      return Math.asinh(a);
    case Op.Acosh:
      return Math.acosh(a);
    case Op.Atanh:
      return Math.atanh(a);
    case Op.Abs:
      return abs(a);
    case Op.Sign:
      return sign(a);
    case Op.Floor:
      return floor(a);
    case Op.Sigmoid:
      return sigmoid(a);
    case Op.Softplus:
      return max(a, 0) + Math.log1p(Math.exp(-abs(a)));
    case Op.Add:
      return a + b;
    case Op.Sub:
      return a - b;
    case Op.Mul:
      return a * b;
    case Op.Div:
      return a / b;
    case Op.Pow:
      return Math.pow(a, b);
    case Op.Atan2:
      return Math.atan2(a, b);
    case Op.Min:
      return min(a, b);
    case Op.Max:
      return max(a, b);
    case Op.Less:
      return a < b ? 1 : 0;
    case Op.LessEqual:
      return a <= b ? 1 : 0;
    case Op.Equal:
      return a == b ? 1 : 0;
    case Op.When:
      return a != 0 ? b : 0;
    default:
      return NaN;
  }
}
