// Large sparse problems against native Ipopt: node bench/large.js [CHART.svg] [NAME ...] [--limit S]
// ../shared/yardstick/large.py runs both as whole processes on the same .nl files, and judges their answers.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { timeChart } from "./support/chart.js";
import { printTable } from "./support/harness.js";

const YARDSTICK = "../shared/yardstick/large.py";

/** A line for each solver: status, verdict, objective, gap, violation, KKT residual, wall and CPU seconds, and MB. */
const RUN = String.raw`\S+ +(?<verdict>best|kkt|wrong|FALSE CLAIM)(?: +\S+){4} +(?<seconds>\S+) +\S+ +(?<megabytes>\d+)`;
const OURS = new RegExp(String.raw`^(?<name>\S+) +(?<n>\d+) +(?<m>\d+) conex +${RUN} +(?<ratio>\S+)$`);
const THEIRS = new RegExp(`^ +Ipopt +${RUN}$`);
const AT_BEST = { best: "yes", kkt: "no", wrong: "failed", "FALSE CLAIM": "false claim" };

const args = process.argv.slice(2);
const chart = args.find((arg) => arg.endsWith(".svg"));
const python = spawn("python3", ["-B", YARDSTICK, ...args.filter((arg) => arg !== chart)], {
  stdio: ["ignore", "pipe", "inherit"],
});
const closed = once(python, "close");

const races = [];
let summary;
for await (const line of createInterface(python.stdout)) {
  console.error(line);
  if (OURS.test(line)) races.push({ ours: OURS.exec(line).groups });
  else if (THEIRS.test(line)) races.at(-1).theirs = THEIRS.exec(line).groups;
  else if (line.startsWith("of ")) summary = line;
}
[process.exitCode] = await closed;
if (!summary) throw new Error(`${YARDSTICK} did not finish.`);

const count = (digits) => Number(digits).toLocaleString("en");
printTable(
  ["Problem", "n", "m", "conex, s", "Ipopt, s", "Ratio", "conex, MB", "Ipopt, MB", "At the best"],
  races.map(({ ours, theirs }) => [
    ours.name,
    count(ours.n),
    count(ours.m),
    ours.seconds,
    theirs.seconds,
    ours.ratio,
    ours.megabytes,
    theirs.megabytes,
    `${AT_BEST[ours.verdict]} / ${AT_BEST[theirs.verdict]}`,
  ]),
);
console.log(
  '"At the best" objective known is for conex / Ipopt. In a ratio, a failure counts as the time limit.',
);
console.log(summary);

const ms = ({ verdict, seconds }) => (verdict === "best" || verdict === "kkt" ? 1000 * seconds : undefined);
if (chart)
  writeFileSync(
    chart,
    timeChart(
      races.map(({ ours }) => ours.name),
      ["conex", "Ipopt"],
      races.map(({ ours, theirs }) => [ms(ours), ms(theirs)]),
    ),
  );
