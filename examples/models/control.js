// Model predictive control: a pendulum swings up with a motor too weak to lift it directly.
// One function states the dynamics. On expressions it builds the model, and on numbers it is the simulation.
import { expr, Model, sumSquares } from "conex/expressions";

const [horizon, dt, maxTorque] = [40, 0.1, 4];

/**
 * One step of semi-implicit Euler. The angle is 0 when it hangs.
 * @type {<T extends import("conex/expressions").Scalar>(state: T[], torque: T) => T[]}
 */
function step([angle, speed], torque) {
  const nextSpeed = expr`${speed} + ${dt} * (${torque} - 9.81 * sin(${angle}) - 0.1 * ${speed})`;
  return [expr`${angle} + ${dt} * ${nextSpeed}`, nextSpeed];
}

const model = new Model();
const measured = model.parameter([0, 0]);
const states = model.variable(horizon + 1, 2);
const torques = model.variable(horizon, { lower: -maxTorque, upper: maxTorque });

model.subjectTo`${states[0]} == ${measured}`;
for (let k = 0; k < horizon; k++) model.subjectTo`${states[k + 1]} == ${step(states[k], torques[k])}`;
model.subjectTo`${states[horizon]} == ${[Math.PI, 0]}`;
const errors = states.map(([angle]) => expr`${angle} - pi`);
model.minimize`${sumSquares(errors)} + 0.01 * ${sumSquares(torques)}`;

/** @type {{ state: number[], torque: number, status: string }[]} */
export const log = [];
let state = [0, 0];
let plan = model.solve();
for (let tick = 0; tick < 80; tick++) {
  model.set(measured, state);
  plan = model.solve({ warmStart: plan });
  const torque = plan.value(torques[0]);
  state = step(state, torque);
  log.push({ state, torque, status: plan.status });
}
console.log("Angle and speed after 8 seconds:", state);
