// Rebalancing a portfolio: the best return for its risk, with a limit on turnover. The figures are made up.
import { dot, expr, matmul, Model, sum } from "conex/expressions";

export const held = [0.4, 0.3, 0.2, 0.1];
export const mean = [0.02, 0.05, 0.08, 0.11];
export const covariance = [
  [0.01, 0.002, 0.001, 0],
  [0.002, 0.02, 0.006, 0.004],
  [0.001, 0.006, 0.04, 0.012],
  [0, 0.004, 0.012, 0.07],
];

const model = new Model();
const weights = model.variable(held.length, { start: held, lower: 0 });
const allowed = model.parameter(0);

model.subjectTo`${sum(weights)} == 1`;
const turnover = model.subjectTo`${sum(expr`abs(${weights} - ${held})`)} <= ${allowed}`;
model.maximize`${dot(mean, weights)} / sqrt(${dot(weights, matmul(covariance, weights))})`;

// The multiplier is what a little more turnover would add to the Sharpe ratio.
export const frontier = [0.1, 0.2, 0.4, 1].map((limit) => {
  model.set(allowed, limit);
  const solution = model.solve();
  const { status, objective: sharpe } = solution;
  return { limit, status, sharpe, price: solution.multiplier(turnover), weights: solution.value(weights) };
});
console.log(frontier);
