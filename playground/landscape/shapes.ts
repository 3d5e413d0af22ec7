// Contours and constraints of a problem in two variables, by marching squares over a grid.
import { compile, evaluate } from "conex";
import { quantileSorted, range } from "d3-array";
import { contours } from "d3-contour";
import type { Typed } from "../problem/read.js";
import { fromMap, SIDE, through, type View } from "./view.js";

const LEVELS = 16;
/** Samples along a side. Two at each end lie beyond the map, which hides where outlines close. */
const GRID = 164;
const CELL = SIDE / (GRID - 4);

/** SVG path data. */
export interface Shapes {
  /** Sublevel sets of the objective. */
  levels: string[];
  /** Where an inequality fails, or a function has no value. */
  excluded: string[];
  equalities: string[];
}

/** A formula that must be at most 0, or just 0. */
interface Condition {
  fn: string;
  isEquality: boolean;
}

/** "a <= b <= c" is two conditions. A comparison within brackets is part of a formula. */
function conditionsOf(constraint: string): Condition[] {
  const sides: string[] = [];
  let sense = "";
  let depth = 0;
  let from = 0;
  for (const { 0: token, index } of constraint.matchAll(/[()]|[<>=]=?/g)) {
    if (token === "(" || token === ")") depth += token === "(" ? 1 : -1;
    else if (depth === 0) {
      sides.push(constraint.slice(from, index));
      [sense, from] = [token[0], index + token.length];
    }
  }
  sides.push(constraint.slice(from));
  if (sense === ">") sides.reverse();
  return sides.slice(1).map((side, k) => ({ fn: `(${sides[k]}) - (${side})`, isEquality: sense === "=" }));
}

/** The outline of the region where the samples are at least `level`. */
function outline(samples: number[], level: number): string {
  const { coordinates } = contours().size([GRID, GRID]).contour(samples, level);
  const rings = coordinates
    .flat()
    .map((ring) => ring.map(([i, j]) => [(i - 2) * CELL, (j - 2) * CELL] as const));
  return rings.map((ring) => `${through(ring)}Z`).join("");
}

export function shapesOf({ objective, constraints, variables }: Typed, view: View): Shapes {
  // Bounds become conditions too, since `evaluate` would move points onto them.
  const bounds = variables.flatMap(({ name, lower, upper }) => [
    ...(lower > -Infinity ? [`${name} >= ${lower}`] : []),
    ...(upper < Infinity ? [`${name} <= ${upper}`] : []),
  ]);
  const conditions = [...constraints, ...bounds].flatMap(conditionsOf);
  const problem = compile({
    x0: Object.fromEntries(variables.map(({ name }) => [name, 0])),
    objective,
    constraints: conditions.map(({ fn }) => ({ fn, upper: 0 })),
  });

  const depths: number[] = [];
  const gaps: number[] = [];
  const values = conditions.map((): number[] => []);
  for (let k = 0; k < GRID * GRID; k++) {
    const point = fromMap(view, [((k % GRID) - 1.5) * CELL, (Math.floor(k / GRID) - 1.5) * CELL]);
    const { objective, constraintValues } = evaluate(problem, point);
    depths.push(-objective);
    gaps.push(Number.isFinite(objective) && !constraintValues.some(Number.isNaN) ? -1 : 1);
    constraintValues.forEach((value, i) => values[i].push(value));
  }

  // Levels at quantiles suit any scale. They are closer together where the objective is low.
  const sorted = depths.filter(Number.isFinite).sort((a, b) => a - b);
  const levels = range(1, LEVELS + 1).map((k) => quantileSorted(sorted, 1 - (k / (LEVELS + 0.6)) ** 1.9));
  const edges = (isEquality: boolean): string[] =>
    values.filter((_, i) => conditions[i].isEquality === isEquality).map((g) => outline(g, Number.MIN_VALUE));
  return {
    levels: [...new Set(levels)].flatMap((level) => (level === undefined ? [] : outline(depths, level))),
    excluded: [...edges(false), outline(gaps, 0)].filter(Boolean),
    equalities: edges(true),
  };
}
