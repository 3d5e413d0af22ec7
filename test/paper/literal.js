// Algorithms 3 and 4, copied from the paper line by line, for the families' functions.
import { dot, norm, plus, range, total } from "../vectors.js";
import { lagrangian, n, Separable } from "./families.js";

const weightedMean = (weights, points) =>
  range(
    n,
    (j) =>
      dot(
        weights,
        points.map((x) => x[j]),
      ) / total(weights),
  );

/** (4.7), (4.14) and (4.21). */
export function schedule({ alpha, Lp, L, M }, B, T, setting) {
  const kappa = Math.max((Lp + B * L) / alpha, 1);
  return {
    kappa,
    gamma: (t) => t + kappa + 2,
    eta: (t) => (alpha * (t + kappa + 1)) / (2 * (kappa + 1)) + kappa * alpha,
    tau: (t) =>
      ((16 * (kappa + 1) * M ** 2) / (alpha * (t + kappa + 2))) * (setting === "stochastic" ? T ** 1.5 : 1),
    theta: (t) => (t + kappa + 1) / (t + kappa + 2),
  };
}

/**
 * Algorithm 4 on (2.4). `smooth` holds p̄ and the ψ̄_i, and `simple` holds h and the H_i.
 * The oracle's errors in function i at step t are `errors.value(i, t)` and `errors.gradient(i, t)`.
 */
export function conex({ smooth, simple }, x0, { gamma, eta, tau, theta }, B, T, errors) {
  const m = smooth.length - 1;
  const x = [x0];
  const y = [range(m, () => 0)];
  const F = [];
  for (let t = 0; t < T; t++) {
    F[t] = range(m, (i) => smooth[i + 1].value(x[t]) + simple[i + 1].value(x[t]) + errors.value(i + 1, t));
    const s = range(m, (i) => (1 + theta(t)) * F[t][i] - theta(t) * F[Math.max(t - 1, 0)][i]);
    const positive = plus(y[t], 1 / tau(t), s).map((value) => Math.max(value, 0));
    y[t + 1] = positive.map((value) => (B / Math.max(norm(positive), B)) * value);
    const G = smooth.map((fn, i) => plus(fn.gradient(x[t]), 1, errors.gradient(i, t)));
    const v = y[t + 1].reduce((sum, multiplier, i) => plus(sum, multiplier, G[i + 1]), G[0]);
    const inProx = lagrangian(simple, y[t + 1]).pulled(eta(t), x[t]);
    inProx.b = plus(inProx.b, 1, v);
    x[t + 1] = inProx.argmin();
  }
  return { x, y, average: weightedMean(range(T, gamma), x.slice(1)) };
}

/** The split (2.4) of an instance's subproblem: each part gets one half of 2μW. */
export function split({ functions, mu }, centre) {
  const zero = range(n, () => 0);
  const half = (fields, i) => new Separable(fields).pulled(mu?.[i] ?? 0, centre);
  return {
    smooth: functions.map(({ q, b, d }, i) => half({ q, b, d }, i)),
    simple: functions.map(({ lambda, alpha }, i) => half({ q: zero, b: zero, lambda, alpha }, i)),
  };
}

/** Algorithm 3 with the steps of Proposition 3.16, where ψ is the largest constraint. */
export function csa([p, ...constraints], x1, { alphaP, alphaPsi, ratio }, N, errors) {
  const eta = (8 * alphaPsi * ratio) / N;
  const x = [undefined, x1];
  const accepted = [];
  for (let k = 1; k <= N; k++) {
    const psi = constraints.reduce((a, b) => (b.value(x[k]) > a.value(x[k]) ? b : a));
    const isAccepted = psi.value(x[k]) <= eta;
    if (isAccepted) accepted.push(k);
    const h = isAccepted ? plus(p.subgradient(x[k]), 1, errors.gradient(0, k - 1)) : psi.subgradient(x[k]);
    const gamma = 2 / ((isAccepted ? alphaP : alphaPsi) * (k + 1));
    x[k + 1] = plus(x[k], -gamma, h).map((value) => Math.min(Math.max(value, -1), 1));
  }
  return {
    x: x.slice(1),
    accepted,
    average: weightedMean(
      accepted,
      accepted.map((k) => x[k]),
    ),
  };
}
