// Plain JavaScript twins of the module's kernels. Tests check the kernels against them, and
// benchmarks time the two side by side. Arrays are Float64Arrays, and nothing is allocated.

/** out = argmin g·u + Σ (u_j - x_j)² / (2 step_j) + Σ l1_j |u_j| over lower ≤ u ≤ upper. */
export function proxBox(out, x, g, step, l1, lower, upper, n) {
  for (let j = 0; j < n; j++) {
    const v = x[j] - step[j] * g[j];
    const threshold = step[j] * l1[j];
    const shrunk = v > threshold ? v - threshold : v < -threshold ? v + threshold : 0;
    out[j] = shrunk < lower[j] ? lower[j] : shrunk > upper[j] ? upper[j] : shrunk;
  }
}

/** Projects y + s / τ on {y ≥ floor, ‖y‖₂ ≤ B}, and returns the norm before the ball cut it. */
export function projectDual(out, y, s, tau, floor, B, m) {
  const step = 1 / tau;
  let squares = 0;
  for (let i = 0; i < m; i++) {
    const moved = y[i] + step * s[i];
    out[i] = moved > floor[i] ? moved : floor[i];
    squares += out[i] * out[i];
  }
  const norm = Math.sqrt(squares);
  if (norm > B) {
    const shrink = B / norm;
    for (let i = 0; i < m; i++) out[i] *= shrink;
  }
  return norm;
}

/** s = (1 + θ) F - θ F₋ */
export function extrapolate(s, F, previous, theta, m) {
  for (let i = 0; i < m; i++) s[i] = (1 + theta) * F[i] - theta * previous[i];
}

/** out += a x */
export function accumulate(out, a, x, n) {
  for (let j = 0; j < n; j++) out[j] += a * x[j];
}

/** mean += share (x - mean) */
export function average(mean, share, x, n) {
  for (let j = 0; j < n; j++) mean[j] += share * (x[j] - mean[j]);
}

/**
 * Returns the mean "logistic" or "sigmoid" loss of the margins y_i A_i·x, and writes its gradient.
 * A is stored row by row, and the labels y are ±1.
 */
export function meanLoss(gradient, loss, A, y, x, rows, columns) {
  const isLogistic = loss === "logistic";
  let total = 0;
  gradient.fill(0);
  for (let i = 0, row = 0; i < rows; i++, row += columns) {
    let z = 0;
    for (let j = 0; j < columns; j++) z += A[row + j] * x[j];
    const margin = y[i] * z;
    const e = Math.exp(-Math.abs(margin));
    const miss = (margin > 0 ? e : 1) / (1 + e);
    total += isLogistic ? Math.log1p(e) + (margin < 0 ? -margin : 0) : miss;
    const weight = (-y[i] * (isLogistic ? miss : e / ((1 + e) * (1 + e)))) / rows;
    for (let j = 0; j < columns; j++) gradient[j] += weight * A[row + j];
  }
  return total / rows;
}
