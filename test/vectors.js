// Slow, plain vector arithmetic for tests. Results are plain arrays.
import { seeded } from "../src/model/host/random.js";

export const range = (n, entry) => Array.from({ length: n }, (_, j) => entry(j));
export const total = (values) => values.reduce((sum, value) => sum + value, 0);
export const mean = (values) => total(values) / values.length;
export const dot = (x, y) => total(range(x.length, (j) => x[j] * y[j]));
export const norm = (x) => Math.sqrt(dot(x, x));
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
/** x + a y */
export const plus = (x, a, y) => range(x.length, (j) => x[j] + a * y[j]);
export const distance = (x, y) => norm(plus(x, -1, y));

/** The largest difference between entries, relative to the expected entry where that is above 1. */
export function gap(actual, expected) {
  if (actual.length !== expected.length) return Infinity;
  const difference = (j) => (actual[j] === expected[j] ? 0 : Math.abs(actual[j] - expected[j]));
  return Math.max(0, ...range(actual.length, (j) => difference(j) / Math.max(1, Math.abs(expected[j]))));
}

/** Seeded draws, uniform between two limits. */
export function draws(seed) {
  const random = seeded(seed, 7);
  const number = (low = -1, high = 1) => low + (high - low) * random();
  const vector = (n, low, high) => range(n, () => number(low, high));
  return { number, vector, pick: (...choices) => choices[Math.floor(number(0, choices.length))] };
}
