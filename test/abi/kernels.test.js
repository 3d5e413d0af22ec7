import fc from "fast-check";
import { expect, test } from "vitest";
import { Host, OK } from "./host.js";

const host = new Host();
const dot = (x, y) => x.reduce((sum, value, j) => sum + value * y[j], 0);

/** Calls a kernel, whose first argument is its output. Arrays are copied in. */
function expectKernel(name, args, expected) {
  host.wasm.conex_reset();
  const given = args.map((argument) => (Array.isArray(argument) ? host.put(argument) : argument));
  expect(host.wasm[name](...given)).toBe(OK);
  expect(host.read(given[0], expected.length), name).toEqual(
    expected.map((value) => expect.closeTo(value, 10)),
  );
}

const vector = (n) =>
  fc.array(
    fc.integer({ min: -40, max: 40 }).map((k) => k / 8),
    { minLength: n, maxLength: n },
  );
const cases = fc
  .tuple(fc.nat(11), fc.nat(11))
  .chain(([m, n]) => fc.tuple(vector(n), vector(n), vector(m), vector(m), vector(m * n)));

test("each kernel computes its documented formula", () => {
  const property = fc.property(cases, ([x, g, y, s, A]) => {
    const [m, n] = [y.length, x.length];
    const all = (value) => x.map(() => value);
    expectKernel("conex_dot", [[9], x, g, n], [dot(x, g)]);
    expectKernel(
      "conex_accumulate",
      [g, 3, x, n],
      g.map((u, j) => u + 3 * x[j]),
    );
    expectKernel(
      "conex_average",
      [g, 0.25, x, n],
      g.map((u, j) => 0.75 * u + 0.25 * x[j]),
    );
    expectKernel(
      "conex_multiply",
      [s, A, x, m, n],
      s.map((u, i) => u + dot(x, A.slice(i * n))),
    );
    const column = (j) => y.map((_, i) => A[i * n + j]);
    expectKernel(
      "conex_multiply_transposed",
      [g, A, y, m, n],
      g.map((u, j) => u + dot(y, column(j))),
    );
    expectKernel(
      "conex_extrapolate",
      [s, y, s, 0.5, m],
      y.map((u, i) => 1.5 * u - 0.5 * s[i]),
    );

    const shrunk = x.map((u, j) => u - 0.5 * g[j]).map((v) => Math.sign(v) * Math.max(Math.abs(v) - 1, 0));
    const boxed = shrunk.map((u) => Math.min(Math.max(u, -2), 3));
    expectKernel("conex_prox", [all(0), x, g, all(0.5), all(2), all(-2), all(3), n], boxed);

    const floor = y.map((_, i) => (i % 3 ? 0 : -Infinity));
    const moved = y.map((u, i) => Math.max(u + s[i] / 2, floor[i]));
    const cut = Math.min(1, 5 / Math.hypot(...moved));
    expectKernel(
      "conex_project_dual",
      [y, y, s, 2, floor, 5, m],
      moved.map((u) => cut * u),
    );
  });
  fc.assert(property, { seed: 1 });
});
