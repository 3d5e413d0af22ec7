// Memory over many small solves, and for one long chain: node bench/memory.js
import { minimize } from "conex";
import { inOwnProcess, printTable } from "./support/harness.js";

const range = (n, make) => Array.from({ length: n }, (_, j) => make(j));
const megabytes = (bytes) => bytes / 2 ** 20;

/** The process's size after each fifth of 100,000 solves. */
function manySolves() {
  return range(5, () => {
    for (let k = 0; k < 20_000; k++) {
      const problem = {
        x0: [1, 1],
        objective: ([x, y]) => x * y + k * 1e-5 * x,
        constraints: ["x[0]^2 + x[1]^2 <= 1"],
      };
      if (minimize(problem).status !== "solved") throw new Error(`solve ${k} failed`);
    }
    return megabytes(process.memoryUsage().rss);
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

if (process.argv[2]) console.log(JSON.stringify(process.argv[2] === "chain" ? chain() : manySolves()));
else {
  printTable(
    ["Solves", ...range(5, (k) => 20_000 * (k + 1))],
    [["Process, MB", ...inOwnProcess(import.meta.url, "many")]],
  );
  printTable(
    ["Chain", "Iterations", "Solve, ms", "Peak of the process, MB"],
    [inOwnProcess(import.meta.url, "chain")],
  );
}
