// Files that the first release read and wrote, opened by the built command.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";

const folder = fs.mkdtempSync(join(tmpdir(), "conex-first-"));
fs.cpSync("test/fixtures/first-release", folder, { recursive: true });
afterAll(() => fs.rmSync(folder, { recursive: true }));

const read = (name) => fs.readFileSync(join(folder, name), "utf8");
const conex = (line) =>
  spawnSync(process.execPath, [resolve("dist/cli.js"), ...line.split(" ")], {
    cwd: folder,
    encoding: "utf8",
  });

/** Both solves stop at a tolerance of 1e-6, so their numbers agree to about four digits. */
const alike = (value) =>
  typeof value === "number"
    ? expect.closeTo(value, 3)
    : Array.isArray(value)
      ? value.map(alike)
      : typeof value === "object"
        ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, alike(each)]))
        : value;

const MAY_CHANGE = [
  "version",
  "message",
  "method",
  "iterations",
  "evaluations",
  "passes",
  "timeMs",
  "dualBounds",
];

test.each(["binary.json", "classes.json", "regression.json", "sparse.json", "unnamed.json", "corner.nl"])(
  "%s gives the answer that it gave, in the same fields, and its result is a warm start",
  (model) => {
    const stored = model.replace(/\.\w+$/, ".result.json");
    const old = JSON.parse(read(stored));
    const result = JSON.parse(conex(`solve ${model} --json`).stdout);
    expect(Object.keys(result)).toEqual(expect.arrayContaining(Object.keys(old)));
    const answer = Object.entries(old).filter(([key]) => !MAY_CHANGE.includes(key));
    expect(result).toMatchObject(alike(Object.fromEntries(answer)));
    const warm = conex(`solve ${model} --warm-start ${stored} --max-iterations 0 --json`);
    expect(JSON.parse(warm.stdout).x).toEqual(alike(old.x));
  },
);

test("a .sol file starts with what it held", () => {
  const values = () =>
    read("corner.sol")
      .split(/^Options$|^suffix/m)[1]
      .trim()
      .split(/\s+/)
      .map((word) => (word === "objno" ? word : Number(word)));
  const old = values();
  fs.rmSync(join(folder, "corner.sol"));
  conex("corner -AMPL");
  expect(values()).toEqual(alike(old));
});

test.each([
  ["binary", "age,city,income\n30,Rome,50\n", [50, 0, 0, 1, 30]],
  ["classes", "width,length\n3,6\n", [6, 3]],
  ["regression", "floor;area\n2;57,5\n", [57.5, 2]],
  ["sparse", "2:0.5 4:1\n", [0, 0.5, 0, 1, 0]],
])("the %s result predicts", (name, text, features) => {
  const { x, data } = JSON.parse(read(`${name}.result.json`));
  const { means, scales } = Object.values(data)[0].standardization ?? {};
  const row = [...features.map((value, j) => (means ? (value - means[j]) / scales[j] : value)), 1];
  const scores = Array.from({ length: x.length / row.length }, (_, k) =>
    row.reduce((sum, value, j) => sum + value * x[k * row.length + j], 0),
  );
  fs.writeFileSync(join(folder, "new.txt"), text);
  const { stdout, stderr } = conex(`predict ${name}.result.json new.txt`);
  const cells = stdout.split("\n")[1].split(",");
  expect(cells.slice(-scores.length).map(Number)).toEqual(scores.map((z) => expect.closeTo(z, 10)));
  expect(stderr).toMatch(/version 1 result holds no target/);
});

test.each([
  ["unnamed", /which variables go with which columns.*--warm-start/],
  ["corner", /not fitted to a data set/],
])("the %s result holds too little to predict", (name, message) => {
  const { status, stdout, stderr } = conex(`predict ${name}.result.json rents.csv`);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
});
