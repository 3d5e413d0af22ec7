// Memory over many small solves, and for one long chain: node bench/memory.js
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { compile, minimize } from "conex";
import { expr, Model, sumSquares } from "conex/expressions";
import { inOwnProcess, printTable } from "./support/harness.js";

const range = (n, make) => Array.from({ length: n }, (_, j) => make(j));
const megabytes = (bytes) => bytes / 2 ** 20;

const STEPS = 5;
const targetAt = (k) => Math.sin(k / 50);

/** Each makes a function that does solve number k, given the last result. */
const REPEATS = {
  "New problems": () => (k) =>
    minimize({
      x0: [1, 1],
      objective: ([x, y]) => x * y + k * 1e-5 * x,
      constraints: ["x[0]^2 + x[1]^2 <= 1"],
    }),
  "Compiled, warm starts"() {
    const compiled = compile({
      x0: new Float64Array(STEPS + 1),
      parameters: { target: 0, reach: 1 },
      objective: range(STEPS + 1, (j) => `(x[${j}] - target)^2`).join(" + "),
      constraints: ["x[0] == 0", ...range(STEPS, (j) => `-0.2 <= x[${j + 1}] - sin(x[${j}]) <= 0.2`)],
      bounds: { upper: "reach" },
    });
    return (k, warmStart) =>
      minimize(compiled, {
        warmStart,
        parameters: { target: targetAt(k), reach: 0.6 + targetAt(3 * k) / 10 },
      });
  },
  "Model, warm starts"() {
    const model = new Model();
    const path = model.variable(STEPS + 1);
    const target = model.parameter(0);
    const misses = expr`${path} - ${target}`;
    model.minimize(sumSquares(misses));
    model.subjectTo`${path[0]} == 0`;
    model.subjectTo`-0.2 <= ${path.slice(1)} - sin(${path.slice(0, -1)}) <= 0.2`;
    return (k, warmStart) => {
      model.set(target, targetAt(k));
      const solution = model.solve({ warmStart });
      solution.value(misses);
      return solution;
    };
  },
};

/** After each fifth of 100,000 solves: the process's size, and what a collection leaves, with the module's memory. */
function manySolves(name) {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const solve = REPEATS[name]();
  let result;
  return range(5, (fifth) => {
    for (let k = 20_000 * fifth; k < 20_000 * (fifth + 1); k++) {
      result = solve(k, result);
      if (result.status !== "solved") throw new Error(`${name}: solve ${k} ended as ${result.status}.`);
    }
    const { rss } = process.memoryUsage();
    // The second waits for the buffers that the first found dead to be freed.
    collect();
    collect();
    const { heapUsed, external } = process.memoryUsage();
    return { process: megabytes(rss), live: megabytes(heapUsed + external) };
  });
}

/** 100,000 variables, with a nonconvex constraint on each pair of neighbours. */
function chain(n = 100_000) {
  const { status, iterations, timeMs } = minimize({
    x0: range(n, () => 2),
    objective: range(n, (j) => `(x[${j}] - ${Math.sin(j) / 2})^2`).join(" + "),
    constraints: range(n, (j) => `x[${j}] * x[${(j + 1) % n}] >= 1`),
  });
  return [status, iterations, timeMs, megabytes(1024 * process.resourceUsage().maxRSS)];
}

const [, , part] = process.argv;
if (part) console.log(JSON.stringify(part === "chain" ? chain() : manySolves(part)));
else {
  printTable(
    ["Solves", "MB", ...range(5, (k) => 20_000 * (k + 1))],
    Object.keys(REPEATS).flatMap((name) => {
      const sizes = inOwnProcess(import.meta.url, name);
      return ["process", "live"].map((kind) => [name, kind, ...sizes.map((size) => size[kind])]);
    }),
  );
  printTable(
    ["Chain", "Iterations", "Solve, ms", "Peak of the process, MB"],
    [inOwnProcess(import.meta.url, "chain")],
  );
}
