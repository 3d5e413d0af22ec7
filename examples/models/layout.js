// Layout: seven labels, as discs, in the smallest round badge that holds them with no overlap.
import { expr, Model, norm, sumSquares } from "conex/expressions";

export const radii = [1, 1, 1, 1, 1, 1, 1];

const model = new Model();
const spiral = radii.map((_, i) => [i * Math.cos(2.4 * i), i * Math.sin(2.4 * i)]);
const centers = model.variable(radii.length, 2, { start: spiral, lower: -10, upper: 10 });
const badge = model.variable({ start: 8, lower: Math.max(...radii), upper: 10 });

centers.forEach((center, i) => {
  model.subjectTo`${sumSquares(center)} <= (${badge} - ${radii[i]})^2`;
  for (let j = 0; j < i; j++)
    model.subjectTo`${norm(expr`${center} - ${centers[j]}`)} >= ${radii[i] + radii[j]}`;
});
model.minimize(badge);

export const solution = model.solve({ starts: 5 });
export const placed = solution.value(centers);
console.log(solution.status, "with a badge of radius", solution.value(badge), placed);
