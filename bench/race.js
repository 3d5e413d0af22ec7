// The eight workloads beside Ipopt, NLopt, SciPy and nlopt-js: node bench/race.js [CHART.svg]
// It needs NumPy, SciPy, and Debian's coinor-libipopt1v5 and libnlopt0, and takes about ten minutes.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { timeChart } from "./support/chart.js";
import { figure, geometricMean, inOwnProcess, printTable } from "./support/harness.js";
import { WORKLOADS } from "./workloads/problems.js";

const LIMIT_SECONDS = 10;
/** Another local minimum counts if it is no more than this far above the lowest found. */
const WORSE_MINIMUM = 0.02;
const NATIVE = {
  "ipopt-lbfgs": "Ipopt",
  "scipy-slsqp": "SciPy SLSQP",
  "nlopt-mma": "NLopt MMA",
  "nlopt-auglag": "NLopt AUGLAG",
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
  const auto = ours(name);
  const [conex, threaded] = [ours(name, "--method", "conex"), ours(name, "--threads", "2")];
  const native = Object.keys(NATIVE).map((peer) =>
    bestRun(() => python("peers.py", [name, "--peers", peer, "--limit", `${LIMIT_SECONDS}`])),
  );
  const lowest = Math.min(
    ...[auto, ...native].filter(({ solved }) => solved).map(({ objective }) => objective),
  );
  const ms = (run) =>
    run.solved && run.objective <= lowest + WORSE_MINIMUM * Math.abs(lowest) ? 1000 * run.seconds : undefined;
  const times = [
    ms(auto),
    ...native.map(ms),
    nloptJs(name, auto.x.length, auto.objective).map(ms).find(Boolean),
  ];
  return { name, auto, conex, threaded, ms, times, fastest: Math.min(...native.map(ms).filter(Boolean)) };
});

const shown = (ms) => ms ?? "–";
const series = ["conex", ...Object.values(NATIVE), "nlopt-js"];
printTable(
  ["Workload", ...series, "Fastest native / conex"],
  results.map(({ name, times, fastest }) => [name, ...times.map(shown), fastest / times[0]]),
);
console.log(
  `Geometric mean of the ratios: ${figure(geometricMean(results.map(({ times, fastest }) => fastest / times[0])))}\n`,
);
printTable(
  [
    "Workload",
    "Evaluations",
    "First solve, ms",
    "Two threads, ms",
    "Their speed-up",
    '`"conex"`: evaluations',
    '`"conex"`: ms',
  ],
  results.map(({ name, auto, conex, threaded, ms }) => [
    name,
    `${auto.evaluations}`,
    1000 * auto.firstSeconds,
    shown(ms(threaded)),
    auto.seconds / threaded.seconds,
    `${conex.evaluations}`,
    shown(ms(conex)),
  ]),
);
if (process.argv[2])
  writeFileSync(
    process.argv[2],
    timeChart(
      results.map(({ name }) => name),
      series,
      results.map(({ times }) => times),
    ),
  );
