// A = L Lᵀ, in place in the lower triangle of a row-major n × n array.
import { Vec } from "../memory";
import { addProducts } from "./dense";
import { accumulate, dot } from "./vector";

const PANEL = 8;

/** False if A is not positive definite, or a pivot keeps less than `floor` of its diagonal. */
export function cholesky(A: Vec, n: i32, diagonal: Vec, floor: f64): bool {
  for (let i = 0; i < n; i++) diagonal[i] = A[i * n + i];
  for (let first = 0; first < n; first += PANEL) {
    const end = min(first + PANEL, n);
    const left = A.from(first * n);
    if (first > 0)
      addProducts(left.from(first), n, -1, left, n - first, n, left, end - first, n, first, true);
    for (let j = first; j < end; j++) {
      const row = A.from(j * n);
      let pivot = row[j];
      for (let k = first; k < j; k++) pivot -= row[k] * row[k];
      if (!(pivot > floor * diagonal[j] && pivot > 0 && pivot < Infinity)) return false;
      row[j] = sqrt(pivot);
      const inverse = 1 / row[j];
      for (let i = j + 1; i < n; i++) {
        const below = A.from(i * n);
        let entry = below[j];
        for (let k = first; k < j; k++) entry -= below[k] * row[k];
        below[j] = entry * inverse;
      }
    }
  }
  return true;
}

/** v ← L⁻¹ v, where L's rows are `stride` apart. */
export function solveLower(L: Vec, n: i32, stride: i32, v: Vec): void {
  let first = 0;
  while (first < n && v[first] == 0) first++;
  for (let i = first; i < n; i++) {
    const row = L.from(i * stride);
    v[i] = (v[i] - dot(row.from(first), v.from(first), i - first)) / row[i];
  }
}

/** v ← L⁻ᵀ v */
export function solveUpper(L: Vec, n: i32, stride: i32, v: Vec): void {
  for (let i = n - 1; i >= 0; i--) {
    const row = L.from(i * stride);
    v[i] /= row[i];
    accumulate(v, -v[i], row, i);
  }
}
