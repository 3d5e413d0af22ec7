import fc from "fast-check";
import { expect, test } from "vitest";
import { Op } from "../../bindings/codes.js";
import { Graph } from "../../src/model/formula/graph.js";

test.each([
  ["ascending", (k) => k],
  ["descending", (k) => 99 - k],
  ["scattered", (k) => (37 * k) % 100],
])("differences of all pairs of variables are found again, when made in %s order", (_, order) => {
  const graph = new Graph(100);
  const makeAll = () =>
    Array.from({ length: 100 * 100 }, (_, k) => graph.sub(order(k % 100), order(Math.floor(k / 100))));
  expect(makeAll()).toEqual(makeAll());
  expect(graph.size).toBe(100 + 100 * 100);
});

test("two nodes are one exactly when they are written alike, however often an operand is used", () => {
  const graph = new Graph(3);
  const known = new Map();
  const check = (key, node) => {
    if (!known.has(key)) known.set(key, node);
    expect(node).toBe(known.get(key));
  };
  // None of these operations or constants is simplified away.
  const step = fc.tuple(fc.constantFrom(Op.Atan2, Op.Min, Op.Sub), fc.nat(40), fc.nat(40), fc.nat(300));
  const steps = fc.sample(fc.noBias(step), { seed: 1, numRuns: 4000 });
  const operations = [0, 1, 2];
  for (const [op, i, j, k] of [...steps, ...steps]) {
    const constant = graph.constant(2 + k / 7);
    check(`${k}`, constant);
    const [a, b] = [operations[i % operations.length], j < 10 ? constant : operations[j % operations.length]];
    const node = graph.node(op, a, b);
    check(`${op} ${a} ${b}`, node);
    if (!operations.includes(node)) operations.push(node);
  }
  expect(new Set(known.values()).size).toBe(known.size);
  expect(graph.size).toBe(3 + known.size);
  expect([graph.constant(-0), graph.constant(0 / 0)]).toEqual([graph.constant(0), graph.constant(-NaN)]);
});
