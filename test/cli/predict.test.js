// conex predict, as built.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";

const folder = fs.mkdtempSync(join(tmpdir(), "conex-predict-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

const write = (name, text) => fs.writeFileSync(join(folder, name), text);
const read = (name) => fs.readFileSync(join(folder, name), "utf8");
const conex = (line) =>
  spawnSync(process.execPath, [resolve("dist/cli.js"), ...line.split(" ")], {
    cwd: folder,
    encoding: "utf8",
  });

const NEW = 'y,t\n"=1,2",-2\n"=1,2",\n"=1,2",3\nb\x1b[2J,4\n';
const SCORES = `row,class,score\n1,"'=1,2",-2\n3,b\\u001b[2J,3\n4,b\\u001b[2J,4\n`;

beforeAll(() => {
  write("train.csv", 't,y\n-1,"=1,2"\n1,b\x1b[2J\n');
  write("new.csv", NEW);
  const model = {
    version: 1,
    data: { d: { file: "train.csv", target: "y" } },
    coefficients: "d",
    objective: { kind: "meanLoss", loss: "hinge", data: "d" },
    bounds: { lower: 1, upper: 1 },
  };
  write("model.json", JSON.stringify(model));
  conex("solve model.json -o result.json");
});

test("prints the scores alone on standard output, with labels as inert text", () => {
  const { status, stdout, stderr } = conex("predict result.json new.csv --missing drop");
  expect([status, stdout]).toEqual([0, SCORES]);
  expect(stderr).toMatch(/^note: .*\nrows scored +3\nerror rate +0.333333\n[^]*=1,2 +2 +0.5000/);
  expect(stderr).not.toContain("\x1b");
});

test("saves the scores, and prints the errors", () => {
  const { stdout, stderr } = conex("predict result.json new.csv --missing drop -q -o scores.csv");
  expect([read("scores.csv"), stdout, stderr]).toEqual([SCORES, expect.stringMatching(/^rows scored/), ""]);
  const report = JSON.parse(conex("predict result.json new.csv --missing=-5 --json").stdout);
  expect(report).toMatchObject({ rows: 4, metrics: { errorRate: 0.25, auc: 1 } });
});

test.each([
  ["result.json new.csv -o old.csv", /new.csv: line 3, column 2/],
  ["result.json new.csv --missing drop -o ./new.csv", /another name/],
  ["result.json new.csv --missing drop -o result.json", /another name/],
  ["result.json new.csv --missing none", /--missing: expected/],
  ["result.json new.csv --fast", /--fast: unknown option/],
  ["new.csv result.json", /new.csv: line 1, column 1/],
  ["model.json new.csv", /model.json: x: expected the numbers of a result/],
  ["result.json", /expected a saved result and a data file/],
])("refuses %s, and changes no file", (line, message) => {
  write("old.csv", "old");
  const before = read("result.json");
  const { status, stdout, stderr } = conex(`predict ${line}`);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
  expect(["old.csv", "new.csv", "result.json"].map(read)).toEqual(["old", NEW, before]);
});
