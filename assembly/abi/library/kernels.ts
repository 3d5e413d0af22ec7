// The kernels by themselves, for conex/fit, tests and microbenchmarks. Not part of the ABI.
import { Vec } from "../../memory";
import { Problem } from "../../oracle/problem";

export { cholesky, solveLower, solveUpper } from "../../linalg/cholesky";
export { addDots, addProducts, addRows } from "../../linalg/dense";
export { accumulate, average, dot, multiply, sum } from "../../linalg/vector";
export { vectorExp } from "../../math/exp";
export { vectorLog } from "../../math/log";
export { vectorSine } from "../../math/sine";
export { proxBox } from "../../prox/box";
export { extrapolate, projectDual } from "../../prox/dual-ball";

/** The prox step (2.5) of a problem's set and simple terms, weighed by y. */
export function proxStep(problem: Problem, out: Vec, x: Vec, g: Vec, step: Vec, y: Vec): void {
  problem.convex.weigh(y);
  problem.convex.prox(out, x, g, step, true);
}
