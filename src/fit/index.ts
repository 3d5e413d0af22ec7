export { fit } from "./fit.js";
export type { Columns, FitProblem, FitResult } from "./types.js";
