import { spawn } from "node:child_process";
import { once } from "node:events";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { parseSweep } from "../../src/cli/sweep.js";
import { corner } from "../io/nl-files.js";
import { CLI, near, scratch } from "./scratch.js";

const { folder, write, read, exists, conex } = scratch();
const pointsOf = (line) => JSON.parse(conex(`solve ${line} --json`).stdout).points;
const objectivesOf = (line) => pointsOf(line).map(({ result }) => result.objective);

// On the disc a² + b² <= c, the least of -s (3a + 4b) is -5 s √c.
const disc = (constraint) => ({
  version: 1,
  x0: { a: 0.5, b: 0 },
  parameters: { s: 1, list: [1, 2] },
  objective: "-s * (3 * a + 4 * b)",
  constraints: [{ name: "disc", fn: "a^2 + b^2", ...constraint }],
});
write("disc.json", disc({ upper: 1 }));
write("ring.json", disc({ lower: 0.25, upper: 1 }));

test.each([
  ["3, -1,2e3", [3, -1, 2000]],
  ["0.1:0.5:5", [0.1, 0.2, 0.3, 0.4, 0.5]],
  ["0.2:-0.1:4", [0.2, 0.1, 0, -0.1]],
  ["1e-3:10:5:log", [0.001, 0.01, 0.1, 1, 10]],
])("the values %s", (text, values) =>
  expect(parseSweep(`a=b=${text}`)).toMatchObject({ name: "a=b", values }),
);

test("a parameter is swept, in a table", () => {
  const { status, stdout } = conex("solve disc.json --sweep s=1:3:3 --tolerance 1e-9");
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^s +status +objective +disc +a +b +iterations\n1 +solved +-5 +1 +0.6 +0.8 .*\n2 +solved +-10 .*\n3 +solved +-15 .*\n$/,
  );
});

test.each([
  ["an upper limit", { upper: 1 }, "disc"],
  ["a limit in the formula", { fn: "a^2 + b^2 <= 1" }, "disc"],
  ["an equality", { fn: "a^2 + b^2 == 1" }, "disc"],
  ["one side of a range", { lower: 0.25, upper: 1 }, "disc.upper"],
])("%s is swept", (_, constraint, name) => {
  write("limit.json", disc(constraint));
  expect(objectivesOf(`limit.json --set s=2 --sweep ${name}=1,4,9`)).toEqual(near(-10, -20, -30));
});

test("a .nl file's limit is swept, in the model's own sense", () => {
  write("most.nl", corner({ maximize: true }));
  expect(objectivesOf("most.nl --sweep constraints[1]=0,1")).toEqual(near(-18, -21));
});

test("each solve starts from the last that was feasible", () => {
  const [first, failed, again] = pointsOf("disc.json --sweep disc=4,-1,4").map(({ result }) => result);
  expect([first.status, failed.status, again.status]).toEqual(["solved", "infeasible", "solved"]);
  expect(first.iterations).toBeGreaterThan(2);
  expect(again.iterations).toBeLessThanOrEqual(1);
  expect(conex("solve disc.json --sweep disc=4,-1").status).toBe(1);
});

test("a feasible point that is cut short is carried on", () => {
  const [first, second] = objectivesOf(
    "disc.json --sweep s=1,1 --max-iterations 1 --method conex --keep-feasible",
  );
  expect(second).toBeLessThan(first);
});

test("names stay text in CSV and in the terminal", () => {
  const name = '=HYPERLINK("x",1)\x1b[2J';
  write("named.json", disc({ name, upper: 1 }));
  const { stdout } = conex(["solve", "named.json", "--sweep", `${name}=4`, "--csv", "table.csv"]);
  const [headings, row] = Papa.parse(read("table.csv")).data;
  expect(headings[3]).toBe(`'=HYPERLINK("x",1)\\u001b[2J`);
  expect(headings.slice(4)).toEqual(["multiplier", "a", "b", "iterations"]);
  expect(row.slice(2, 7).map(Number)).toEqual(near(-10, 4, 1.25, 1.2, 1.6));
  expect(stdout).not.toContain("\x1b");
});

test("Ctrl-C keeps the points so far", async () => {
  const args = "solve disc.json --sweep s=1:2:10000 --log --csv stopped.csv".split(" ");
  const child = spawn(process.execPath, [CLI, ...args], { cwd: folder, stdio: ["ignore", "ignore", "pipe"] });
  child.stderr.once("data", () => child.kill("SIGINT"));
  expect((await once(child, "close"))[0]).toBe(130);
  expect(read("stopped.csv")).toMatch(/,cancelled,.*\n$/);
});

write("boxed.json", { ...disc({ upper: 1 }), bounds: { lower: { a: "s" }, upper: { a: 2 } } });
write("start.json", { version: 1, x: [0, 0] });
test.each([
  ["disc.json --sweep t=1,2", /a parameter or a constraint \("s", "list", "disc"\)/],
  ["disc.json --sweep list=1,2", /not one number/],
  ["disc.json --sweep s=0:1:0.1", /whole COUNT/],
  ["disc.json --sweep s=0:1:5:log", /ends above 0/],
  ["disc.json --sweep s=1,,2", /expected a number/],
  ["disc.json --sweep s=1 --set s=2", /--set/],
  ["ring.json --sweep disc=1", /"disc.lower" or "disc.upper"/],
  ["ring.json --sweep disc.lower=0.5,2", /2 lies beyond/],
  ["boxed.json --sweep s=0,3", /--sweep at 3: bounds/],
  ["disc.json --csv out.csv", /needs --sweep/],
  ["disc.json --sweep s=1 --plot-fit out.svg", /cannot go with --sweep/],
  ["disc.json --plot-fit out.svg", /no loss on a data file/],
  ["disc.json --sweep s=1 --csv disc.json", /model's own files/],
  ["disc.json --sweep s=1 --csv ./out.json", /both --output and --csv/],
  ["disc.json --warm-start start.json --plot-convergence start.json", /the warm start/],
  ["disc.json --plot-convergence nowhere/out.svg", /cannot be written/],
])("%s is refused before any solve", (line, message) => {
  const { status, stdout, stderr } = conex(`solve ${line} -o out.json`);
  expect([status, stdout, exists("out.json")]).toEqual([2, "", false]);
  expect(stderr).toMatch(message);
});
