// Problem (1.2) of Boob, Deng and Lan: the least CVaR of a nonconvex loss, under a limit on its mean.
// A line is fitted to made-up points, of which one in seven follows a steeper line.
import { cvar, meanLoss, minimize, summarize } from "conex";
import { seeded, times } from "./data/random.js";

const { uniform, normal } = seeded(1);
export const data = times(1000, () => [2 * uniform(), 1]);
export const targets = data.map(([t], i) => (i % 7 === 0 ? 2 * t : t) + 0.5 + 0.1 * normal());

const fit = { data, targets, loss: "cauchy" };
export const result = minimize({
  x0: { slope: 0, intercept: 0, valueAtRisk: 0 },
  objective: cvar({ ...fit, level: 0.9, threshold: "valueAtRisk", smoothing: 0.01 }),
  constraints: [{ fn: meanLoss(fit), upper: 0.14, name: "mean loss" }],
});
console.log(summarize(result));
