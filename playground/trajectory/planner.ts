// The smoothest flight of a point mass past discs, from rest to rest. The scene enters only as parameters.
import type { Options } from "conex";
import {
  type ConstraintRef,
  expr,
  type Expression,
  Model,
  type Solution,
  sumSquares,
} from "conex/expressions";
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
/** The least multiplier that counts as a push. */
const CONTACT = 1e-6;

type Origin = "the last plan" | "a straight line" | "standing still";

export interface Plan {
  result: Solution;
  origin: Origin;
  path: Point[];
  /** The points of the path that a disc pushes on. */
  contacts: Point[];
  /** With the starts that failed. */
  timeMs: number;
}

function placesOf({ start, target, obstacles }: Scene): number[][] {
  return [start, target, ...obstacles].map(({ x, y }) => [x, y]);
}

/** Even steps from one point to another, as a warm start. */
function line(from: Point, to: Point): Options["warmStart"] {
  const at = (t: number): number[] => [from.x + t * (to.x - from.x), from.y + t * (to.y - from.y)];
  return { x: Array.from({ length: STEPS }, (_, k) => at((k + 1) / STEPS)).flat() };
}

const minus = (a: Expression[], b: Expression[]): Expression[] => expr`${a} - ${b}`;
const differences = (rows: Expression[][]): Expression[][] =>
  rows.slice(1).map((row, k) => minus(row, rows[k]));

/** The model is compiled once, and each plan starts from the one before. */
export class Planner {
  private readonly model = new Model();
  private readonly positions = this.model.variable(STEPS, 2, { lower: 0, upper: [FIELD.x, FIELD.y] });
  private readonly places: Expression[][];
  /** For each step, one for each disc. */
  private readonly clearances: ConstraintRef[][];
  private last: Solution | undefined;

  constructor(scene: Scene) {
    const { model, positions } = this;
    this.places = model.parameter(placesOf(scene));
    const [start, target, ...centres] = this.places;
    const end = positions[STEPS - 1];
    // The ends are repeated, since the mass is at rest before the first step and after the last.
    const velocities = differences([start, start, ...positions, end]);
    const accelerations = differences(velocities);

    model.minimize`${sumSquares(accelerations)} + ${DRAG} * ${sumSquares(velocities)} + ${PULL} * ${sumSquares(minus(end, target))}`;
    for (const velocity of velocities.slice(1, -1))
      model.subjectTo`${sumSquares(velocity)} <= ${STRIDE ** 2}`;
    // A step whose ends are √(r² + (stride / 2)²) from a centre stays r from it all along.
    const limits = scene.obstacles.map(({ radius }) => (radius + MARGIN) ** 2 + (STRIDE / 2) ** 2);
    this.clearances = positions.map((position) =>
      centres.map((centre, i) => model.subjectTo`${sumSquares(minus(position, centre))} >= ${limits[i]}`),
    );
  }

  /** Makes the next plan start from a straight line. */
  forget(): void {
    this.last = undefined;
  }

  plan(scene: Scene): Plan {
    const began = performance.now();
    const [origin, result] = this.solve(scene);
    const timeMs = performance.now() - began;
    this.last = result;
    const points = result.value(this.positions).map(([x, y]) => ({ x, y }));
    const pushes = result.multiplier(this.clearances);
    const contacts = points.filter((_, k) => pushes[k].some((push) => push < -CONTACT));
    return { result, origin, path: [{ ...scene.start }, ...points], contacts, timeMs };
  }

  private solve(scene: Scene): [Origin, Solution] {
    const { start, target } = scene;
    const from = (warmStart: Options["warmStart"], maxIterations: number = PATIENCE): Solution =>
      this.model.solve({ warmStart, maxIterations, randomRestarts: false });
    this.model.set(this.places, placesOf(scene));

    const warm = this.last && from(this.last);
    if (warm?.status === "solved") return ["the last plan", warm];
    // A path that two discs pinch cannot be freed by small steps. Standing still is always feasible.
    const straight = from(line(start, target));
    if (straight.status === "solved") return ["a straight line", straight];
    return ["standing still", from(line(start, start), 10 * PATIENCE)];
  }
}
