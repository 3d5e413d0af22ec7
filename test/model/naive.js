// Plain JavaScript twins, which share no code with the library.
import { expect } from "vitest";

export const sigmoid = (z) => 1 / (1 + Math.exp(-z));
export const softplus = (z) => Math.max(z, 0) + Math.log1p(Math.exp(-Math.abs(z)));
export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
export const total = (values) => values.reduce((a, b) => a + b, 0);
export const mean = (values) => total(values) / values.length;
export const dot = (a, x, offset = 0) => a.reduce((sum, entry, j) => sum + entry * x[offset + j], 0);

/** Uniform on (-1, 1). */
export function uniform(seed) {
  let state = 1 + ((Math.abs(seed) * 7919 + 104729) % 2147483646);
  return () => ((state = (state * 48271) % 2147483647) / 2147483647) * 2 - 1;
}

/** The derivative of a number or an array along v, by a five-point rule. */
export function slopeAlong(f, x, v, h = 1e-4) {
  const [a, b, c, d] = [-2, -1, 1, 2].map((k) => f(Array.from(x, (value, j) => value + k * h * v[j])));
  const rule = (a, b, c, d) => (a - d + 8 * (c - b)) / (12 * h);
  return typeof a === "number" ? rule(a, b, c, d) : Array.from(a, (_, i) => rule(a[i], b[i], c[i], d[i]));
}

export function gradientOf(f, x, h) {
  const axis = (j) => times(x.length, (k) => Number(k === j));
  return times(x.length, (j) => slopeAlong(f, x, axis(j), h));
}

/** Every entry agrees, to `tolerance` times the largest expected one, or times 1. */
export function expectClose(actual, expected, tolerance) {
  const [got, wanted] = [actual, expected].map((v) => (typeof v === "number" ? [v] : Array.from(v)));
  expect(got.length).toBe(wanted.length);
  const size = wanted.reduce((most, v) => Math.max(most, Math.abs(v)), 1);
  const k = wanted.findIndex((v, i) => !(Math.abs(got[i] - v) <= tolerance * size));
  expect(k, `entry ${k} is ${got[k]}, not ${wanted[k]}`).toBe(-1);
}
