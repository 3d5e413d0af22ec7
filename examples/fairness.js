// Fair classification: logistic regression whose mean score differs between two groups by at most 0.02.
// The people are made up. Their first feature goes with the group, and their second does not.
import { evaluate, meanLoss, minimize } from "conex";
import { seeded, times } from "./data/random.js";

const { normal } = seeded(3);
/** The groups are of one size, so the mean of side · score is the gap between their mean scores. */
export const side = times(2000, (i) => (i % 2 === 0 ? 2 : -2));
export const data = side.map((s) => [s / 4 + normal(), normal(), 1]);
export const targets = data.map(([a, b]) => (a + b + normal() > 0 ? 1 : 0));

const x0 = [0, 0, 0];
const objective = meanLoss({ data, loss: "logistic", targets });
const gap = meanLoss({ data, loss: "side * sigmoid(z)", perRow: { side } });
export const free = minimize({ x0, objective });
export const result = minimize({ x0, objective, constraints: [{ fn: gap, lower: -0.02, upper: 0.02 }] });

for (const [name, { x, objective, status }] of Object.entries({ free, fair: result })) {
  const size = evaluate({ x0: x, objective: gap }).objective;
  console.log(`${name}: loss ${objective.toFixed(4)}, gap ${size.toFixed(4)} (${status})`);
}
