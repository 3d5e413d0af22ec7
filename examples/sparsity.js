// A sparsity budget: least squares on 100 made-up rows, with 200 unknowns of which 5 matter.
// MCP charges gamma · lambda² / 2 for any large weight, so, unlike l1, it does not shrink them.
import { mcp, meanLoss, minimize, scale } from "conex";
import { seeded, times } from "./data/random.js";

const { normal } = seeded(4);
export const truth = times(200, (j) => (j % 40 === 0 ? (-1) ** (j / 40) * (1 + j / 100) : 0));
export const data = times(100, () => times(200, normal));
export const targets = data.map((row) => row.reduce((y, a, j) => y + a * truth[j], 0.1 * normal()));

const [lambda, gamma] = [0.25, 3];
const count = scale(2 / (gamma * lambda ** 2), mcp({ lambda, gamma }));
export const result = minimize({
  x0: new Float64Array(200),
  objective: meanLoss({ data, loss: "squared", targets }),
  constraints: [{ fn: count, upper: 5.05 }],
});

console.log(
  `${result.status}, with ${result.x.filter((weight) => weight === 0).length} weights of exactly 0`,
);
result.x.forEach((weight, j) => {
  if (Math.abs(weight) > 0.01) console.log(`  x[${j}] = ${weight.toFixed(3)}, truly ${truth[j].toFixed(3)}`);
});
