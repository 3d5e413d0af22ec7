// A failed allocation traps, so all that a call may need is reserved first. Tests hold the solvers to these bounds.
import { Storage } from "../../codes";
import { smaller } from "../../linalg/vector";
import { Problem } from "../../oracle/problem";
import { FILL_FLOOR, FILL_RATIO, MAX_FILL } from "../../sqp/parameters";
import { mostNormals } from "../../termination/probes/tangents";

const BYTES_PER_VARIABLE: f64 = 640;
const BYTES_PER_FUNCTION: f64 = 640;
const BYTES_PER_ENTRY: f64 = 32;

function bytesOfVectors(n: i32, m: i32): f64 {
  return BYTES_PER_VARIABLE * n + BYTES_PER_FUNCTION * (m + 1);
}

export function bytesOfSolver(n: i32, m: i32, entries: f64): f64 {
  return bytesOfVectors(n, m) + BYTES_PER_ENTRY * entries;
}

export function bytesOfSqp(problem: Problem, storage: Storage, pairs: i32): f64 {
  const n = f64(problem.n);
  const rows = 2 * f64(problem.m + pairs);
  const vectors = 2 * bytesOfVectors(problem.n, problem.m);
  // Four n × n matrices; or the rows' gradients and six matrices of their products; or the KKT matrix and its factor.
  if (storage == Storage.Dense) return vectors + 8 * 4 * n * n;
  if (storage == Storage.LowRank) return vectors + 8 * rows * (n + 6 * rows + 128);
  const entries = 2 * f64(problem.pattern.size) + 2 * n * pairs;
  return vectors + 128 * entries + 16 * smaller(FILL_RATIO * entries + FILL_FLOOR, MAX_FILL);
}

/** The curvature probe holds the active constraints' normals, and their products. */
export function bytesOfProbes(problem: Problem): f64 {
  return bytesOfVectors(problem.n, problem.m) + 8 * 2 * f64(problem.n) * f64(mostNormals(problem));
}
