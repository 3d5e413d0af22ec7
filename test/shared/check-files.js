// Each row of ../shared/files/README.md gives its right result.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const FILES = "../shared/files";
const folder = fs.mkdtempSync(join(tmpdir(), "conex-files-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true }));
for (const name of fs.readdirSync(FILES))
  fs.writeFileSync(join(folder, name), fs.readFileSync(join(FILES, name)));

const env = { ...process.env, NODE: process.execPath, CLI: resolve("dist/cli.js") };
const shell = (line) =>
  spawnSync("bash", ["-c", `conex() { timeout 30 "$NODE" "$CLI" "$@"; }; ${line}`], {
    cwd: folder,
    env,
    encoding: "utf8",
  });
const read = (name) => (fs.existsSync(join(folder, name)) ? fs.readFileSync(join(folder, name), "utf8") : "");

/** A row that solves a file. Its test gets the saved result, if there is one, and the run. */
const solving = (file, isRight) => [
  `conex solve ${file} --json`,
  (run) => isRight(run.status === 0 ? JSON.parse(run.stdout) : undefined, run),
];
const has = (result, name, value) => Math.abs(result?.variables[name] - value) < 1e-3;
const isRefused = ({ status, stderr }, cause) => status === 2 && cause.test(stderr);
const isNoted = ({ status, stderr }, cause) => status === 0 && /^note: /.test(stderr) && cause.test(stderr);
const isTold = (run, cause) => isRefused(run, cause) || isNoted(run, cause);
const dataOf = (result) => Object.values(result?.data ?? {})[0];

const ROWS = [
  solving("ignored-column-mark.json", (result) => has(result, "a", 8)),
  solving("ignored-date-mark.json", (result, run) => has(result, "w", 8) || isRefused(run, /decimal/)),
  solving("currency-target.json", (result, run) => has(result, "q", 3) || isRefused(run, /\$\d/)),
  solving("headerless-text.json", (result, run) => dataOf(result)?.rows === 4 || isTold(run, /header/)),
  solving(
    "codes-merge.json",
    (result, run) => dataOf(result)?.features.length === 4 || isNoted(run, /4\.10|007/),
  ),
  solving("hash-row.json", (_, run) => isTold(run, /line 3/i)),
  solving(
    "rownames.json",
    (result, run) => isNoted(run, /rownames/) && !dataOf(result).features.includes("rownames"),
  ),
  [
    "conex solve closed-stderr.json --log -o r.json 2>&1 | head -1",
    () => read("r.json").includes('"status"'),
  ],
  ["conex solve bound-duals.nl > /dev/full", (run) => isRefused(run, /^conex: .*\n$/)],
  [
    "conex bound-duals -AMPL",
    () => /zL_out\n0 0\n1 0\n.*\nipopt_zU_out\n0 0\n1 -(8|7\.9999)/.test(read("bound-duals.sol")),
  ],
  [
    "conex bound-duals -AMPL print_level=0 max_cpu_time=9 linear_solver=ma27 halt_on_ampl_error=yes",
    (run) => isNoted(run, /: linear_solver, halt_on_ampl_error\./),
  ],
  [
    "ulimit -v 8000000; conex solve bound-duals.nl",
    (run) => isRefused(run, /^conex: .*NODE_OPTIONS=--disable-wasm-trap-handler.*\n$/),
  ],
  [
    "conex solve many-columns.json --time-limit 5",
    (run) => run.status === 0 || isRefused(run, /columns|coefficients/),
  ],
  solving("r-table.json", (_, run) => isTold(run, /row names|write\.table/)),
  solving("one-numeric-name.json", (_, run) => isRefused(run, /1984.*ignore/s) || isNoted(run, /left out/i)),
  solving("z-format.nl", (result) => Math.abs(result?.x[0] - 2) < 1e-5),
  solving("logistic.nl", (result) => Math.abs(result?.x[0] - Math.log(0.7 / 0.3)) < 1e-4),
  solving("signpow.nl", (result) => Math.abs(result?.x[0] - 2) < 1e-5),
  solving("rem.nl", (result) => result?.objective === 0.09999999999999967),
  solving("round-tie.nl", (result) => result?.objective === -2),
];

let right = 0;
for (const [line, isRight] of ROWS) {
  const run = shell(line);
  if (isRight(run)) right++;
  else console.log(`WRONG: ${line}\n  exit code ${run.status}: ${run.stderr.slice(0, 300)}`);
}
console.log(`${right} of ${ROWS.length} right`);
if (right < ROWS.length) process.exitCode = 1;
