export type { Expression } from "../model/formula/expression.js";
export { dot, matmul, norm, sum, sumSquares } from "./algebra.js";
export { Model } from "./model.js";
export type { Scalar } from "./shapes.js";
export type { ConstraintRef, Solution } from "./solution.js";
export { expr } from "./template.js";
