// The covariance s² Z (Zᵀ Jᵀ J Z)⁻¹ Zᵀ, where J is weighed by 1 / σ, and Z spans the moves that keep the active
// constraints. It comes from J's triangular factor, since JᵀJ would square the condition number.
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import type { Observations } from "./misfit.js";

/** Rows that are reduced at a time. */
const CHUNK = 256;
/** Normals that are dependent to this share count as one. */
const DEPENDENT = 1e-8;
/** A parameter with this share in a move that changes nothing is undetermined. */
const LEAST_SHARE = 1e-4;

export interface Linearisation extends Observations {
  x: Float64Array;
  residuals: Float64Array;
  /** By parameter, then by row. */
  slopes: Float64Array;
  accuracy: number;
  /** Whether the user vouches for σ. */
  hasErrors: boolean;
  normals: Float64Array[];
}

export interface Uncertainty {
  covariance: number[][];
  isUndetermined: boolean[];
  degreesOfFreedom: number;
}

export function uncertaintyOf(fit: Linearisation): Uncertainty {
  const { x, y, normals, accuracy } = fit;
  const n = x.length;
  const covariance = Array.from(x, () => Array<number>(n).fill(0));
  const isUndetermined = Array<boolean>(n).fill(false);
  const R = triangleOf(fit);
  if (!Number.isFinite(R.sum()) || !normals.every((normal) => normal.every(Number.isFinite)))
    return {
      covariance: covariance.map((row) => row.fill(NaN)),
      isUndetermined,
      degreesOfFreedom: y.length - n,
    };
  const units = equilibrate(R, fit);
  const Z = nullSpace(normals, units);
  if (!Z) return { covariance, isUndetermined, degreesOfFreedom: y.length };

  const svd = new SingularValueDecomposition(R.mmul(Z), { computeLeftSingularVectors: false });
  const moves = Z.mmul(svd.rightSingularVectors).transpose().to2DArray();
  const rank = svd.diagonal.filter((size) => size > accuracy).length;
  const variance = varianceOf(fit, rank);
  moves.forEach((move, k) => {
    if (k >= rank) return move.forEach((share, j) => (isUndetermined[j] ||= Math.abs(share) > LEAST_SHARE));
    const step = move.map((share, j) => (share * units[j]) / svd.diagonal[k]);
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++) covariance[i][j] += variance * (step[i] * step[j]);
  });
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++)
      if (isUndetermined[i] || isUndetermined[j]) covariance[i][j] = i === j ? Infinity : NaN;
  }
  return { covariance, isUndetermined, degreesOfFreedom: y.length - rank };
}

/** R of J = Q R, by Householder reflections that fold each chunk of rows into it. */
function triangleOf({ slopes, errors, x: { length: n } }: Linearisation): Matrix {
  const rows = errors.length;
  const R = Array.from({ length: n }, () => new Float64Array(n));
  const chunk = R.map(() => new Float64Array(Math.min(CHUNK, rows)));
  for (let first = 0; first < rows; first += CHUNK) {
    const count = Math.min(CHUNK, rows - first);
    for (let j = 0; j < n; j++)
      for (let i = 0; i < count; i++) chunk[j][i] = slopes[j * rows + first + i] / errors[first + i];
    for (let k = 0; k < n; k++) {
      const v = chunk[k];
      const below = dot(v, v, count);
      if (below === 0) continue;
      const norm = (R[k][k] < 0 ? -1 : 1) * Math.sqrt(R[k][k] ** 2 + below);
      const head = R[k][k] + norm;
      R[k][k] = -norm;
      for (let j = k + 1; j < n; j++) {
        const column = chunk[j];
        const factor = (head * R[k][j] + dot(v, column, count)) / (norm * head);
        R[k][j] -= factor * head;
        for (let i = 0; i < count; i++) column[i] -= factor * v[i];
      }
    }
  }
  return new Matrix(R);
}

function dot(a: Float64Array, b: Float64Array, count: number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += a[i] * b[i];
  return total;
}

/** Scales R's columns to length 1, and returns the factors. One whose parameter has no effect above rounding becomes 0. */
function equilibrate(R: Matrix, { x, y, errors }: Linearisation): number[] {
  const rounding =
    Number.EPSILON * Math.sqrt(y.reduce((total, value, i) => total + (value / errors[i]) ** 2, 0));
  return Array.from(x, (value, j) => {
    const length = R.getColumnVector(j).norm("frobenius");
    const size = Math.max(Math.abs(value), 1);
    const isDead = length * size <= rounding;
    R.mulColumn(j, isDead ? 0 : 1 / length);
    return isDead ? size : 1 / length;
  });
}

/** Z, with orthonormal columns in the parameters' units; or nothing if no move is left. */
function nullSpace(normals: Float64Array[], units: number[]): Matrix | undefined {
  const n = units.length;
  if (normals.length === 0) return Matrix.eye(n);
  const A = Matrix.zeros(Math.max(normals.length, n), n);
  normals.forEach((normal, i) => {
    const row = units.map((unit, j) => unit * normal[j]);
    A.setRow(i, row).mulRow(i, 1 / (Math.hypot(...row) || 1));
  });
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(A, {
    computeLeftSingularVectors: false,
  });
  const rank = diagonal.filter((size) => size > DEPENDENT).length;
  if (rank === n) return undefined;
  // What a bound holds is to have no error at all.
  const Z = rightSingularVectors.subMatrix(0, n - 1, rank, n - 1);
  for (let j = 0; j < n; j++) if (Z.getRowVector(j).norm("frobenius") < n * Number.EPSILON) Z.mulRow(j, 0);
  return Z;
}

/** s², by Huber's formula K² Σ ψ² / (rows - rank) / mean(ψ′)², which for squares is χ² over the degrees of freedom. */
function varianceOf({ residuals, errors, loss, hasErrors }: Linearisation, rank: number): number {
  if (hasErrors && !loss.isRobust) return 1;
  const rows = residuals.length;
  let [pulls, mean, squares] = [0, 0, 0];
  for (let i = 0; i < rows; i++) {
    const r = residuals[i] / errors[i];
    pulls += loss.pull(r) ** 2;
    mean += loss.stiffness(r) / rows;
    squares += loss.stiffness(r) ** 2 / rows;
  }
  const K = loss.isRobust ? 1 + (rank / rows) * (squares / mean ** 2 - 1) : 1;
  return rows > rank ? (K ** 2 * pulls) / (rows - rank) / mean ** 2 : NaN;
}
