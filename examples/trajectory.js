// The quickest drive of a car past obstacles, from rest to rest: node examples/trajectory.js [FILE.svg]
// Its path is found at 500 steps in time, with six variables at each. examples/support/car.js has the model.
import { writeFileSync } from "node:fs";
import { minimize } from "conex";
import { COURSE, drivingProblem, statesOf } from "./support/car.js";
import { drawCourse } from "./support/course.js";

const STEPS = 500;

export const result = minimize(drivingProblem(COURSE, STEPS), { method: "interior" });
export const states = statesOf(result.x);

const size = `${result.x.length} variables and ${result.multipliers.length} constraints`;
console.log(
  `${size}: ${result.status} in ${result.iterations} iterations and ${result.timeMs.toFixed(0)} ms.`,
);
console.log(`The drive takes ${states.at(-1).time.toFixed(2)} s.`);

const file = process.argv[2] ?? "trajectory.svg";
writeFileSync(file, drawCourse(COURSE, states));
console.log(`The path is in ${file}.`);
