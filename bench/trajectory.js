// The trajectory of examples/trajectory.js at N and 10 N steps: node bench/trajectory.js [N]
// Each size has a process of its own, and the best of three solves there counts, parsing included.
import { minimize } from "conex";
import { drivingProblem } from "../examples/support/car.js";
import { bestOf, figure, inOwnProcess, printTable } from "./support/harness.js";

function measure(steps) {
  const problem = drivingProblem(steps);
  let result;
  const ms = bestOf(3, () => (result = minimize(problem, { method: "interior" })));
  const { x, multipliers, status, objective, iterations } = result;
  return { steps, n: x.length, m: multipliers.length, status, objective, iterations, ms };
}

const [first = 500, isChild] = process.argv.slice(2);
if (isChild) console.log(JSON.stringify(measure(Number(first))));
else {
  const runs = [1, 10].map((factor) => inOwnProcess(import.meta.url, factor * first, "child"));
  printTable(
    ["Steps", "n", "m", "Status", "Objective", "Iterations", "ms", "ms an iteration"],
    runs.map(({ steps, n, m, status, objective, iterations, ms }) => [
      ...[steps, n, m].map((count) => count.toLocaleString("en")),
      status,
      objective.toFixed(4),
      `${iterations}`,
      ms,
      ms / iterations,
    ]),
  );
  console.log(`Ten times the steps take ${figure(runs[1].ms / runs[0].ms)} times as long.`);
}
