// The kernels of a primal-dual step, behind checks of their arguments.
import { Vec } from "../../memory";
import { addDots, addRows } from "../../linalg/dense";
import { accumulate, average, dot } from "../../linalg/vector";
import { proxBox } from "../../prox/box";
import { extrapolate, projectDual } from "../../prox/dual-ball";
import { Status } from "./codes";
import { holds } from "./registry";

export function conex_dot(out: Vec, x: Vec, y: Vec, n: i32): Status {
  if (n < 0) return Status.BadSize;
  if (!(holds(out, 1) && holds(x, n) && holds(y, n))) return Status.BadPointer;
  out[0] = dot(x, y, n);
  return Status.Ok;
}

export function conex_accumulate(out: Vec, a: f64, x: Vec, n: i32): Status {
  if (n < 0) return Status.BadSize;
  if (!(holds(out, n) && holds(x, n))) return Status.BadPointer;
  accumulate(out, a, x, n);
  return Status.Ok;
}

export function conex_average(mean: Vec, share: f64, x: Vec, n: i32): Status {
  if (n < 0) return Status.BadSize;
  if (!(holds(mean, n) && holds(x, n))) return Status.BadPointer;
  average(mean, share, x, n);
  return Status.Ok;
}

export function conex_multiply(out: Vec, A: Vec, x: Vec, m: i32, n: i32): Status {
  if (m < 0 || n < 0) return Status.BadSize;
  if (!(holds(out, m) && holds(A, f64(m) * f64(n)) && holds(x, n))) return Status.BadPointer;
  addDots(out, A, m, n, x, n);
  return Status.Ok;
}

export function conex_multiply_transposed(out: Vec, A: Vec, y: Vec, m: i32, n: i32): Status {
  if (m < 0 || n < 0) return Status.BadSize;
  if (!(holds(out, n) && holds(A, f64(m) * f64(n)) && holds(y, m))) return Status.BadPointer;
  addRows(out, A, m, n, y, n);
  return Status.Ok;
}

export function conex_prox(
  out: Vec,
  x: Vec,
  g: Vec,
  step: Vec,
  l1: Vec,
  lower: Vec,
  upper: Vec,
  n: i32,
): Status {
  if (n < 0) return Status.BadSize;
  if (!(holds(out, n) && holds(x, n) && holds(g, n) && holds(step, n))) return Status.BadPointer;
  if (!(holds(l1, n) && holds(lower, n) && holds(upper, n))) return Status.BadPointer;
  proxBox(out, x, g, step, l1, lower, upper, n);
  return Status.Ok;
}

export function conex_extrapolate(out: Vec, F: Vec, previous: Vec, theta: f64, m: i32): Status {
  if (m < 0) return Status.BadSize;
  if (!(holds(out, m) && holds(F, m) && holds(previous, m))) return Status.BadPointer;
  extrapolate(out, F, previous, theta, m);
  return Status.Ok;
}

export function conex_project_dual(out: Vec, y: Vec, s: Vec, tau: f64, floor: Vec, B: f64, m: i32): Status {
  if (m < 0) return Status.BadSize;
  if (!(holds(out, m) && holds(y, m) && holds(s, m) && holds(floor, m))) return Status.BadPointer;
  if (!(tau > 0 && B > 0)) return Status.BadValue;
  projectDual(out, y, s, tau, floor, B, m);
  return Status.Ok;
}
