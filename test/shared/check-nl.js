// The .nl files of AMPL, Pyomo and JuMP go through `conex STUB -AMPL`, and the AMPL Solver Library judges each .sol file.
import assert from "node:assert/strict";
import { execFileSync, execSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { evaluate } from "conex";
import { readNl } from "conex/io";
import {
  binarySample,
  corner,
  JUMP_CASES,
  onVariable,
  OPERATOR_CASES,
  withConstraints,
} from "../io/nl-files.js";

const FILES = "../shared/nl";
const INCLUDE = "/usr/include/ampl-netlib-solvers";

const folder = mkdtempSync(join(tmpdir(), "conex-nl-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const stub = join(folder, "stub");
const program = join(folder, "judge");
if (!existsSync(INCLUDE) || spawnSync("gcc", ["--version"]).error)
  execSync("apt-get update && apt-get install -y gcc libamplsolver-dev", { stdio: "inherit" });
execFileSync("gcc", ["test/shared/nl-judge.c", `-I${INCLUDE}`, "-o", program, "-lamplsolver", "-lm", "-ldl"]);

const judge = (mode, ...more) =>
  execFileSync(program, [mode, stub, ...more], { encoding: "utf8" })
    .trim()
    .split(" ")
    .map(Number);

function solve(contents) {
  writeFileSync(`${stub}.nl`, contents);
  rmSync(`${stub}.sol`, { force: true });
  return spawnSync(process.execPath, ["dist/cli.js", stub, "-AMPL", "time_limit=60"], { encoding: "utf8" });
}

/** The solve codes that are true of the files that Ipopt does not solve. */
const TRUE_CODES = {
  "pyomo-small5.nl": [200], // z(x - y) = 4, with each variable within [-1, 1].
  "pyomo-small12.nl": [0],
  "pyomo-small14.nl": [200], // log(x) = 0 and acosh((x + e²) / 2e) = 0 disagree.
  "moi-scalar_nonlinear_function_model.nl": [0, 501], // It starts at log(0).
  "moi-infinite_interval.nl": [200],
  "amplnlreader-hs6max.nl": [300],
  "mp-unbounded.nl": [300],
};

function checkFile({ file, mustRefuse, ipopt, features }) {
  const contents = readFileSync(join(FILES, file));
  const run = solve(contents);
  if (mustRefuse.length > 0) {
    assert.equal(run.status, 2);
    assert.ok(mustRefuse.some((name) => run.stderr.includes(name)) && !existsSync(`${stub}.sol`), run.stderr);
    return "refused";
  }
  assert.equal(run.status, 0, run.stderr);
  const [code, objective, violation, kktError] = judge("answer");
  const facts = JSON.stringify({ code, objective, violation, kktError });
  if (code === 200) assert.ok(violation > 1e-6, facts);
  if (code === 0) assert.ok(violation <= 1e-6 && kktError <= 1e-5, facts);

  // The same model in the library's own binary form reads the same.
  judge("binary", join(folder, "binary"));
  const [text, binary] = [contents, readFileSync(join(folder, "binary.nl"))].map((source) =>
    evaluate(readNl(source).problem),
  );
  assert.deepEqual(binary, text);

  if (ipopt.status !== "optimal") {
    assert.ok(TRUE_CODES[file].includes(code), facts);
    return `ended with ${code}, where Ipopt does not solve it`;
  }
  const gap = (features.includes("maximise") ? -1 : 1) * (objective - ipopt.objective);
  const isAsGood = violation <= 1e-6 && gap <= 1e-5 * Math.max(1, Math.abs(ipopt.objective));
  assert.equal(code, 0, facts);
  return isAsGood ? "solved, as good as Ipopt" : "solved, at another KKT point";
}

const tally = {};
for (const entry of JSON.parse(readFileSync(join(FILES, "index.json"))).nl) {
  let verdict = "WRONG";
  try {
    verdict = checkFile(entry);
  } catch (error) {
    console.log(entry.file, error.message.slice(0, 500));
    process.exitCode = 1;
  }
  tally[verdict] = (tally[verdict] ?? 0) + 1;
}
console.log(tally);

// The library agrees with the values that the unit tests expect of each operator.
writeFileSync(`${stub}.nl`, withConstraints(OPERATOR_CASES.map(([text]) => text)));
const values = judge("values");
OPERATOR_CASES.forEach(([text, value], i) =>
  assert.ok(Math.abs(values[i] - value) < 1e-12, `${text}: ${values[i]}`),
);

writeFileSync(`${stub}.nl`, withConstraints(JUMP_CASES.map(([code, a, b]) => onVariable(code, a, b))));
assert.deepEqual(
  judge("values").map((value) => value + 0),
  JUMP_CASES.map((each) => each[3]),
);

// It reads each binary format as conex does.
for (const format of "bzh") {
  assert.equal(solve(binarySample(true, format)).status, 0);
  assert.ok(Math.abs(judge("answer")[1] - 70031) < 1e-5, format);
}

// It also reads the duals of a maximisation, and the form of .sol file that carries a tolerance.
assert.equal(solve(corner({ maximize: true, tag: "g3 1 3 0 1e-05" })).status, 0);
const [code, objective, , kktError] = judge("answer");
assert.ok(code === 0 && Math.abs(objective + 18) < 1e-5 && kktError < 1e-5);

// The share of the corpus is two problems below that which check-corpus.sh asks of formulas.
execFileSync("python3", ["../shared/yardstick/corpus.py", "--mode", "nl", "--at-least", "0.9739"], {
  stdio: "inherit",
});
