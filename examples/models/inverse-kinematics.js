// Inverse kinematics: a planar arm's hand follows a line, while its joints move little and clear an obstacle.
import { expr, Model, sumSquares } from "conex/expressions";

export const lengths = [1, 0.8, 0.6, 0.4];
export const obstacle = { center: [1.3, 0.7], radius: 0.4 };

/**
 * The end of each link.
 * @type {<T extends import("conex/expressions").Scalar>(angles: T[]) => T[][]}
 */
function linkEnds(angles) {
  let heading = angles[0];
  const ends = [[expr`${lengths[0]} * cos(${heading})`, expr`${lengths[0]} * sin(${heading})`]];
  for (let k = 1; k < angles.length; k++) {
    const [x, y] = ends[k - 1];
    heading = expr`${heading} + ${angles[k]}`;
    ends.push([expr`${x} + ${lengths[k]} * cos(${heading})`, expr`${y} + ${lengths[k]} * sin(${heading})`]);
  }
  return ends;
}

const rest = [0, 0.3, 0.3, 0.3];
const model = new Model();
const angles = model.variable(4, { start: rest, lower: -2, upper: 2 });
const previous = model.parameter(rest);
const target = model.parameter([0, 0]);

const ends = linkEnds(angles);
model.subjectTo`${ends[3]} == ${target}`;
for (const end of ends)
  model.subjectTo`${sumSquares(expr`${end} - ${obstacle.center}`)} >= ${obstacle.radius}^2`;
model.minimize(sumSquares(expr`${angles} - ${previous}`));

/** @type {{ goal: number[], pose: number[], status: string }[]} */
export const path = [];
let solution;
for (let k = 0; k <= 10; k++) {
  const goal = [2.2 - 0.06 * k, 0.8 + 0.07 * k];
  model.set(target, goal);
  solution = model.solve({ warmStart: solution });
  const pose = solution.value(angles);
  model.set(previous, pose);
  path.push({ goal, pose, status: solution.status });
  console.log(solution.status, "with the hand at", linkEnds(pose)[3]);
}
