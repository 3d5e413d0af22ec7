// The sparse LDLᵀ on meshes and trajectories: npm run bench -- factorisation
// GFLOP/s counts two operations for each multiplication of the factor as stored, with the zeros in its supernodes.
import { bestOf, importBundled, printTable } from "./support/harness.js";

const { analysed, mesh, trajectory } = await importBundled(new URL("matrices.js", import.meta.url));

let draws = 0;
const number = () => Math.sin((++draws) ** 2);
const MATRICES = {
  "2-D mesh, 300²": () => mesh([300, 300]),
  "3-D mesh, 30³": () => mesh([30, 30, 30]),
  "Trajectory, 1,000 steps": () => trajectory(1_000, 6, 3, number),
  "Trajectory, 10,000 steps": () => trajectory(10_000, 6, 3, number),
};

function measure(matrix) {
  const b = Float64Array.from(matrix.diagonal, number);
  const { core, ldl, factorise, solve, analysisTime } = analysed(matrix);
  const time = bestOf(8, () => factorise());
  const row = [b.length, analysisTime, time, bestOf(8, () => solve(b, 0)), (2 * ldl.work) / time / 1e6];
  core.release();
  return row;
}

// The first pass is for the engine to optimise the module.
measure(mesh([100, 100]));
printTable(
  ["Sparse LDLᵀ", "Rows", "Analysis, ms", "Factorisation, ms", "Solve, ms", "GFLOP/s"],
  Object.entries(MATRICES).map(([name, make]) => [name, ...measure(make())]),
);
