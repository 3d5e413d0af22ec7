// The trajectory of examples/trajectory.js at N and 10 N steps: node bench/trajectory.js [N]
// Each size has a process of its own, and the best of three solves there counts, parsing included.
import { minimize } from "conex";
import { COURSE, drivingProblem } from "../examples/support/car.js";
import { bestOf, inOwnProcess, printTable } from "./support/harness.js";

/** Among obstacles, a finer mesh also takes more iterations. */
const COURSES = { open: { ...COURSE, obstacles: [] }, obstacles: COURSE };

function measure(course, steps) {
  const problem = drivingProblem(COURSES[course], steps);
  let result;
  const ms = bestOf(3, () => (result = minimize(problem, { method: "interior", timeLimitMs: 30_000 })));
  const { x, status, objective, iterations } = result;
  return { steps, n: x.length, status, objective, iterations, ms };
}

const [size = 200, course] = process.argv.slice(2);
if (course) console.log(JSON.stringify(measure(course, Number(size))));
else {
  const rows = Object.keys(COURSES).flatMap((name) => {
    const runs = [1, 10].map((factor) => inOwnProcess(import.meta.url, factor * size, name));
    return runs.map(({ steps, n, status, objective, iterations, ms }) => [
      name,
      ...[steps, n].map((count) => count.toLocaleString("en")),
      status,
      objective.toFixed(4),
      `${iterations}`,
      ms,
      ms / runs[0].ms,
    ]);
  });
  printTable(["Course", "Steps", "n", "Status", "Objective", "Iterations", "ms", "Growth"], rows);
}
