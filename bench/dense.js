// A dense problem of 1,000,000 × 100, beside one a tenth the size: node bench/dense.js
import { meanLoss, minimize, squaredL2, sum } from "conex";
import { bestOf, importBundled, inOwnProcess, printTable } from "./support/harness.js";

const COLUMNS = 100;

/** Logistic regression with a cap on the mean score. */
function makeProblem(rows) {
  const values = new Float64Array(rows * COLUMNS);
  for (let p = 0; p < values.length; p++) values[p] = 2 * Math.random() - 1;
  const data = { rows, columns: COLUMNS, values };
  const targets = new Float64Array(rows).map(
    (_, i) => Math.sign(values[i * COLUMNS] + values[i * COLUMNS + 1] + 2 * Math.random() - 1) || 1,
  );
  const objective = sum(meanLoss({ data, targets, loss: "logistic" }), squaredL2(1e-4));
  return {
    x0: new Float64Array(COLUMNS),
    objective,
    constraints: [{ fn: meanLoss({ data, loss: "z^2" }), upper: 1 }],
  };
}

async function timeEvaluation(rows) {
  const { load } = await importBundled(new URL("kernel-cases.js", import.meta.url));
  const { x0, objective } = makeProblem(rows);
  const { evaluate } = load({ x0: x0.fill(0.1), objective });
  return bestOf(2e7 / rows, () => evaluate());
}

function timeSolves(rows) {
  const problem = makeProblem(rows);
  const before = process.memoryUsage().rss;
  const [first, warm] = [minimize(problem), minimize(problem)];
  return {
    status: first.status,
    evaluations: first.evaluations,
    first: first.timeMs,
    warm: warm.timeMs,
    megabytes: (process.memoryUsage().rss - before) / 1e6,
  };
}

const [task, size] = process.argv.slice(2);
if (task)
  console.log(
    JSON.stringify(task === "evaluate" ? await timeEvaluation(Number(size)) : timeSolves(Number(size))),
  );
else {
  const rows = [100_000, 1_000_000].map((count) => {
    const [ms, solve] = ["evaluate", "solve"].map((what) => inOwnProcess(import.meta.url, what, count));
    const megabytes = (8 * count * COLUMNS) / 1e6;
    return [
      count,
      megabytes,
      solve.megabytes,
      ms,
      megabytes / ms,
      solve.status,
      solve.evaluations,
      solve.first,
      solve.warm,
    ];
  });
  printTable(
    [
      "Rows",
      "Data, MB",
      "Memory added, MB",
      "Evaluation, ms",
      "GB/s",
      "Status",
      "Evaluations",
      "First solve, ms",
      "Warm solve, ms",
    ],
    rows,
  );
  const { readingLimit } = await importBundled(new URL("support/bandwidth.js", import.meta.url));
  console.log(`One thread reads main memory at ${readingLimit().toFixed(1)} GB/s at the most.`);
}
