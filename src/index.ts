export { checkDerivatives, evaluate, type Evaluation, plan } from "./inspect.js";
export { minimize, minimizeAsync } from "./minimize.js";
export { InputError } from "./model/check.js";
export { compile, type CompiledProblem } from "./model/compile.js";
export { startingWeights } from "./model/data/network.js";
export type { DerivativeMismatch } from "./model/host/derivative-check.js";
export {
  cvar,
  groupL2,
  l1,
  linear,
  mcp,
  meanLoss,
  quadratic,
  scad,
  scale,
  squaredL2,
  sum,
} from "./model/terms.js";
export type {
  Batch,
  Combined,
  CombinedOutput,
  Constraint,
  ConstraintBlock,
  Fn,
  Matrix,
  Problem,
  RowStream,
  Term,
  VariableSet,
} from "./model/types.js";
export { summarize } from "./report/summary.js";
export type { AsyncOptions, Constants, Iteration, Options, Plan, Result, Status } from "./solve/types.js";
export { useModule } from "./module.js";
