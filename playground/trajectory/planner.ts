// The smoothest flight of a point mass past discs, from rest to rest. The scene enters only as parameters.
import { compile, minimize, type Options, type Problem, type Result } from "conex";
import { FIELD, type Point, type Scene } from "./scene.js";

const STEPS = 40;
/** The speed limit, as the longest step. */
const STRIDE = 0.5;
/** The gap kept between the path and a disc. */
const MARGIN = 0.12;
/** The weight on missing the target. As a cost rather than a constraint, it leaves every scene feasible. */
const PULL = 5;
/** The weight on speed, beside 1 on acceleration. It keeps the path from swinging wide. */
const DRAG = 0.02;
/** The iterations after which another start is tried. Nine moves in ten take 10 or fewer. */
const PATIENCE = 25;

const AXES = ["x", "y"] as const;
const steps = Array.from({ length: STEPS }, (_, k) => k + 1);

function parametersOf({ start, target, obstacles }: Scene): Record<string, number> {
  const places = { start, target, ...Object.fromEntries(obstacles.map((disc, i) => [`disc${i}`, disc])) };
  return Object.fromEntries(
    Object.entries(places).flatMap(([name, { x, y }]) => [
      [`${name}_x`, x],
      [`${name}_y`, y],
    ]),
  );
}

/** The position after each step, as x, y, x, y, and so on. */
function straightLine({ start, target }: Scene): number[] {
  return steps.flatMap((k) => AXES.map((axis) => start[axis] + ((target[axis] - start[axis]) * k) / STEPS));
}

function flight(scene: Scene): Problem {
  type Formula = (axis: "x" | "y") => string;
  // Before the first step and after the last, the mass is at rest.
  const at =
    (k: number): Formula =>
    (axis) =>
      k < 1 ? `start_${axis}` : `x[${2 * (Math.min(k, STEPS) - 1) + AXES.indexOf(axis)}]`;
  const place =
    (name: string): Formula =>
    (axis) =>
      `${name}_${axis}`;
  const minus =
    (a: Formula, b: Formula): Formula =>
    (axis) =>
      `(${a(axis)} - ${b(axis)})`;
  const squared = (a: Formula): string => `(${a("x")}^2 + ${a("y")}^2)`;
  const velocity = (k: number): Formula => minus(at(k), at(k - 1));

  const effort = [0, ...steps].map((k) => squared(minus(velocity(k + 1), velocity(k))));
  const drag = steps.map((k) => `${DRAG} * ${squared(velocity(k))}`);
  const miss = `${PULL} * ${squared(minus(at(STEPS), place("target")))}`;
  // A step whose ends are √(r² + (stride / 2)²) from a centre stays r from it all along.
  const clearances = scene.obstacles.flatMap(({ radius }, i) =>
    steps.map((k) => ({
      fn: squared(minus(at(k), place(`disc${i}`))),
      lower: (radius + MARGIN) ** 2 + (STRIDE / 2) ** 2,
    })),
  );
  return {
    x0: straightLine(scene),
    parameters: parametersOf(scene),
    bounds: { lower: 0, upper: steps.flatMap(() => [FIELD.x, FIELD.y]) },
    objective: [...effort, ...drag, miss].join(" + "),
    constraints: [...clearances, ...steps.map((k) => ({ fn: squared(velocity(k)), upper: STRIDE ** 2 }))],
  };
}

export interface Plan {
  result: Result;
  path: Point[];
  /** The points of the path that a disc pushes on. */
  contacts: Point[];
  origin: "the last plan" | "a straight line" | "standing still";
  /** With the starts that failed. */
  timeMs: number;
}

/** Compiles once. Each plan starts from the one before. */
export class Planner {
  private readonly problem;
  private last: Result | undefined;

  constructor(scene: Scene) {
    this.problem = compile(flight(scene));
  }

  /** Makes the next plan start from a straight line. */
  forget(): void {
    this.last = undefined;
  }

  plan(scene: Scene): Plan {
    const began = performance.now();
    const solve = (
      origin: Plan["origin"],
      warmStart: Options["warmStart"],
      maxIterations: number,
    ): Pick<Plan, "origin" | "result"> => ({
      origin,
      result: minimize(this.problem, {
        parameters: parametersOf(scene),
        warmStart,
        maxIterations,
        randomRestarts: false,
      }),
    });
    // A path pinched between two discs cannot be freed by small steps. Standing still is always feasible.
    let attempt = this.last && solve("the last plan", this.last, PATIENCE);
    if (attempt?.result.status !== "solved")
      attempt = solve("a straight line", { x: straightLine(scene) }, PATIENCE);
    if (attempt.result.status !== "solved")
      attempt = solve(
        "standing still",
        { x: straightLine({ ...scene, target: scene.start }) },
        10 * PATIENCE,
      );
    const { origin, result } = attempt;
    const timeMs = performance.now() - began;
    this.last = result;
    const points = steps.map((_, k) => ({ x: result.x[2 * k], y: result.x[2 * k + 1] }));
    const contacts = points.filter((_, k) =>
      scene.obstacles.some((_, i) => result.multipliers[i * STEPS + k] < -1e-6),
    );
    return { result, path: [{ ...scene.start }, ...points], contacts, origin, timeMs };
  }
}
