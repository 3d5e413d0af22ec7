// Building and compiling 100,000 constraints, from expressions and from strings:
//   node bench/expressions.js [the path of another release's bundle, for its strings]
// Each time is the median of fresh processes, so it includes the engine's warming up.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { inOwnProcess, median, printTable } from "./support/harness.js";

const COUNT = 100_000;
const RUNS = 5;
const times = (length, make) => Array.from({ length }, (_, k) => make(k));

/** Discs on a grid, each kept from the next 20. */
const DISCS = COUNT / 20 + 20;
const gap = (i, j) => 1 + ((i + j) % 7) / 10;

const CASES = {
  "Pendulum dynamics": {
    strings() {
      const steps = COUNT / 2;
      const constraints = [];
      for (let k = 0; k < steps; k++) {
        const [angle, speed, torque, nextAngle, nextSpeed] = times(5, (j) => `x[${3 * k + j}]`);
        constraints.push(
          `${nextAngle} == ${angle} + 0.01 * ${speed}`,
          `${nextSpeed} == ${speed} + 0.01 * (${torque} - 9.81 * sin(${angle}))`,
        );
      }
      const objective = times(steps, (k) => `x[${3 * k + 2}]^2`).join(" + ");
      return { x0: new Float64Array(3 * steps + 3), objective, constraints };
    },
    expressions({ Model, sumSquares }) {
      const steps = COUNT / 2;
      const model = new Model();
      const rows = model.variable(steps + 1, 3);
      for (let k = 0; k < steps; k++) {
        const [angle, speed, torque] = rows[k];
        const [nextAngle, nextSpeed] = rows[k + 1];
        model.subjectTo`${nextAngle} == ${angle} + 0.01 * ${speed}`;
        model.subjectTo`${nextSpeed} == ${speed} + 0.01 * (${torque} - 9.81 * sin(${angle}))`;
      }
      model.minimize(sumSquares(times(steps, (k) => rows[k][2])));
      return model.problem();
    },
  },
  "Discs kept apart": {
    strings() {
      const constraints = [];
      for (let i = 0; i < COUNT / 20; i++) {
        for (let j = i + 1; j <= i + 20; j++)
          constraints.push(
            `(x[${2 * i}] - x[${2 * j}])^2 + (x[${2 * i + 1}] - x[${2 * j + 1}])^2 >= ${gap(i, j)}`,
          );
      }
      const objective = times(2 * DISCS, (j) => `x[${j}]^2`).join(" + ");
      return { x0: new Float64Array(2 * DISCS), objective, constraints };
    },
    expressions({ Model, sumSquares }) {
      const model = new Model();
      const at = model.variable(DISCS, 2);
      for (let i = 0; i < COUNT / 20; i++) {
        for (let j = i + 1; j <= i + 20; j++)
          model.subjectTo`(${at[i][0]} - ${at[j][0]})^2 + (${at[i][1]} - ${at[j][1]})^2 >= ${gap(i, j)}`;
      }
      model.minimize(sumSquares(at));
      return model.problem();
    },
  },
};

async function measure(name, form, bundle) {
  const { compile } = await import(bundle);
  const expressions = form === "expressions" && (await import("conex/expressions"));
  const start = performance.now();
  const problem = CASES[name][form](expressions);
  const built = performance.now();
  if (compile(problem).constraintCount !== COUNT) throw new Error(`${name}: the count is wrong.`);
  return { build: built - start, total: performance.now() - start };
}

const [first, ...rest] = process.argv.slice(2);
if (first === "--measure") console.log(JSON.stringify(await measure(...rest)));
else {
  const sides = [
    ["Expressions", "expressions", "conex"],
    ["Strings", "strings", "conex"],
    ...(first ? [["Strings, other release", "strings", pathToFileURL(resolve(first)).href]] : []),
  ];
  const rows = Object.keys(CASES).flatMap((name) => {
    const runs = times(RUNS, () =>
      sides.map(([, ...how]) => inOwnProcess(import.meta.url, "--measure", name, ...how)),
    );
    const ms = (side, part) => median(runs.map((run) => run[side][part]));
    return sides.map(([label], k) => [
      name,
      label,
      ms(k, "build"),
      ms(k, "total"),
      ms(k, "total") / ms(0, "total"),
    ]);
  });
  printTable(["Model", "From", "Building, ms", "With compiling, ms", "Over expressions"], rows);
}
