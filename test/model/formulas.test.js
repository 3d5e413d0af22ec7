import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile, evaluate, InputError, meanLoss, minimize } from "../../src/index.js";
import { modelOf } from "../../src/model/model.js";
import { refusal } from "./compare.js";
import { expectClose } from "./naive.js";

const x0 = { a: 2, b: 3 };
const valueOf = (objective, rest) => evaluate({ x0, objective, ...rest }).objective;

test.each([
  ["-a^2", -4],
  ["-2^2", -4],
  ["a^b^2", 512],
  ["a ** -1", 0.5],
  ["a^-b * 8", 1],
  ["a - b - 1", -2],
  ["12 / a / b", 2],
  ["12 / a * b", 18],
  ["1 + a * b^2", 19],
  ["a - -b + +1", 6],
  ["pow(a, b)", 8],
  [".5e1 + 1. + 2E-1", 6.2],
  [" x[ 0 ]\n*\tx[1] ", 6],
  ["max(1, a, b) - min(b, 5, a)", 1],
  ["cos(pi)", -1],
  ["(a < b) + 2 * (a >= b) + 4 * (a == 2) + 8 * (b != 3)", 5],
  ["if(a > b, 10, 20)", 20],
  ["0 * -1 + atan2(0, -a)", Math.PI],
])("%j is %d where a = 2 and b = 3", (formula, value) => expectClose(valueOf(formula), value, 1e-15));

describe("an error shows its place", () => {
  test.each([
    ["", 0, "the formula ends"],
    ["a + ", 4, "the formula ends"],
    ["a + * b", 4, 'got "*"'],
    ["(a + b", 6, 'expected ")"'],
    ["a + b)", 5, "expected an operator"],
    ["2 a", 2, "expected an operator"],
    ["a $ b", 2, 'got "$"'],
    ["a <= b", 2, "expected an operator"],
    ["x[2]", 2, "an index from 0 to 1"],
    ["x[-1]", 2, "an index from 0 to 1"],
    ["x[0.5]", 2, "an index from 0 to 1"],
    ["1 + x", 4, "Variables are x[0]"],
    ["1 + sine(a)", 4, 'Did you mean "sin"?'],
    ["1 + atan2(a)", 4, "takes 2 arguments, but got 1"],
    ["max(a)", 0, "takes 2 or more"],
    ["constructor", 0, "is unknown"],
    ["toString(a)", 0, "is unknown"],
  ])("%j", (formula, position, reason) => {
    const error = refusal(() => valueOf(formula));
    expect(error).toMatchObject({ field: "objective", position });
    expect(error.message).toContain(reason);
  });

  test("with a caret, even far into a long formula", () => {
    const lines = refusal(() => valueOf(`${"a + ".repeat(500)}? + ${"b + ".repeat(500)}`)).message.split(
      "\n",
    );
    expect(lines[1][lines[2].indexOf("^")]).toBe("?");
    expect(lines[1].length).toBeLessThan(100);
  });

  test("and spells out control characters", () => {
    expect(refusal(() => valueOf("a + \u001b[2J")).message).not.toContain("\u001b");
  });
});

describe("names", () => {
  test("an unknown one suggests the nearest", () => {
    const rest = { definitions: { volume: "a * b" }, parameters: { density: 1 } };
    expect(refusal(() => valueOf("volum", rest)).message).toContain('Did you mean "volume"?');
    expect(refusal(() => valueOf("Density", rest)).message).toContain('Did you mean "density"?');
    expect(refusal(() => valueOf("unrelated", rest)).message).not.toContain("Did you mean");
  });

  test("variables are bounded and returned by name", () => {
    const { variables } = minimize({
      x0: { θ: 0, x: 0 },
      objective: "(θ - 1)^2 + (x - 5)^2",
      bounds: { upper: { x: 2 } },
    });
    expectClose([variables.θ, variables.x], [1, 2], 1e-6);
  });

  test("definitions use each other in any order", () => {
    expect(valueOf("outer", { definitions: { outer: "inner^2", inner: "a + b" } })).toBe(25);
  });

  test.each([
    [{ definitions: { p: "q", q: "p + 1" } }, "definitions.p", "depends on itself"],
    [{ definitions: { unused: "a +" } }, "definitions.unused", "the formula ends"],
    [{ definitions: { a: "1" } }, "definitions.a", "has this name already"],
    [{ definitions: { "2d": "1" } }, "definitions", '"2d"'],
    [{ parameters: { p: NaN } }, "parameters.p", "NaN"],
  ])("%j is refused", (rest, field, reason) => {
    const error = refusal(() => valueOf(() => 0, rest));
    expect(error.field).toBe(field);
    expect(error.message).toContain(reason);
  });

  test("parameters change between solves, in formulas and in losses, and then revert", () => {
    const problem = compile({
      x0: [0, 0],
      parameters: { p: 1, q: 2 },
      definitions: { goal: "p * q" },
      objective: meanLoss({ data: [[1]], loss: "(z - goal)^2 + x[1]" }),
      constraints: ["x[1] >= q"],
    });
    expectClose(minimize(problem, { parameters: { q: 7 } }).x, [7, 7], 1e-6);
    expectClose(minimize(problem, { parameters: { p: -3 } }).x, [-6, 2], 1e-6);
    expectClose(minimize(problem).x, [2, 2], 1e-6);
    expect(refusal(() => minimize(problem, { parameters: { r: 1 } })).field).toBe("options.parameters.r");
  });
});

describe("a whole constraint", () => {
  test.each([
    ["a <= 1", 1, 8],
    ["1 >= a", 1, 8],
    ["a >= 7", 7, -4],
    ["7 <= a", 7, -4],
    ["a == 6", 6, -2],
    ["6 = a", 6, -2],
    ["1 <= a <= 4", 4, 2],
    ["8 >= a >= 6", 6, -2],
    ["0 <= a <= 4 * tan(pi / 4)", 4, 2],
    ["2 * a <= a + 3", 3, 4],
  ])("%s holds (a - 5)² at a = %d, with multiplier %d", (constraint, a, multiplier) => {
    const result = minimize({ x0: { a: 0 }, objective: "(a - 5)^2", constraints: [constraint] });
    expect(result.status).toBe("solved");
    expectClose([...result.x, ...result.multipliers], [a, multiplier], 1e-5);
  });

  test.each([
    ["a", "no limit"],
    ["a != 1", '"<=", ">=" or "=="'],
    ["0 <= a >= 1", "expected an operator"],
    ["0 <= a <= b", "numbers at both ends"],
    ["2 <= a <= 1", "at most the upper limit"],
    ["a <= 1 / 0", "a finite limit"],
    ["1e999 <= a <= 1e999", "a finite limit"],
    [{ fn: "a <= 1", upper: 2 }, "Keep one"],
  ])("%j is refused", (constraint, reason) => {
    expect(refusal(() => valueOf("a", { constraints: [constraint] })).message).toContain(reason);
  });
});

test("equal subexpressions are one node", () => {
  const size = (objective) => modelOf({ x0, objective }).layout.tape.ops.length;
  expect(size("sin(a * b) + sin(b * a)")).toBe(size("sin(a * b)") + 1);
});

test("only a kink in something that varies makes a problem nonsmooth", () => {
  const isSmooth = (objective) => modelOf({ x0, objective, parameters: { p: 1 } }).layout.isSmooth;
  const loss = (loss) => meanLoss({ data: [[1]], targets: [1], loss });
  const smooth = [
    "abs(p) * a",
    "if(p > 0, a, b)",
    loss("abs(y) * z"),
    loss("if(y > 0, z, z^2)"),
    loss("huber"),
  ];
  const kinked = ["abs(a)", "if(a, 1, 2)", loss("hinge"), loss("z * max(b, y)"), loss("if(z > 0, z, 0)")];
  expect(smooth.map(isSmooth)).not.toContain(false);
  expect(kinked.map(isSmooth)).not.toContain(true);
});

test("any text gives a result or an InputError, as an objective, a constraint or a loss", () => {
  const piece = fc.constantFrom(
    ..."a b z x x[0] x[ ] ( ) ( ) , + - * / ^ ** <= >= == != < 0 1 2.5 1e999 . e sin( max( if( pow( pi __proto__ \ud800 \0".split(
      " ",
    ),
  );
  const valid = fc.constantFrom(
    "max(a, b)^2 - if(a < b, x[1], 1e3)",
    "1 <= sqrt(a) / -b <= 2",
    "pow(z, 2) * (a + .5)",
  );
  const mutated = fc
    .tuple(valid, fc.nat(34), fc.nat(3), piece)
    .map(([text, at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut));
  const text = fc.oneof(
    fc.array(piece, { maxLength: 8 }).map((all) => all.join("")),
    mutated,
    fc.string({ unit: "binary" }),
  );
  const outcomes = { results: 0, errors: 0 };
  const attempt = (problem) => {
    try {
      expect(evaluate({ x0, ...problem }).objective).toBeTypeOf("number");
      outcomes.results++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcomes.errors++;
    }
  };
  const property = fc.property(text, (formula) => {
    attempt({ objective: formula });
    attempt({ objective: 0, constraints: [formula] });
    attempt({ objective: meanLoss({ data: [[1, 2]], loss: formula }) });
  });
  fc.assert(property, { seed: 4, numRuns: 5000 });
  expect(Math.min(outcomes.results, outcomes.errors)).toBeGreaterThan(200);
});
