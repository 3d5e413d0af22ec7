// Sound files, damaged at random, give a result or an InputError, and nothing else.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, InputError } from "../../src/index.js";
import { readCsv, readLibsvm, readModel, readNl } from "../../src/io/index.js";
import { binarySample, corner, OPERATOR_CASES, withConstraints } from "./nl-files.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 1000);
const PIECES = [
  ...'0129-+.,;:e \t\n\r"#\\{}[]ovnCJVSbr\0\xff',
  "1e999",
  "2147483647",
  "-1",
  "null",
  "NaN",
  "__proto__",
  '""',
  "[]",
  "{}",
];
const CSV = 'Title\n\na;b;c;state\n1,5;"2";x;sound\n1.000;-3e2;y;faulty\n# note\n7;8;x;sound\n';
const MODEL = readFileSync("examples/classifier/model.json", "utf8");
const PUMPS = "t,shift,state\n1,day,sound\n2,night,faulty\n";

const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(4), fc.constantFrom("", ...PIECES)), {
  minLength: 1,
  maxLength: 3,
});

function damage(source, changes) {
  let text = Buffer.from(source).toString("latin1");
  for (const [place, removed, piece] of changes) {
    const at = place % text.length;
    text = text.slice(0, at) + piece + text.slice(at + removed);
  }
  return Buffer.from(text, "latin1");
}

/** Runs `use` on each input, and checks that the inputs led both to results and to refusals. */
function fuzz(inputs, use) {
  const outcomes = new Set();
  fc.assert(
    fc.property(inputs, (input) => {
      try {
        use(input);
        outcomes.add("result");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).not.toMatch(/[^\P{Cc}\n]/u);
        outcomes.add("refusal");
      }
    }),
    { seed: 1, numRuns: RUNS },
  );
  expect(outcomes.size).toBe(2);
}

function checkData({ data, targets }) {
  expect(data.values.every(Number.isFinite) && targets.every(Number.isFinite)).toBe(true);
  expect(targets.length).toBe(data.rows);
  expect(data.values.length).toBe(data.rowStarts?.[data.rows] ?? data.rows * data.columns);
  expect(data.indices?.every((j) => j >= 0 && j < data.columns) ?? true).toBe(true);
}

const table = (bytes) => checkData(readCsv(bytes, { target: "state", categorical: [3], standardize: true }));
const KNOWN = readCsv(CSV, { target: "state", categorical: [3], missing: "mean", standardize: true });
const tableLike = (bytes) => {
  const { data, targets = new Float64Array(data.rows) } = readCsv(bytes, { like: KNOWN });
  checkData({ data, targets });
};
const schema = (bytes) => {
  let like = {};
  try {
    like = JSON.parse(bytes.toString());
  } catch {
    // What is not JSON never reaches the reader.
  }
  expect(readCsv(CSV, { like }).data.values.every(Number.isFinite)).toBe(true);
};
const model = (source) => compile(readModel(source, () => PUMPS).problem);
// What the .nl reader accepts must compile.
const nl = (bytes) => {
  const { problem } = readNl(bytes);
  expect(() => [compile(problem), compile({ ...problem })]).not.toThrow();
};

test.each([
  ["CSV", CSV, table],
  ["CSV like another", CSV, tableLike],
  ["schema", JSON.stringify(KNOWN.schema), schema],
  ["gzip", gzipSync(CSV), table],
  [
    "LIBSVM",
    "+1 1:0.5 7:2 # note\n-1\n1 qid:2 3:-4e1\n",
    (bytes) => checkData(readLibsvm(bytes, { intercept: true })),
  ],
  ["text .nl", corner(), nl],
  [".nl operators", withConstraints(OPERATOR_CASES.map(([text]) => text)), nl],
  ["binary .nl", binarySample(true), nl],
  ["model file", MODEL, model],
])("%s", (_, source, use) => fuzz(edits, (changes) => use(damage(source, changes))));

test("a model file with any value in any field", () => {
  fuzz(fc.tuple(fc.noBias(fc.nat(50)), fc.jsonValue({ maxDepth: 2 })), ([place, replacement]) => {
    let count = 0;
    model(JSON.stringify(JSON.parse(MODEL, (_, value) => (count++ === place ? replacement : value))));
  });
});

test("whatever JSON.parse reads is read the same", () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      const text = JSON.stringify({ version: 1, options: { value } }, null, "\t");
      expect(readModel(text).options).toEqual(JSON.parse(text).options);
    }),
    { seed: 1, numRuns: 300 },
  );
});
