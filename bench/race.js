// The workloads beside Ipopt, NLopt, SciPy and nlopt-js: node bench/race.js [CHART.svg]
// It needs NumPy, SciPy, and Debian's coinor-libipopt1v5 and libnlopt0, and takes about a quarter of an hour.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { timeChart } from "./support/chart.js";
import { figure, geometricMean, inOwnProcess, printTable } from "./support/harness.js";
import { PREPARED, WORKLOADS } from "./workloads/problems.js";

const LIMIT_SECONDS = 5;
/** Another local minimum counts if it is no more than this far above the lowest found. */
const WORSE_MINIMUM = 0.02;
const NATIVE = {
  "ipopt-exact": "Ipopt, exact",
  "ipopt-lbfgs": "Ipopt, L-BFGS",
  "scipy-slsqp": "SLSQP",
  "nlopt-mma": "MMA",
  "nlopt-auglag": "AUGLAG",
};

// The peers get one thread, and the BLAS kernels that suit this processor.
const env = {
  ...process.env,
  OPENBLAS_NUM_THREADS: "1",
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
  PYTHONDONTWRITEBYTECODE: "1",
};

function python(script, args, input) {
  const path = fileURLToPath(new URL(`native/${script}`, import.meta.url));
  return JSON.parse(
    execFileSync("python3", [path, ...args], { env, input, stdio: ["pipe", "pipe", "ignore"] }),
  );
}

function ours(name, ...flags) {
  const run = inOwnProcess(new URL("workload.js", import.meta.url), name, ...flags);
  const [objective, error] = python("judge.py", [name], JSON.stringify(run.x));
  return { ...run, objective, solved: error <= 1e-6 };
}

/** The best of three runs, or the first if it fails or is long. */
function bestRun(run) {
  const first = run();
  return first.solved && first.seconds < 3
    ? [first, run(), run()].sort((a, b) => a.seconds - b.seconds)[0]
    : first;
}

function nloptJs(name, variables, reference) {
  // SLSQP's dense matrices do not suit thousands of variables.
  const runs = (variables > 500 ? ["LD_MMA"] : ["LD_SLSQP", "LD_MMA"]).map((algorithm) =>
    bestRun(() => {
      const run = inOwnProcess(
        new URL("support/nlopt-workload.js", import.meta.url),
        name,
        algorithm,
        LIMIT_SECONDS,
      );
      return {
        ...run,
        solved: run.isCutOff
          ? run.objective <= reference + 1e-6 * Math.abs(reference)
          : run.seconds !== undefined,
      };
    }),
  );
  return runs.filter(({ solved }) => solved).sort((a, b) => a.seconds - b.seconds);
}

const results = Object.keys(WORKLOADS).map((name) => {
  // The machine's speed drifts, so conex runs between the peers.
  const runs = [];
  const native = Object.keys(NATIVE).map((peer, k) => {
    if (k < 3) runs.push(ours(name));
    return bestRun(() => python("peers.py", [name, "--peers", peer, "--limit", `${LIMIT_SECONDS}`]));
  });
  const [auto] = runs.sort((a, b) => a.seconds - b.seconds);
  const lowest = Math.min(
    ...[auto, ...native].filter(({ solved }) => solved).map(({ objective }) => objective),
  );
  const ms = (run) =>
    run.solved && run.objective <= lowest + WORSE_MINIMUM * Math.abs(lowest) ? 1000 * run.seconds : undefined;
  const isPrepared = name in PREPARED;
  return {
    name,
    isPrepared,
    auto,
    times: [ms(auto), ...native.map(ms), nloptJs(name, auto.x.length, auto.objective).map(ms).find(Boolean)],
    fastest: Math.min(...native.map(ms).filter(Boolean)),
    first: 1000 * Math.min(...runs.map(({ firstSeconds }) => firstSeconds)),
    threaded: ms(bestRun(() => ours(name, "--threads", "2"))),
    conex: isPrepared ? ms(ours(name, "--method", "conex")) : undefined,
  };
});

const shown = (ms) => ms ?? "–";
const series = ["conex", ...Object.values(NATIVE), "nlopt-js"];
printTable(
  ["Workload", ...series],
  results.map(({ name, times }) => [name, ...times.map(shown)]),
);
printTable(
  ["Workload", "Evaluations", "Warm", "First", "Two threads", '`"conex"`'],
  results.map(({ name, auto, times, fastest, first, threaded, conex }) => [
    name,
    `${auto.evaluations}`,
    ...[times[0], first, threaded, conex].map((ms) => (ms ? fastest / ms : "–")),
  ]),
);
for (const [kind, wanted] of Object.entries({ prepared: true, raw: false })) {
  const ratios = results
    .filter(({ isPrepared }) => isPrepared === wanted)
    .map(({ times, fastest }) => fastest / times[0]);
  console.log(`Geometric mean of the warm ratios on ${kind} data: ${figure(geometricMean(ratios))}`);
}
if (process.argv[2])
  writeFileSync(
    process.argv[2],
    timeChart(
      results.map(({ name }) => name),
      series,
      results.map(({ times }) => times),
    ),
  );
