// The problem that every host solves: number 71 of Hock and Schittkowski.
import { expect } from "vitest";
import { ENTRIES } from "./project.js";

/** The source of a function from `minimize` to a result fit for JSON. It mixes a callback with formulas. */
export const SOLVE = `(minimize) => {
  const { status, x, objective, multipliers, evaluations } = minimize({
    x0: [1, 5, 5, 1],
    bounds: { lower: 1, upper: 5 },
    objective: (x) => x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
    constraints: [
      { fn: "x[0] * x[1] * x[2] * x[3]", lower: 25 },
      { fn: "x[0]^2 + x[1]^2 + x[2]^2 + x[3]^2", lower: 40, upper: 40 },
    ],
  });
  return { status, x: [...x], objective, multipliers: [...multipliers], evaluations };
}`;

/** A module that prints the answer, or the message of the error, as one line of JSON. */
export const program = `
import { minimize } from "conex";
try {
  console.log(JSON.stringify((${SOLVE})(minimize)));
} catch (error) {
  console.log(JSON.stringify({ error: error.message }));
}`;

export function expectPublishedOptimum({ status, x, objective }) {
  expect(status).toBe("solved");
  expect(objective).toBeCloseTo(17.0140173, 4);
  expect(x).toEqual([1, 4.7429994, 3.8211503, 1.3794082].map((value) => expect.closeTo(value, 4)));
}

/** A module that solves least squares on two threads. The targets are exact, so x_j = j. */
export const FIT = `
  import { meanLoss, minimize } from "conex";
  import { startThreads } from "conex/threads";
  startThreads(2).then((threads) => {
    const [rows, columns] = [50000, 20];
    let seed = 1;
    const { values } = threads.matrix(rows, columns);
    for (let p = 0; p < values.length; p++) values[p] = (seed = (seed * 48271) % 2147483647) / 2 ** 30 - 1;
    const targets = new Float64Array(rows);
    values.forEach((value, p) => (targets[Math.floor(p / columns)] += value * (p % columns)));
    const objective = meanLoss({ data: { rows, columns, values }, targets, loss: "squared" });
    const { status, x, threads: used } = minimize({ x0: new Float64Array(columns), objective }, { threads });
    console.log(JSON.stringify({ status, x: [...x], used, reason: threads.reason }));
    threads.stop();
  });`;
export const FITTED = { status: "solved", x: Array.from({ length: 20 }, (_, j) => expect.closeTo(j, 4)) };

/** A module that prints the status of a solve in a worker. */
export const IN_WORKER = `
  import { minimizeInWorker } from "conex/worker";
  minimizeInWorker({ x0: [0], objective: "(x[0] - 3)^2" })
    .then(({ status }) => status, ({ message }) => message)
    .then((inWorker) => console.log(JSON.stringify({ inWorker })));`;

/** A CommonJS script that prints the entry points whose exports are the same objects by require() and by import. */
export const BOTH_WAYS = `
  const same = (name, required, imported) => {
    const keys = Object.keys(imported);
    return keys.length > 0 && keys.every((key) => required[key] === imported[key]) ? [name] : [];
  };
  Promise.all([${ENTRIES.map((name) => `import("${name}").then((m) => same("${name}", require("${name}"), m))`)}])
    .then((names) => console.log(JSON.stringify(names.flat())));`;
