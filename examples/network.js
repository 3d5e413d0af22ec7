// A network trained from mini-batches, whose mean prediction for one group may exceed the other's by at most 0.02.
// conex gets no rates. Both it and Adam run once for each budget of passes: node examples/network.js [FILE.svg]
// The people are made up. Their first feature goes with the group, and no straight line parts their labels.
import { writeFileSync } from "node:fs";
import { evaluate, meanLoss, minimize, startingWeights } from "conex";
import { seeded, times } from "./data/random.js";
import { adamOnLagrangian } from "./support/adam.js";
import { drawCurves } from "./support/curves.js";

const [ROWS, BATCH, LIMIT] = [6400, 128, 0.02];
const BUDGETS = [5, 10, 20, 40];

const { normal, uniform } = seeded(5);
/** The groups are of one size, so the mean of side · prediction is the gap between their mean predictions. */
const side = times(ROWS, (i) => (i % 2 === 0 ? 2 : -2));
const data = side.map((s) => [s / 4 + normal(), normal(), normal(), normal()]);
const targets = data.map(([a, b, c, d]) => Number(a + 2 * b * c + d * d - 1 + normal() / 2 > 0));
export const people = { data, targets, side };

/** Both terms have the same rows and layers, so they share their batches and the forward pass. */
function problemOn({ data, targets, side }, batchSize) {
  const network = { data, hidden: [16, 8], batchSize };
  const objective = meanLoss({ ...network, loss: "logistic", targets });
  const gap = meanLoss({ ...network, loss: "side * sigmoid(z)", perRow: { side } });
  return { x0: startingWeights(objective), objective, constraints: [{ fn: gap, upper: LIMIT }] };
}
const problem = problemOn(people, BATCH);

function sample(x) {
  const drawn = times(BATCH, () => Math.floor(ROWS * uniform()));
  const take = (values) => drawn.map((i) => values[i]);
  const batch = { data: take(data), targets: take(targets), side: take(side) };
  const { gradient, constraintValues, jacobian } = evaluate(problemOn(batch), x);
  return { gradient, excess: constraintValues[0] - LIMIT, excessGradient: jacobian.values };
}

const trainers = {
  conex: (maxPasses) => minimize(problem, { maxPasses }),
  "Adam on the Lagrangian": (passes) => ({
    x: adamOnLagrangian(problem.x0, sample, { steps: (passes * ROWS) / BATCH, rate: 0.03, dualRate: 0.1 }),
    passes,
  }),
};

/** The loss and the violation over all the rows. */
function measure({ x, passes }) {
  const { objective, constraintValues } = evaluate(problem, x);
  return { x, passes, loss: objective, violation: Math.max(0, constraintValues[0] - LIMIT) };
}

export const curves = {};
for (const [name, train] of Object.entries(trainers)) {
  curves[name] = [{ x: problem.x0, passes: 0 }, ...BUDGETS.map(train)].map(measure);
  console.log(name);
  for (const { passes, loss, violation } of curves[name])
    console.log(
      `${passes.toFixed(1).padStart(6)} passes: loss ${loss.toFixed(4)}, violation ${violation.toFixed(4)}`,
    );
}

const file = process.argv[2] ?? "network.svg";
writeFileSync(file, drawCurves(curves, { loss: "Logistic loss", violation: `Gap beyond ${LIMIT}` }));
console.log(`The curves are in ${file}.`);
