// The solvers, behind checks of their arguments. A call that fails changes nothing.
import { copyOf, filled, ints, Ints, Vec } from "../../memory";
import { Pattern } from "../../linalg/pattern";
import { allFinite, copy } from "../../linalg/vector";
import { Problem } from "../../oracle/problem";
import { Point } from "../../oracle/term";
import { Convex, Weights } from "../../prox/convex";
import { MethodCode, Report, Status } from "./codes";
import { hasRoom, holds, holdsInts, newHandle, solveOf } from "./registry";
import { bytesOfSolver } from "./room";
import { Solve, Stage } from "./solve";

export function conex_create(
  method: MethodCode,
  n: i32,
  m: i32,
  x0: Vec,
  lower: Vec,
  upper: Vec,
  lowerLimits: Vec,
  upperLimits: Vec,
  starts: Ints,
  columns: Ints,
): i32 {
  if (n < 1 || m < 0) return Status.BadSize;
  if (!(holds(x0, n) && holds(lower, n) && holds(upper, n))) return Status.BadPointer;
  if (!(holds(lowerLimits, m) && holds(upperLimits, m))) return Status.BadPointer;
  if (!isKnown(method)) return Status.BadValue;
  if (!(allFinite(x0, n) && areIntervals(lower, upper, n) && areIntervals(lowerLimits, upperLimits, m)))
    return Status.BadValue;
  const isDense = changetype<usize>(starts) == 0;
  const status = isDense ? Status.Ok : checkPattern(n, m + 1, starts, columns);
  if (status != Status.Ok) return status;
  const entries = isDense ? f64(n) * f64(m + 1) : f64(starts[m + 1]);
  if (!hasRoom(bytesOfSolver(n, m, entries))) return Status.OutOfMemory;

  const pattern = isDense ? densePattern(n, m + 1) : copyPattern(m + 1, starts, columns);
  const problem = new Problem(
    n,
    new Convex(n, copyOf(lower, n), copyOf(upper, n)),
    pattern,
    limitsByFunction(lowerLimits, m, -Infinity),
    limitsByFunction(upperLimits, m, Infinity),
    new Point(n, pattern),
  );
  return newHandle(new Solve(problem, method, x0));
}

export function conex_add_l1(handle: i32, row: i32, weights: Vec): Status {
  const solve = solveOf(handle);
  if (!solve) return Status.BadHandle;
  if (solve.stage != Stage.Created || solve.hasFixedTerms) return Status.BadOrder;
  const problem = solve.problem;
  const terms = problem.convex.l1Terms;
  if (!holds(weights, problem.n)) return Status.BadPointer;
  // Under a lower limit the term would be concave.
  if (row < 0 || row > problem.m || problem.lower[row] > -Infinity) return Status.BadValue;
  for (let j = 0; j < problem.n; j++) if (!(weights[j] >= 0 && weights[j] < Infinity)) return Status.BadValue;
  if (!hasRoom(8 * f64(problem.n + terms.length))) return Status.OutOfMemory;
  terms.push(new Weights(row, 0, problem.n, copyOf(weights, problem.n)));
  return Status.Ok;
}

export function conex_begin(handle: i32, steps: i32, B: f64): Status {
  const solve = solveOf(handle);
  if (!solve) return Status.BadHandle;
  if (solve.stage != Stage.Created && solve.stage != Stage.SubproblemEnded) return Status.BadOrder;
  if (steps < 1) return Status.BadSize;
  if (!(B > 0)) return Status.BadValue;
  return solve.openSubproblem(steps, B);
}

export function conex_solve(handle: i32, tolerance: f64, evaluations: i32): Status {
  const solve = solveOf(handle);
  if (!solve) return Status.BadHandle;
  if (solve.stage != Stage.Created) return Status.BadOrder;
  if (evaluations < 1) return Status.BadSize;
  if (!(tolerance > 0 && tolerance < Infinity)) return Status.BadValue;
  return solve.openSolve(tolerance, evaluations);
}

export function conex_advance(handle: i32, x: Vec, values: Vec, jacobian: Vec): Status {
  const solve = solveOf(handle);
  if (!solve) return Status.BadHandle;
  if (solve.stage != Stage.Begun && solve.stage != Stage.AwaitingHost) return Status.BadOrder;
  const problem = solve.problem;
  if (!(holds(x, problem.n) && holds(values, problem.m + 1) && holds(jacobian, problem.pattern.size)))
    return Status.BadPointer;
  return solve.advance(x, values, jacobian);
}

export function conex_certify(handle: i32, x: Vec, y: Vec, report: Vec): Status {
  const solve = solveOf(handle);
  if (!solve) return Status.BadHandle;
  if (solve.stage != Stage.SubproblemEnded) return Status.BadOrder;
  if (!(holds(x, solve.problem.n) && holds(y, solve.problem.m) && holds(report, Report.Count)))
    return Status.BadPointer;
  solve.certify(x, y, report);
  return Status.Ok;
}

export function conex_result(handle: i32, x: Vec, y: Vec, report: Vec): i32 {
  const solve = solveOf(handle);
  if (!solve) return Status.BadHandle;
  if (solve.stage != Stage.SolveEnded) return Status.BadOrder;
  if (!(holds(x, solve.problem.n) && holds(y, solve.problem.m) && holds(report, Report.Binds)))
    return Status.BadPointer;
  return solve.result(x, y, report);
}

function isKnown(method: MethodCode): bool {
  return (
    method == MethodCode.Conex ||
    method == MethodCode.Csa ||
    method == MethodCode.SampledConex ||
    method == MethodCode.Sqp
  );
}

function areIntervals(lower: Vec, upper: Vec, n: i32): bool {
  for (let j = 0; j < n; j++) {
    if (!(lower[j] <= upper[j] && lower[j] < Infinity && upper[j] > -Infinity)) return false;
  }
  return true;
}

function checkPattern(n: i32, rows: i32, starts: Ints, columns: Ints): Status {
  if (!holdsInts(starts, rows + 1)) return Status.BadPointer;
  if (starts[0] != 0) return Status.BadValue;
  for (let i = 0; i < rows; i++) if (starts[i + 1] < starts[i]) return Status.BadValue;
  if (!holdsInts(columns, starts[rows])) return Status.BadPointer;
  for (let i = 0; i < rows; i++) {
    for (let p = starts[i], last = -1; p < starts[i + 1]; last = columns[p++]) {
      if (columns[p] <= last || columns[p] >= n) return Status.BadValue;
    }
  }
  return Status.Ok;
}

function densePattern(n: i32, rows: i32): Pattern {
  const pattern = new Pattern(rows, ints(rows + 1), ints(rows * n));
  for (let i = 0; i <= rows; i++) pattern.starts[i] = i * n;
  for (let p = 0; p < rows * n; p++) pattern.columns[p] = p % n;
  return pattern;
}

function copyPattern(rows: i32, starts: Ints, columns: Ints): Pattern {
  const pattern = new Pattern(rows, ints(rows + 1), ints(starts[rows]));
  for (let i = 0; i <= rows; i++) pattern.starts[i] = starts[i];
  for (let p = 0; p < starts[rows]; p++) pattern.columns[p] = columns[p];
  return pattern;
}

/** The constraints' limits, after the objective's, which is `none`. */
function limitsByFunction(limits: Vec, m: i32, none: f64): Vec {
  const out = filled(m + 1, none);
  copy(out.from(1), limits, m);
  return out;
}
