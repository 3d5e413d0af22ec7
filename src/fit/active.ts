import type { Layout } from "../../bindings/layout.js";
import { evaluate } from "../index.js";
import type { Problem } from "../model/types.js";
import type { Result } from "../solve/types.js";

/** The gradients of the bounds and constraints that hold the answer: the equalities, and those that have a multiplier. */
export function activeNormals(
  problem: Problem,
  { n, m, lower, upper, lowerLimits, upperLimits }: Layout,
  { x, multipliers, boundMultipliers }: Result,
): Float64Array[] {
  const normals: Float64Array[] = [];
  const add = (): Float64Array => normals[normals.push(new Float64Array(n)) - 1];
  for (let j = 0; j < n; j++) if (boundMultipliers[j] !== 0 || lower[j] === upper[j]) add()[j] = 1;
  if (m === 0) return normals;
  const { rowStarts, indices, values } = evaluate(problem, x).jacobian;
  for (let i = 0; i < m; i++) {
    if (multipliers[i] === 0 && lowerLimits[i + 1] < upperLimits[i + 1]) continue;
    const normal = add();
    for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) normal[indices[p]] = values[p];
  }
  return normals;
}
