// `fit` beside ml-levenberg-marquardt, on NIST's regressions from both starts: node bench/fit.js
import { fit } from "conex/fit";
import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { bestOf, geometricMean, median, printTable } from "./support/harness.js";
import { readRegressions } from "./workloads/nist.js";

const REPEATS = 7;
/** The peer has no test of convergence but a known error, so each problem gets the best of these, and the fewest iterations that will do. */
const DAMPINGS = [1e-2, 1e-6, 10];
const STEP_SHARES = [1e-7, undefined];
const ITERATIONS = [3, 5, 8, 12, 20, 30, 50, 100, 200, 500, 1000];

const MATH = "const { exp, cos, sin, atan, PI: pi } = Math;";
// eslint-disable-next-line no-new-func -- the same text serves as a formula and as JavaScript
const evaluated = (code) => new Function(`${MATH} return ${code};`)();

function race({ model, names, t, u, y, certified }, start) {
  const isRight = (x) => certified.every((value, j) => Math.abs(x[j] / value - 1) <= 1e-4);
  const timeOf = (solve) => (isRight(solve()) ? bestOf(REPEATS, solve) : Infinity);
  const x0 = Object.fromEntries(names.map((name, j) => [name, start[j]]));
  const ours = (model) => () => {
    const { status, x } = fit({ model, data: { t, u }, y, x0 });
    return status === "solved" ? x : [];
  };

  const byRow = evaluated(`(T, U) => ([${names}]) => (i) => { const t = T[i], u = U[i]; return ${model}; }`)(
    t,
    u,
  );
  const points = { x: [...y.keys()], y };
  const peer = (options) => () => {
    try {
      return levenbergMarquardt(points, byRow, { initialValues: start, errorTolerance: 0, ...options })
        .parameterValues;
    } catch {
      return [];
    }
  };
  const tuned = DAMPINGS.flatMap((damping) =>
    STEP_SHARES.map((share) => {
      const steps = share && { gradientDifference: start.map((value) => share * Math.abs(value)) };
      const solves = ITERATIONS.map((maxIterations) => peer({ damping, maxIterations, ...steps }));
      const solve = isRight(solves.at(-1)()) && solves.find((each) => isRight(each()));
      return solve ? timeOf(solve) : Infinity;
    }),
  );
  return [
    timeOf(ours(model)),
    timeOf(ours(evaluated(`({ ${names} }, { t, u }) => ${model}`))),
    timeOf(peer({})),
    timeOf(peer({ gradientDifference: start.map((value) => 1e-7 * Math.abs(value)) })),
    Math.min(...tuned),
  ];
}

const regressions = readRegressions();
const raceAll = () => regressions.flatMap((each) => each.starts.map((start) => race(each, start)));
raceAll();
const times = raceAll();
const SOLVERS = [
  "`fit`, formula",
  "`fit`, callback",
  "Peer, defaults",
  "Peer, relative steps",
  "Peer, tuned for each",
];
printTable(
  ["Solver", `Right, of ${times.length}`, "Median ms", "Over formula", "Over callback"],
  SOLVERS.map((name, k) => {
    const right = times.filter((row) => row[k] < Infinity);
    const over = (base) =>
      geometricMean(right.filter((row) => row[base] < Infinity).map((row) => row[k] / row[base]));
    return [name, right.length, median(right.map((row) => row[k])), over(0), over(1)];
  }),
);
