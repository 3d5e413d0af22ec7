// A portfolio with entropy steps: the least variance on the simplex, with floors on the mean return and
// on the third moment, which is nonconvex. The weekly returns, in per cent, are made up.
import { linear, meanLoss, minimize, summarize } from "conex";
import { seeded, times } from "./data/random.js";

const { uniform, normal } = seeded(5);
const assets = 12;
const returns = times(500, () => {
  const market = normal();
  // Even assets now and then crash, and odd ones leap.
  const jump = (j) => (uniform() < 0.03 ? (j % 2 === 0 ? -6 : 12) : 0);
  return times(assets, (j) => 0.3 + market + (1 + j / 6) * normal() + jump(j));
});
export const mean = times(assets, (j) => returns.reduce((total, week) => total + week[j], 0) / 500);
export const data = returns.map((week) => week.map((value, j) => value - mean[j]));

export const result = minimize(
  {
    x0: times(assets, () => 1 / assets),
    sets: [{ kind: "simplex" }],
    objective: meanLoss({ data, loss: "squared" }),
    constraints: [
      { fn: linear(mean), lower: 0.4, name: "mean return" },
      { fn: meanLoss({ data, loss: "z^3" }), lower: 1, name: "third moment" },
    ],
  },
  { method: "conex", geometry: "entropy" },
);
console.log(summarize(result));
