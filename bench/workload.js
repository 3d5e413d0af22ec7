// Solves one workload: npm run -s workload -- NAME [--method M] [--threads N] [--log] [--once]
// The last line is JSON. `seconds` is the best of three warm solves, from arrays to the result.
import { parseArgs } from "node:util";
import { minimize } from "conex";
import { WORKLOADS } from "./workloads/problems.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    method: { type: "string", default: "auto" },
    threads: { type: "string", default: "1" },
    log: { type: "boolean" },
    once: { type: "boolean" },
  },
});
if (!Object.hasOwn(WORKLOADS, positionals[0])) {
  console.error(`Name a workload: ${Object.keys(WORKLOADS).join(", ")}.`);
  process.exit(2);
}

const build = WORKLOADS[positionals[0]]();
const count = Number(values.threads);
const threads = count > 1 ? await (await import("conex/threads")).startThreads(count) : undefined;
const options = { method: values.method, threads };

function timedSolve(log) {
  const start = performance.now();
  const result = minimize(build(), { ...options, log });
  return { result, seconds: (performance.now() - start) / 1000 };
}

const first = timedSolve(values.log);
const [{ result, seconds }] = (values.once ? [first] : [timedSolve(), timedSolve(), timedSolve()]).sort(
  (a, b) => a.seconds - b.seconds,
);
const { status, method, objective, iterations, evaluations } = result;
console.log(
  JSON.stringify({
    status,
    method,
    objective,
    iterations,
    evaluations,
    seconds,
    firstSeconds: first.seconds,
    x: [...result.x],
  }),
);
