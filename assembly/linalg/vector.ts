// Level-1 kernels. Each takes two lanes at a time and finishes an odd length in scalars.
import { Vec } from "../memory";

export function lanes(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

/** The lane sums of a and of b, as one pair. */
export function fold(a: v128, b: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

/** sum + a b */
export function madd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function clamp(value: f64, low: f64, high: f64): f64 {
  return value < low ? low : value > high ? high : value;
}

/** The larger of a and b; a if b is NaN. Several times quicker than `Math.max`. */
export function larger(a: f64, b: f64): f64 {
  return b > a ? b : a;
}

export function smaller(a: f64, b: f64): f64 {
  return b < a ? b : a;
}

export function copy(out: Vec, x: Vec, n: i32): void {
  if (n > 32) memory.copy(changetype<usize>(out), changetype<usize>(x), (n as usize) << 3);
  else for (let i = 0; i < n; i++) out[i] = x[i];
}

export function fill(out: Vec, value: f64, n: i32): void {
  const both = f64x2.splat(value);
  for (; n >= 4; n -= 4, out = out.from(4)) {
    out.setPair(0, both);
    out.setPair(2, both);
  }
  for (let i = 0; i < n; i++) out[i] = value;
}

export function dot(x: Vec, y: Vec, n: i32): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  for (; n >= 4; n -= 4, x = x.from(4), y = y.from(4)) {
    s0 = madd(s0, x.pair(0), y.pair(0));
    s1 = madd(s1, x.pair(2), y.pair(2));
  }
  let total = lanes(f64x2.add(s0, s1));
  for (let i = 0; i < n; i++) total += x[i] * y[i];
  return total;
}

export function sum(x: Vec, n: i32): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  for (; n >= 4; n -= 4, x = x.from(4)) {
    s0 = f64x2.add(s0, x.pair(0));
    s1 = f64x2.add(s1, x.pair(2));
  }
  let total = lanes(f64x2.add(s0, s1));
  for (let i = 0; i < n; i++) total += x[i];
  return total;
}

/** Σ w_j |x_j| */
export function weightedL1(w: Vec, x: Vec, n: i32): f64 {
  let total = f64x2.splat(0);
  for (let i = 0; i + 1 < n; i += 2) total = madd(total, w.pair(i), f64x2.abs(x.pair(i)));
  return lanes(total) + (n & 1 ? w[n - 1] * abs(x[n - 1]) : 0);
}

/** Σ w_j x_j² */
export function weightedSquares(w: Vec, x: Vec, n: i32): f64 {
  let total = f64x2.splat(0);
  for (let i = 0; i + 1 < n; i += 2) total = madd(total, w.pair(i), f64x2.mul(x.pair(i), x.pair(i)));
  return lanes(total) + (n & 1 ? w[n - 1] * x[n - 1] * x[n - 1] : 0);
}

/** out_j = 1 / x_j */
export function invert(out: Vec, x: Vec, n: i32): void {
  const one = f64x2.splat(1);
  for (let i = 0; i + 1 < n; i += 2) out.setPair(i, f64x2.div(one, x.pair(i)));
  if (n & 1) out[n - 1] = 1 / x[n - 1];
}

/** out += a w_j sign(x_j) */
export function accumulateSigns(out: Vec, a: f64, w: Vec, x: Vec, n: i32): void {
  const both = f64x2.splat(a);
  const zero = f64x2.splat(0);
  for (let i = 0; i + 1 < n; i += 2) {
    const up = v128.and(w.pair(i), f64x2.gt(x.pair(i), zero));
    out.setPair(i, madd(out.pair(i), both, f64x2.sub(up, v128.and(w.pair(i), f64x2.lt(x.pair(i), zero)))));
  }
  if (n & 1 && x[n - 1] != 0) out[n - 1] += a * w[n - 1] * copysign(1, x[n - 1]);
}

/** max |w_j x_j| */
export function weightedMax(w: Vec, x: Vec, n: i32): f64 {
  let top = f64x2.splat(0);
  for (let i = 0; i + 1 < n; i += 2) {
    top = f64x2.pmax(top, f64x2.abs(f64x2.mul(w.pair(i), x.pair(i))));
  }
  const last = n & 1 ? abs(w[n - 1] * x[n - 1]) : 0;
  return larger(larger(f64x2.extract_lane(top, 0), f64x2.extract_lane(top, 1)), last);
}

export function allFinite(x: Vec, n: i32): bool {
  let bits = f64x2.splat(0);
  for (let i = 0; i + 1 < n; i += 2) bits = v128.or(bits, f64x2.sub(x.pair(i), x.pair(i)));
  return !v128.any_true(bits) && (!(n & 1) || isFinite(x[n - 1]));
}

/** out += a x: gradient accumulation. */
export function accumulate(out: Vec, a: f64, x: Vec, n: i32): void {
  const both = f64x2.splat(a);
  for (; n >= 4; n -= 4, out = out.from(4), x = x.from(4)) {
    out.setPair(0, madd(out.pair(0), both, x.pair(0)));
    out.setPair(2, madd(out.pair(2), both, x.pair(2)));
  }
  for (let i = 0; i < n; i++) out[i] += a * x[i];
}

/** out = a x + b y */
export function blend(out: Vec, a: f64, x: Vec, b: f64, y: Vec, n: i32): void {
  const as2 = f64x2.splat(a);
  const bs2 = f64x2.splat(b);
  for (; n >= 4; n -= 4, out = out.from(4), x = x.from(4), y = y.from(4)) {
    out.setPair(0, madd(f64x2.mul(as2, x.pair(0)), bs2, y.pair(0)));
    out.setPair(2, madd(f64x2.mul(as2, x.pair(2)), bs2, y.pair(2)));
  }
  for (let i = 0; i < n; i++) out[i] = a * x[i] + b * y[i];
}

export function subtract(out: Vec, x: Vec, y: Vec, n: i32): void {
  blend(out, 1, x, -1, y, n);
}

/** out = a x */
export function scale(out: Vec, a: f64, x: Vec, n: i32): void {
  const both = f64x2.splat(a);
  for (; n >= 4; n -= 4, out = out.from(4), x = x.from(4)) {
    out.setPair(0, f64x2.mul(both, x.pair(0)));
    out.setPair(2, f64x2.mul(both, x.pair(2)));
  }
  for (let i = 0; i < n; i++) out[i] = a * x[i];
}

/** out_j = x_j y_j */
export function multiply(out: Vec, x: Vec, y: Vec, n: i32): void {
  for (; n >= 4; n -= 4, out = out.from(4), x = x.from(4), y = y.from(4)) {
    out.setPair(0, f64x2.mul(x.pair(0), y.pair(0)));
    out.setPair(2, f64x2.mul(x.pair(2), y.pair(2)));
  }
  for (let i = 0; i < n; i++) out[i] = x[i] * y[i];
}

/** mean += share (x - mean): a running weighted average, with share = γ_t / Γ_t. */
export function average(mean: Vec, share: f64, x: Vec, n: i32): void {
  const both = f64x2.splat(share);
  for (let i = 0; i + 1 < n; i += 2) {
    const old = mean.pair(i);
    mean.setPair(i, madd(old, both, f64x2.sub(x.pair(i), old)));
  }
  if (n & 1) mean[n - 1] += share * (x[n - 1] - mean[n - 1]);
}
