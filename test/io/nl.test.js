import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile, evaluate, InputError, minimize } from "../../src/index.js";
import { readNl } from "../../src/io/index.js";
import { pack } from "../../src/worker/pack.js";
import {
  binarySample,
  corner,
  JUMP_CASES,
  nl,
  onVariable,
  OPERATOR_CASES,
  POINT,
  withConstraints,
} from "./nl-files.js";

/** As it is, the problem goes straight to the graph. A copy of it is made of formulas. */
describe.each([
  ["as it is read", (problem) => problem],
  ["as formulas", (problem) => ({ ...problem })],
])("%s", (_, pass) => {
  const valuesOf = (expressions) =>
    evaluate(pass(readNl(withConstraints(expressions)).problem)).constraintValues;
  const valueOf = (expression) => valuesOf([expression])[0];

  test.each(OPERATOR_CASES)("%s is %d", (expression, value) =>
    expect(valueOf(expression)).toBeCloseTo(value, 12),
  );

  test.each(JUMP_CASES)("o%d of %d and %d is exactly %d", (code, a, b, value) => {
    const forms = [onVariable(code, a, b), `o${code}|n${a}|n${b}`];
    expect(Array.from(valuesOf(forms), (each) => each + 0)).toEqual([value, value]);
  });

  test("remainders and rounded decimals have every bit right", () => {
    const decimal = fc.tuple(fc.integer({ min: -9999, max: 9999 }), fc.nat(3)).map(([k, e]) => k / 10 ** e);
    const pairs = fc.sample(fc.tuple(decimal, decimal.filter(Boolean)), { seed: 1, numRuns: 500 });
    // toFixed rounds the exact value too, but takes a tie away from 0.
    const isTie = (a) => /\.\d\d50*$/.test(a.toFixed(60));
    const cases = pairs.flatMap(([a, b]) => [
      [onVariable(4, a, b), a % b],
      ...(isTie(a) ? [] : [[onVariable(57, a, 2), Number(a.toFixed(2))]]),
    ]);
    expect(Array.from(valuesOf(cases.map(([text]) => text)), (value) => value + 0)).toEqual(
      cases.map(([, value]) => value + 0),
    );
  });

  const sigmoid = 1 / (1 + Math.exp(-0.625));
  test.each([
    ["o79|v0", sigmoid, [sigmoid * (1 - sigmoid), 0, 0]],
    ["o80|v1|n1.5", -(7.375 ** 1.5), [0, 1.5 * 7.375 ** 0.5, 0]],
    ["o80|v0|v2", 0.625 ** 2.5, [2.5 * 0.625 ** 1.5, 0, 0.625 ** 2.5 * Math.log(0.625)]],
    ["o80|o1|v2|n2.5|n1", 0, [0, 0, 1]],
    ["o4|v1|v0", -0.5, [11, 1, 0]],
    ["o57|v1|n1", -7.4, [0, 0, 0]],
  ])("%s has its value and its slopes", (text, value, slopes) => {
    const file = nl({ n: 3 }, `O0 0|${text}|x3|${POINT.map((x, j) => `${j} ${x}`).join("|")}|b|3|3|3`);
    const { objective, gradient } = evaluate(pass(readNl(file).problem));
    expect([objective, ...gradient]).toEqual([value, ...slopes].map((each) => expect.closeTo(each, 12)));
  });

  test("expressions nest to any depth, and operators that repeat an operand do not blow up", () => {
    expect(valueOf(`${"o0|v0|".repeat(20_000)}v0`)).toBe(20_001 * POINT[0]);
    expect(valueOf(`${"o16|".repeat(20_001)}v0`)).toBe(-POINT[0]);
    expect(valueOf(`${"o4|".repeat(200)}v1${"|v2".repeat(200)}`)).toBe(POINT[1] % POINT[2]);
  });

  test("random expressions have the values that JavaScript gives them", () => {
    const binary = {
      0: (a, b) => a + b,
      1: (a, b) => a - b,
      2: (a, b) => a * b,
      22: (a, b) => +(a < b),
      24: (a, b) => +(a === b),
    };
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 5, depthSize: "max" },
        fc.nat(2).map((j) => [`v${j}`, POINT[j]]),
        fc.integer({ min: -3, max: 3 }).map((k) => [`n${k}`, k]),
        tie("tree").map(([text, a]) => [`o16|${text}`, -a]),
        tie("tree").map(([text, a]) => [`o5|${text}|n2`, a * a]),
        {
          weight: 4,
          arbitrary: fc
            .tuple(fc.constantFrom(...Object.keys(binary)), tie("tree"), tie("tree"))
            .map(([code, a, b]) => [`o${code}|${a[0]}|${b[0]}`, binary[code](a[1], b[1])]),
        },
      ),
    }));
    const cases = fc.sample(tree, { seed: 1, numRuns: 500 });
    expect(Array.from(valuesOf(cases.map(([text]) => text)), (value) => value + 0)).toEqual(
      cases.map(([, value]) => value + 0),
    );
  });

  test("linear parts may come first, and defined variables may be plain numbers", () => {
    const text = nl(
      { n: 2, m: 1, defined: 1, nonzeros: "2 1" },
      "J0 2|0 3|1 -1|G0 1|1 5|V2 0 0|n4|C0|o2|v2|v1|O0 0|v2|x2|0 2|1 7|r|3|b|3|3",
    );
    expect(evaluate(pass(readNl(text).problem))).toMatchObject({
      objective: 39,
      constraintValues: Float64Array.of(27),
    });
  });
});

test("numbers are read to the last bit, however they are written and however often", () => {
  const spellings = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.stringMatching(/^[+-]?[0-9]{1,18}(\.[0-9]{0,25})?([eE]-?[0-9])?$/),
    fc.stringMatching(/^-?0?\.0{0,12}[0-9]{1,17}$/),
  );
  const once = fc
    .sample(spellings, { seed: 1, numRuns: 6000 })
    .concat("9007199254740993", "0.9007199254740993");
  const words = [...once, ...once.toReversed()];
  const n = words.length;
  const text = nl(
    { n, objectives: 0 },
    `x${n}|${words.map((word, j) => `${j} ${word}`).join("|")}|b${"|3".repeat(n)}`,
  );
  expect([...readNl(Buffer.from(text)).problem.x0]).toEqual(words.map(Number));
});

describe("the problem is an object like any other", () => {
  const read = () => readNl(corner()).problem;
  const objectiveAtStart = 2.5 ** 2 + 1 + 25;

  test("it can be serialised, cloned, frozen, packed for a worker, and compiled twice", () => {
    const frozen = Object.freeze(read());
    const parsed = { ...JSON.parse(JSON.stringify(read())), x0: [0.5, 0, 0], bounds: {}, constraints: [] };
    for (const problem of [parsed, structuredClone(read()), pack(read(), {}).problem, frozen, frozen])
      expect(evaluate(problem).objective).toBe(objectiveAtStart);
    expect(frozen.constraints).toEqual([
      { fn: "x[0]^2", lower: -Infinity, upper: 4 },
      { fn: expect.stringContaining("x[1]"), lower: 0, upper: Infinity },
    ]);
  });

  test.each([
    ["a new objective", (problem) => void (problem.objective = "(x[0] - 1)^2"), 1],
    ["a longer objective", (problem) => void (problem.objective += "+ 4 * x[0]"), 1],
    ["a new limit", (problem) => void (problem.constraints[0].upper = 1), 1],
    ["one more constraint", (problem) => void problem.constraints.push("x[0] <= 0.5"), 0.5],
    ["no constraints", (problem) => void delete problem.constraints, 3],
    ["a new bound", (problem) => void (problem.bounds = { upper: 1.5 }), 1.5],
    ["one more variable", (problem) => Object.assign(problem, { x0: [0, 0, 0, 9], bounds: {} }), 2],
    ["an heir", (problem) => Object.assign(Object.create(problem), { constraints: [] }), 3],
  ])("it takes %s", (_, edit, answer) => {
    const problem = read();
    expect(minimize(edit(problem) ?? problem).x[0]).toBeCloseTo(answer, 5);
  });

  test("too few variables and unknown fields are refused", () => {
    expect(() => compile(Object.assign(read(), { x0: [0], bounds: {} }))).toThrow(/x0: .* 3 variables/);
    expect(() => compile(Object.assign(read(), { bound: {} }))).toThrow(/unknown field/);
  });
});

test("a model is solved under the names in its .col and .row files", () => {
  const { problem } = readNl(corner(), { col: "x['a b']\r\nt0\r\nz\r\n", row: "disc\nfloor\ncost\n" });
  const result = minimize(problem);
  expect(result.constraintNames).toEqual(["disc", "floor"]);
  expect(result.variables).toEqual({ "x['a b']": expect.closeTo(2, 5), t0: expect.closeTo(0, 5), z: 1 });
});

test("defined variables have linear parts, use each other, and do not clash with names", () => {
  const text = nl({ n: 1, defined: 2 }, "V1 1 0|0 3|o5|v0|n2|V2 0 0|o2|v1|v1|O0 0|v2|x1|0 2|b|3");
  const { problem } = readNl(text, { col: "t0" });
  const expected = { objective: 100, gradient: Float64Array.of(140) };
  expect(evaluate(problem)).toMatchObject(expected);
  expect(evaluate({ ...problem })).toMatchObject(expected);
});

test.each([..."bzhBZH"].flatMap((format) => [true, false].map((order) => [format, order])))(
  "the binary format %s is read, little-endian or not: %s",
  (format, isLittleEndian) => {
    const { problem, maximize } = readNl(gzipSync(binarySample(isLittleEndian, format)));
    expect(maximize).toBe(true);
    expect(evaluate(problem).objective).toBe(-(3 + 7.5 - 3 + 70000 + 20));
  },
);

test("any one objective can be taken, or none", () => {
  const text = nl({ n: 1, objectives: 2, nonzeros: "0 1" }, "O0 0|n7|O1 1|n1|b|4 2|G1 1|0 3");
  const objectiveOf = (objective) => evaluate(readNl(text, { objective }).problem).objective;
  expect([undefined, 1, 2, 0].map(objectiveOf)).toEqual([7, 7, -7, 0]);
  expect(() => objectiveOf(3)).toThrow(/at most 2/);
});

test("dual start values become multipliers", () => {
  const multipliers = (maximize) => [
    ...readNl(`${corner({ maximize })}d1\n1 2\n`).options.warmStart.multipliers,
  ];
  expect([multipliers(false), multipliers(true)]).toEqual([
    [0, -2],
    [0, 2],
  ]);
});

test("comments, CRLF, a byte-order mark and infinite limits change nothing", () => {
  const text = corner().replace("\n2 0\nb", "\n0 0 Infinity\nb").replaceAll("\n", "\t# note\r\n");
  expect(readNl(Buffer.from(`\ufeff${text}`))).toEqual(readNl(corner()));
  for (const ending of ["\r\n", "\r", " # é\n\n", "\u00a0\n \n"])
    expect(readNl(Buffer.from(corner().replaceAll("\n", ending)))).toEqual(readNl(corner()));
});

test.each([
  [corner({ lines: { 7: "0 0 0 1 0" } }), /line 7: .* integer variables/],
  [corner({ lines: { 3: "1 1 1 0 0 0" } }), /complementarity/],
  [corner().replace("\n2 0\nb", "\n5 1 1\nb"), /complementarity/],
  [corner({ lines: { 6: "0 1 0 1" } }), /imported functions/],
  [corner({ lines: { 2: "3 2 1 0 0 1" } }), /logical constraints/],
  [`${corner()}S0 1 sosno\n0 1\n`, /special ordered sets/],
  [withConstraints(["o74|2|v0|v1"]), /line 12: .* alldiff/],
  [withConstraints(["v3"]), /line 12: expected a variable's index/],
  [corner({ n: 2_000_000_000 }), /line 2: .* cannot hold 2000000000 variables/],
  [withConstraints(["o54|2000000000|v0"]), /expected an operator/],
  [corner().replace("\n1 4\n", "\n0 5 4\n"), /constraint 0: no value lies between its limits, 5 and 4/],
  [corner({ nonzeros: "30000000 0" }), /more than 20000000 operations/],
  [Buffer.from(corner().replace("C1", "C1 #\0")), /line 15, column 5: there is a NUL/],
  [corner().replace("C1", "C0"), /line 15: the segment C0 is given twice/],
  [withConstraints(["n1.5x"]), /line 12: expected a number, but got "1.5x"/],
  ["var x;\n", /expected a .nl file/],
])("refusal %#", (text, message) => expect(() => readNl(text)).toThrow(message));

test("names must be as many as the variables, and distinct", () => {
  expect(() => readNl(corner(), { col: "a\nb\n" })).toThrow(/expected 3 names, but got 2/);
  expect(() => readNl(corner(), { col: "a\nb\na\n" })).toThrow(/line 3 has "a"/);
});

test.each([corner(), ...[..."bzh"].map((format) => binarySample(true, format))])(
  "a file that is cut anywhere is refused: %#",
  (source) => {
    for (let end = 0; end < source.length; end++)
      expect(() => readNl(source.slice(0, end))).toThrow(InputError);
  },
);
