// Small .nl files, written from records in which "|" stands for a line's end.

export function header({
  tag = "g3 1 1 0",
  n,
  m = 0,
  objectives = 1,
  nonzeros = "0 0",
  defined = 0,
  lines = {},
}) {
  const usual = [
    tag,
    `${n} ${m} ${objectives} 0 0`,
    `${m} ${objectives}`,
    "0 0",
    `${n} ${n} ${n}`,
    "0 0 0 1",
  ];
  const all = [...usual, "0 0 0 0 0", nonzeros, "0 0", `${defined} 0 0 0 0`];
  return all.map((line, k) => `${lines[k + 1] ?? line}\n`).join("");
}

export const nl = (sizes, body) => `${header(sizes)}${body.replaceAll("|", "\n")}\n`;

/**
 * Minimise, or maximise the negative of, (x - 3)² + (y + 1)² + (z - 5)² with x² <= 4, y >= 0 as a constraint,
 * and z <= 1 as a bound. The answer is (2, 0, 1), and the minimum of 18 changes with those limits at -1/2, 2 and -8.
 */
export function corner({ maximize = false, ...sizes } = {}) {
  const squares = "o54|3|o5|o0|v0|n-3|n2|o5|o0|v1|n1|n2|o5|o0|v2|n-5|n2";
  return nl(
    { n: 3, m: 2, nonzeros: "2 3", ...sizes },
    `C0|o5|v0|n2|C1|n0|O0 ${maximize ? "1|o16" : "0"}|${squares}|x1|0 0.5|r|1 4|2 0|b|3|3|1 1|k2|1|2|J0 1|0 0|J1 1|1 1|G0 3|0 0|1 0|2 0`,
  );
}

const trunc = Math.trunc;
const named = "tanh tan sqrt sinh sin log10 log exp cosh cos atanh atan2 atan asinh asin acosh acos".split(
  " ",
);

/** Each operator's expression, and its value at a = 0.625, b = -7.375 and c = 2.5. */
export const POINT = [0.625, -7.375, 2.5];
const [a, b, c] = POINT;
const [yes, no] = ["o22|v1|v0", "o22|v0|v1"];
const truth = (condition) => `o35|${condition}|n1|n0`;
export const OPERATOR_CASES = [
  ["o0|v0|v1", a + b],
  ["o1|v0|o1|v1|v2", a - (b - c)],
  ["o2|v0|o0|v1|n-1", a * (b - 1)],
  ["o3|v0|o3|v1|v2", a / (b / c)],
  ["o4|v1|v2", b % c],
  ["o4|o0|v2|n5|o2|v0|n-7", (c + 5) % (a * -7)],
  ["o5|o5|v2|v0|v2", (c ** a) ** c],
  ["o5|n-3|o2|v2|n0.8", 9],
  ["o16|o5|v1|n2", -(b ** 2)],
  ["o6|v2|v0", c - a],
  ["o6|v0|v2", 0],
  ["o11|3|v0|v1|v2", b],
  ["o12|3|v0|v1|v2", c],
  ["o13|v1", -8],
  ["o14|v1", -7],
  ["o15|v1", -b],
  ...named.map((name, k) => {
    if (name === "atan2") return ["o48|v0|v1", Math.atan2(a, b)];
    return name === "acosh" ? ["o52|v2", Math.acosh(c)] : [`o${37 + k}|v0`, Math[name](a)];
  }),
  ["o54|3|v0|v1|v2", a + b + c],
  ["o55|v1|v2", trunc(b / c)],
  ["o57|v1|n1", -7.4],
  ["o58|v1|n1", -7.3],
  ["o59|3|" + [yes, no, yes].join("|"), 2],
  ["o64|3|n-1|n-2|n0.5|n1|n3|v1", -0.5 * 2 + (b + 2) * -1],
  ["o64|3|n-1|n-2|n0.5|n1|n3|v2", 0.5 + 3 * (c - 1)],
  [`o35|${no}|o39|v1|v2`, c],
  ...[22, 23, 24, 28, 29, 30].flatMap((code, k) => [
    [truth(`o${code}|v0|n0.625`), [0, 1, 1, 1, 0, 0][k]],
    [truth(`o${code}|v0|v2`), [1, 1, 0, 0, 0, 1][k]],
  ]),
  [truth(`o20|${no}|${yes}`), 1],
  [truth(`o20|${no}|${no}`), 0],
  [truth(`o21|${no}|${yes}`), 0],
  [truth(`o21|${yes}|${yes}`), 1],
  [truth(`o34|${no}`), 1],
  [truth(`o70|3|${yes}|${yes}|${no}`), 0],
  [truth(`o71|3|${no}|${yes}|${no}`), 1],
  [truth(`o72|${no}|${no}|${yes}`), 1],
  [truth(`o73|${no}|${no}`), 1],
  [truth(`o73|${no}|${yes}`), 0],
];

/** Operator, operands and value, where a rounding error would make a jump. The values are the AMPL Solver Library's. */
export const JUMP_CASES = [
  [4, 6, 0.1, 0.09999999999999967],
  [4, -6, 0.1, -0.09999999999999967],
  [4, 1, -0.1, 0.09999999999999995],
  [4, 1e22, 7, 4],
  [4, 7.5, 2.5, 0],
  [57, -2.5, 0, -2],
  [57, 3.5, 0, 4],
  [57, 0.5, 0, 0],
  [57, 0.49999999999999994, 0, 0],
  [57, 0.125, 2, 0.12],
  [57, 0.15, 1, 0.1],
  [57, 0.45, 1, 0.5],
  [57, 2.675, 2, 2.67],
  [57, 250, -2, 200],
  [57, -350, -2, -400],
  [57, 1.26, 1.9, 1.3],
  [57, 2 ** 52 + 1, 0, 2 ** 52 + 1],
  [57, 0.1, 30, 0.1],
  [58, 0.29, 2, 0.29],
  [58, -1.999, 2, -1.99],
  [58, 1999, -3, 1000],
];

/** An operator on two numbers, of which the first is not a constant. */
export const onVariable = (code, first, second) => `o${code}|o35|o22|v1|v0|n${first}|n0|n${second}`;

/** A free constraint for each expression, at POINT. */
export function withConstraints(expressions) {
  const m = expressions.length;
  const each = (record) => expressions.map(record).join("|");
  const start = POINT.map((value, j) => `${j} ${value}`).join("|");
  return nl(
    { n: 3, m, objectives: 0, nonzeros: `${3 * m} 0` },
    `${each((text, i) => `C${i}|${text}`)}|x3|${start}|r|${each(() => 3)}|b|3|3|3|k2|${m}|${2 * m}|${each((_, i) => `J${i} 3|0 0|1 0|2 0`)}`,
  );
}

/**
 * Records of a tag and then items: { s } is a short, { l } a long, { i } an index or a count, { o } an opcode,
 * { name } a name and a bare number a double.
 */
export function binaryNl(sizes, items, isLittleEndian, format) {
  const lines = { 6: `0 0 ${isLittleEndian ? 1 : 2} 1` };
  const bits = { s: 16, l: 32, i: /h/i.test(format) ? 64 : 32, o: /b/i.test(format) ? 32 : 16 };
  const order = isLittleEndian ? "LE" : "BE";
  const parts = items
    .flatMap((item) => (item.name ? [{ l: item.name.length }, item.name] : item))
    .map((item) => {
      if (typeof item === "string") return Buffer.from(item);
      const buffer = Buffer.alloc(8);
      if (typeof item === "number") return buffer.subarray(0, buffer[`writeDouble${order}`](item));
      const [[kind, value]] = Object.entries(item);
      if (bits[kind] === 64) return buffer.subarray(0, buffer[`writeBigInt64${order}`](BigInt(value)));
      return buffer.subarray(0, buffer[`writeInt${bits[kind]}${order}`](value));
    });
  return Buffer.concat([Buffer.from(header({ ...sizes, tag: `${format}3 1 1 0`, lines })), ...parts]);
}

/** Maximise (2x + x·y) - 3 + 70000 + 4y with 1 <= x <= 2 and y = 5, from x = 1.5, with a defined variable and a suffix. */
export function binarySample(isLittleEndian, format = "b") {
  const i = (...values) => values.map((value) => ({ i: value }));
  // prettier-ignore
  return binaryNl({ n: 2, defined: 1, nonzeros: "0 1" }, [
    "S", ...i(4, 1), { name: "scaling" }, ...i(0), 2.5,
    "V", ...i(2, 1, 0, 0), 2, "o", { o: 2 }, "v", ...i(0), "v", ...i(1),
    "O", ...i(0, 1), "o", { o: 54 }, ...i(3), "v", ...i(2), "s", { s: -3 }, "l", { l: 70000 },
    "x", ...i(1, 0), 1.5, "b", "0", 1, 2, "4", 5, "k", ...i(1, 0), "G", ...i(0, 1, 1), 4,
  ], isLittleEndian, format);
}
