// Neyman-Pearson classification: miss as few 4s as possible, while taking at most 2% of 9s for a 4.
// The sigmoid loss is a smooth count of errors, so the objective and the constraint are both nonconvex.
import { meanLoss, minimize, squaredL2, sum } from "conex";
import { centring, images, percent, share } from "./data/mnist.js";

const split = (rows) => [rows.filter((_, i) => i % 4 !== 0), rows.filter((_, i) => i % 4 === 0)];
const parts = [...split(images(4)), ...split(images(9))];
const centre = centring([...parts[0], ...parts[2]]);
export const [fours, heldOutFours, nines, heldOutNines] = parts.map((rows) => rows.map(centre));

console.log(`Training on ${fours.length} 4s and ${nines.length} 9s from MNIST.\n`);
export const result = minimize(
  {
    x0: new Float64Array(785),
    objective: sum(meanLoss({ data: fours, loss: "sigmoid", targets: 1 }), squaredL2(1e-3)),
    constraints: [{ fn: meanLoss({ data: nines, loss: "sigmoid", targets: -1 }), upper: 0.02 }],
  },
  { method: "conex", onIteration: showProgress },
);

function showProgress({ iteration, objective, kkt }) {
  if (iteration % 5 !== 1) return;
  const error = Math.max(kkt.stationarity, kkt.feasibility, kkt.complementarity).toExponential(1);
  console.log(
    `iteration ${String(iteration).padStart(3)}  objective ${objective.toFixed(6)}  KKT error ${error}`,
  );
}

console.log(`\nKKT residuals, after ${result.evaluations} evaluations in ${result.timeMs.toFixed(0)} ms`);
for (const [name, value] of Object.entries(result.kkt)) {
  console.log(`  ${name.padEnd(17)}${value.toExponential(1)}`);
}
console.log(`Errors on ${heldOutFours.length + heldOutNines.length} held-out digits`);
console.log(`  4s missed        ${percent(share(heldOutFours, result.x, (z) => z <= 0))}`);
console.log(`  9s taken for 4s  ${percent(share(heldOutNines, result.x, (z) => z > 0))}`);
console.log(`Status: ${result.status}`);
