import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { evaluate, InputError, minimize } from "../../src/index.js";
import { readNl } from "../../src/io/index.js";
import { binarySample, corner, nl, OPERATOR_CASES, POINT, withConstraints } from "./nl-files.js";

const valueOf = (expression) => evaluate(readNl(withConstraints([expression])).problem).constraintValues[0];

test.each(OPERATOR_CASES)("%s is %d", (expression, value) =>
  expect(valueOf(expression)).toBeCloseTo(value, 12),
);

test("expressions nest to any depth, and operators that repeat an operand do not blow up", () => {
  expect(valueOf(`${"o0|v0|".repeat(20_000)}v0`)).toBe(20_001 * POINT[0]);
  expect(valueOf(`${"o4|".repeat(200)}v1${"|v2".repeat(200)}`)).toBe(POINT[1] % POINT[2]);
});

test("a model is solved under the names in its .col and .row files", () => {
  const { problem } = readNl(corner(), { col: "x['a b']\r\nt0\r\nz\r\n", row: "disc\nfloor\ncost\n" });
  const result = minimize(problem);
  expect(result.constraintNames).toEqual(["disc", "floor"]);
  expect(result.variables).toEqual({ "x['a b']": expect.closeTo(2, 5), t0: expect.closeTo(0, 5), z: 1 });
});

test("defined variables have linear parts, use each other, and do not clash with names", () => {
  const text = nl({ n: 1, defined: 2 }, "V1 1 0|0 3|o5|v0|n2|V2 0 0|o2|v1|v1|O0 0|v2|x1|0 2|b|3");
  expect(evaluate(readNl(text, { col: "t0" }).problem)).toMatchObject({
    objective: 100,
    gradient: Float64Array.of(140),
  });
});

test.each([true, false])("binary files are read, little-endian or not: %s", (isLittleEndian) => {
  const { problem, maximize } = readNl(gzipSync(binarySample(isLittleEndian)));
  expect(maximize).toBe(true);
  expect(evaluate(problem).objective).toBe(-(3 + 7.5 - 3 + 70000 + 20));
});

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
  ["var x;\n", /expected a .nl file/],
])("refusal %#", (text, message) => expect(() => readNl(text)).toThrow(message));

test("names must be as many as the variables, and distinct", () => {
  expect(() => readNl(corner(), { col: "a\nb\n" })).toThrow(/expected 3 names, but got 2/);
  expect(() => readNl(corner(), { col: "a\nb\na\n" })).toThrow(/line 3 has "a"/);
});

test.each([corner(), binarySample(true)])("a file that is cut anywhere is refused: %#", (source) => {
  for (let end = 0; end < source.length; end++)
    expect(() => readNl(source.slice(0, end))).toThrow(InputError);
});
