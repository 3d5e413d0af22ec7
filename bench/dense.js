// A dense problem of 1,000,000 × 100: node bench/dense.js [OTHER_RELEASE]
// OTHER_RELEASE is the folder of another build of conex, to time beside this one.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { inOwnProcess, printTable } from "./support/harness.js";

const [ROWS, COLUMNS] = [1_000_000, 100];
const ROUNDS = 3;

/** Logistic regression with a cap on the mean score. */
function makeProblem({ meanLoss, squaredL2, sum }, data) {
  const { values } = data;
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2 ** 30 - 1;
  for (let p = 0; p < values.length; p++) values[p] = random();
  const targets = new Float64Array(ROWS).map(
    (_, i) => Math.sign(values[i * COLUMNS] + values[i * COLUMNS + 1] + random()) || 1,
  );
  return {
    x0: new Float64Array(COLUMNS),
    objective: sum(meanLoss({ data, targets, loss: "logistic" }), squaredL2(1e-4)),
    constraints: [{ fn: meanLoss({ data, loss: "z^2" }), upper: 1 }],
  };
}

async function timeSolves({ folder, count, isStored }) {
  const conex = await import(folder ? pathToFileURL(resolve(folder, "dist/index.js")) : "conex");
  const threads = count && (await (await import("conex/threads")).startThreads(count));
  const data = isStored
    ? threads.matrix(ROWS, COLUMNS)
    : { rows: ROWS, columns: COLUMNS, values: new Float64Array(ROWS * COLUMNS) };
  const problem = makeProblem(conex, data);
  const before = process.memoryUsage().rss;
  const [first, ...warm] = [1, 2, 3].map(() => {
    const start = performance.now();
    const { status, passes } = conex.minimize(problem, { threads });
    if (status !== "solved") throw new Error(`The solve ended ${status}.`);
    return { passes, ms: performance.now() - start };
  });
  return {
    ...first,
    warm: Math.min(...warm.map(({ ms }) => ms)),
    megabytes: (process.memoryUsage().rss - before) / 1e6,
  };
}

const [given, json] = process.argv.slice(2);
if (given === "--one") console.log(JSON.stringify(await timeSolves(JSON.parse(json))));
else {
  const cases = Object.entries({
    ...(given && { "The other release": { folder: given } }),
    "A plain array": {},
    "A plain array, two threads": { count: 2 },
    "`threads.matrix`": { count: 1, isStored: true },
    "`threads.matrix`, two threads": { count: 2, isStored: true },
  });
  // The cases take turns, since the machine's speed drifts.
  const rounds = Array.from({ length: ROUNDS }, () =>
    cases.map(([, how]) => inOwnProcess(import.meta.url, "--one", JSON.stringify(how))),
  );
  const least = (k, key) => Math.min(...rounds.map((round) => round[k][key]));
  printTable(
    ["Rows in", "Passes", "First, ms", "Warm, ms", "Added, MB"],
    cases.map(([name], k) => [name, ...["passes", "ms", "warm", "megabytes"].map((key) => least(k, key))]),
  );
}
