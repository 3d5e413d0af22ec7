// The built command, as users and modelling tools run it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { corner, nl } from "../io/nl-files.js";
import { CLI, near, scratch } from "./scratch.js";

const { folder, write, read, conex } = scratch();

const disc = {
  version: 1,
  x0: { a: 0.5, b: 0 },
  parameters: { r: 1 },
  objective: "-3 * a - 4 * b",
  constraints: [{ name: "disc", fn: "a^2 + b^2 - r^2", upper: 0 }],
};
write("disc.json", disc);
write("corner.nl", corner());

describe("conex solve", () => {
  test("prints a summary with names, and nothing else when it is piped", () => {
    const { status, stdout, stderr } = conex("solve disc.json --tolerance 1e-10");
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/^solved.*\nobjective +-5\n[^]*\na +0.6\nb +0.8\n[^]*\ndisc .* 2.5 +at upper/);
  });

  test("the classifier example keeps to its limit on the rows of its file", () => {
    const { x, data, status } = JSON.parse(
      conex(`solve ${resolve("examples/classifier/model.json")} --json`).stdout,
    );
    const { means, scales } = data.pumps.standardization;
    const rows = fs.readFileSync("examples/classifier/pumps.csv", "utf8").split("\n");
    const losses = rows
      .filter((row) => row.endsWith("faulty"))
      .map((row) => {
        const cells = row.split(",");
        const features = [...cells.slice(0, 3), cells[3] === "day", cells[3] === "night"];
        return (
          1 /
          (1 + Math.exp(features.reduce((z, value, j) => z + (x[j] * (value - means[j])) / scales[j], x[5])))
        );
      });
    expect(status).toBe("solved");
    expect(losses.reduce((sum, loss) => sum + loss) / losses.length).toBeCloseTo(0.05, 5);
  });

  test("a maximisation is reported in its own sense, under its own names", () => {
    write("most.nl", corner({ maximize: true }));
    write("most.col", "p\nq\nr\n");
    const result = JSON.parse(conex("solve most.nl --json").stdout);
    expect(result).toMatchObject({ version: 2, objective: expect.closeTo(-18, 4), variables: { r: 1 } });
  });

  test("a gzipped .nl file is unpacked", () => {
    fs.writeFileSync(join(folder, "packed.nl.gz"), gzipSync(corner()));
    expect(JSON.parse(conex("solve packed.nl.gz --json").stdout).objective).toBeCloseTo(18, 4);
  });

  test("a saved result starts a later run, matched by name", () => {
    write("saved.json", "old");
    const { stdout } = conex("solve disc.json --set r=2 --json -o saved.json");
    expect(read("saved.json")).toBe(stdout);
    write("wider.json", { ...disc, x0: { c: 7, b: 0, a: 0 }, constraints: ["c <= 9", ...disc.constraints] });
    const run = conex("solve wider.json --set r=2 --warm-start saved.json --max-iterations 0 --json");
    expect(JSON.parse(run.stdout)).toMatchObject({ x: near(7, 1.6, 1.2), multipliers: near(0, 1.25) });
  });

  test("a limit gives exit code 1, and advice in the flags' terms", () => {
    const { status, stdout } = conex("solve disc.json --max-iterations=1");
    expect(status).toBe(1);
    expect(stdout).toMatch(/^iteration-limit.*--max-iterations/);
  });

  write("typo.json", { ...disc, objective: "a + \x1b[2J" });
  write("kept.json", "kept");
  test.each([
    ["solve none.json", /none.json: it cannot be read: no such file/],
    ["solve typo.json -o kept.json", /typo.json: objective: at character 5/],
    ["solve disc.json --tolerance tiny", /--tolerance: expected a number above 0, but got "tiny"/],
    ["solve disc.json --jsn", /--jsn: unknown option/],
    ["solve disc.json -o --json", /-o: it needs a value/],
    ["solve disc.json -o nowhere/out.json", /cannot be written/],
    ["solve disc.json -o ./disc.json", /one of the model's own files/],
    ["solve corner.nl --warm-start disc.json", /disc.json: x: expected the numbers of a result/],
    ["disc.json", /conex solve FILE/],
  ])("%s gives exit code 2, and loses nothing", (line, message) => {
    const { status, stdout, stderr } = conex(line);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toContain("\x1b");
    expect([read("kept.json"), JSON.parse(read("disc.json"))]).toEqual(["kept", disc]);
  });

  test("an output file is replaced in one step, through a link, and keeps its mode", () => {
    const [real, link, witness] = ["real.json", "link.json", "witness.json"].map((name) =>
      join(folder, name),
    );
    fs.writeFileSync(real, "old", { mode: 0o600 });
    fs.symlinkSync(real, link);
    fs.linkSync(real, witness);
    conex("solve disc.json -o link.json");
    expect([JSON.parse(read("real.json")).status, read("witness.json")]).toEqual(["solved", "old"]);
    expect(fs.statSync(real).mode & 0o777).toBe(0o600);
    expect(fs.readdirSync(folder).filter((name) => name.startsWith("."))).toEqual([]);
  });

  test("Ctrl-C reports and saves the best point so far", async () => {
    const args = "solve disc.json --starts 1e9 --max-iterations 1e12 --log -o stopped.json".split(" ");
    const child = spawn(process.execPath, [CLI, ...args], { cwd: folder });
    let stdout = "";
    child.stdout.on("data", (chunk) => (stdout += chunk));
    child.stderr.once("data", () => child.kill("SIGINT"));
    expect((await once(child, "close"))[0]).toBe(130);
    expect(stdout).toMatch(/^cancelled[^]*\na +\d/);
    expect(JSON.parse(read("stopped.json")).status).toBe("cancelled");
  });

  test("--help and -v", () => {
    expect(conex("--help").stdout).toMatch(/--time-limit SECONDS/);
    expect(conex("predict --help").stdout).toMatch(/--predictor N/);
    expect(conex("-v").stdout).toBe(`conex ${JSON.parse(fs.readFileSync("package.json")).version}\n`);
  });
});

describe("conex STUB -AMPL", () => {
  function answer(text, line = "stub -AMPL", env = {}) {
    write("stub.nl", text);
    expect(conex(line, env).status).toBe(0);
    const [message, body] = read("stub.sol").split("\n\nOptions\n");
    const lines = body.trimEnd().split("\n");
    const end = lines.findIndex((entry) => entry.startsWith("objno"));
    return {
      message,
      numbers: lines.slice(0, end).map(Number),
      verdict: lines[end],
      suffixes: lines.slice(end + 1),
    };
  }

  test.each([1, -1])("duals are the objective's rates of change with the limits, in sense %d", (sense) => {
    const { numbers, verdict, suffixes } = answer(corner({ maximize: sense < 0 }), "stub.nl -AMPL");
    expect(numbers).toEqual([3, 1, 1, 0, 2, 2, 3, 3, ...near(-0.5 * sense, 2 * sense, 2, 0, 1)]);
    expect(verdict).toBe("objno 0 0");
    expect(suffixes.slice(0, 3)).toEqual(["suffix 4 1 13 0 0", "ipopt_zL_out", "2 0"]);
    expect(suffixes.slice(3, 5)).toEqual(["suffix 4 1 13 0 0", "ipopt_zU_out"]);
    expect(suffixes[5].split(" ").map(Number)).toEqual(near(2, -8 * sense));
  });

  test("each bounded variable has both bound duals, be it inside, at a bound or fixed", () => {
    const squares = [0, 1, 2, 3].map((j) => `o5|o0|v${j}|n-2|n2`).join("|");
    const { suffixes } = answer(nl({ n: 4 }, `O0 0|o54|4|${squares}|b|0 0 5|2 3|3|4 1`));
    const entries = (from) => suffixes.slice(from, from + 3).flatMap((line) => line.split(" ").map(Number));
    expect([entries(2), entries(7)]).toEqual([near(0, 0, 1, 2, 3, 0), near(0, 0, 1, 0, 3, -2)]);
  });

  test.each([
    [200, nl({ n: 1, m: 1, objectives: 0 }, "C0|o5|v0|n2|x1|0 1|r|1 -1|b|3")],
    [300, nl({ n: 1 }, "O0 1|v0|b|2 0")],
    [501, nl({ n: 1 }, "O0 0|o43|v0|b|0 -2 -1")],
  ])("the solve code can be %d", (code, text) => expect(answer(text).verdict).toBe(`objno 0 ${code}`));

  test("options come from conex_options, and then from the command line", () => {
    const env = { conex_options: 'wantsol=1 max_iter 1 method = "metric"' };
    expect(answer(corner(), "stub -AMPL", env).verdict).toBe("objno 0 400");
    expect(answer(corner(), "stub -AMPL max_iterations=500", env).verdict).toBe("objno 0 0");
  });

  test("an unknown option or an integer variable is refused, with no answer", () => {
    write("integer.nl", corner({ lines: { 7: "1 0 0 0 0" } }));
    expect(conex("integer -AMPL")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/integer variables/),
    });
    expect(conex("corner -AMPL mu=1")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/mu: unknown option/),
    });
    expect(["integer.sol", "corner.sol"].filter((name) => fs.existsSync(join(folder, name)))).toEqual([]);
  });
});
