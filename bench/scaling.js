// Time and memory against size: node bench/scaling.js
// Each case runs in a process of its own. "compile" is checking and parsing; "evaluate" is copying into the
// module and one value with its gradient. Memory is the peak growth of the process, beyond the input.
import { execFileSync } from "node:child_process";
import { compile, evaluate, meanLoss, sum } from "conex";

/** In place: a discarded array would leave room that hides the growth being measured. */
function filled(length, Type = Float64Array, entry = Math.sin) {
  const values = new Type(length);
  for (let p = 0; p < length; p++) values[p] = entry(p);
  return values;
}

const terms = (n) => Array.from({ length: n }, (_, j) => `(x[${j}] - x[${(j + 1) % n}]^2)^2`);
const logistic = (data) => ({ x0: filled(data.columns), objective: meanLoss({ data, loss: "logistic" }) });

/** 20 entries a row, among 100,000 columns. */
function sparse(rows) {
  return {
    rows,
    columns: 100_000,
    rowStarts: filled(rows + 1, Int32Array, (i) => 20 * i),
    indices: filled(20 * rows, Int32Array, (p) => 5000 * (p % 20) + ((p * 7919) % 4999)),
    values: filled(20 * rows),
  };
}

const CASES = {
  "terms in one formula": (n) => ({ x0: filled(n), objective: terms(n).join(" + ") }),
  "terms in a sum()": (n) => ({ x0: filled(n), objective: sum(terms(n)) }),
  "dense rows of 50": (rows) => logistic({ rows, columns: 50, values: filled(50 * rows) }),
  "sparse rows of 20": (rows) => logistic(sparse(rows)),
};
const SIZES = [10_000, 100_000, 1_000_000];

function measure(build, size) {
  evaluate(build(100));
  const problem = build(size);
  globalThis.gc();
  const before = process.memoryUsage.rss();
  const start = performance.now();
  const compiled = compile(problem);
  const middle = performance.now();
  evaluate(compiled);
  const end = performance.now();
  return [middle - start, end - middle, (1024 * process.resourceUsage().maxRSS - before) / 2 ** 20];
}

const [name, size] = process.argv.slice(2);
if (name) console.log(JSON.stringify(measure(CASES[name], Number(size))));
else {
  const print = (first, ...rest) =>
    console.log(first.padEnd(22) + rest.map((cell) => cell.padStart(13)).join(""));
  print("", "size", "compile ms", "evaluate ms", "memory MiB");
  for (const name of Object.keys(CASES)) {
    for (const size of SIZES) {
      const figures = JSON.parse(
        execFileSync(process.execPath, ["--expose-gc", process.argv[1], name, size]),
      );
      print(name, size.toLocaleString("en"), ...figures.map((figure) => figure.toFixed(1)));
    }
  }
}
