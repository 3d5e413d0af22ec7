// Semi-supervised learning: tell 4s from 7s with ten labels of each. The unlabelled digits must keep
// clear of the boundary, and fall about evenly on its two sides.
import { meanLoss, minimize, squaredL2, sum } from "conex";
import { images, percent, share } from "./data/mnist.js";

const [fours, sevens] = [images(4).slice(0, 500), images(7).slice(0, 500)];
export const labelled = [...fours.slice(0, 10), ...sevens.slice(0, 10)];
export const labels = labelled.map((_, i) => (i < 10 ? 1 : -1));
export const unlabelled = [...fours.slice(10), ...sevens.slice(10)];

const objective = sum(meanLoss({ data: labelled, loss: "logistic", targets: labels }), squaredL2(0.05));
export const supervised = minimize({ x0: new Float64Array(785), objective });
export const result = minimize({
  x0: supervised.x,
  objective,
  constraints: [
    { fn: meanLoss({ data: unlabelled, loss: "exp(-z^2)" }), upper: 0.05, name: "near the boundary" },
    { fn: meanLoss({ data: unlabelled, loss: "tanh(z)" }), lower: -0.02, upper: 0.02, name: "balance" },
  ],
});

const errors = (x) =>
  (share(fours.slice(10), x, (z) => z <= 0) + share(sevens.slice(10), x, (z) => z > 0)) / 2;
console.log(`Labels alone:        ${percent(errors(supervised.x))} errors (${supervised.status})`);
console.log(`With the unlabelled: ${percent(errors(result.x))} errors (${result.status})`);
