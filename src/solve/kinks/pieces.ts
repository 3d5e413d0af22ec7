// Kinks that do not enter convexly.
import { adjointsOf, evaluateGraph } from "../../model/formula/evaluate.js";
import { seeded } from "../../model/host/random.js";
import type { Task } from "../../model/host/task.js";
import { isInterrupted, type StageEnd, type Stages, STALLED, withStatus } from "./stages.js";

/** Pieces, forces, points and objectives are equal within so many tolerances, plus this share for rounding. */
const MARGIN = 10;
const ROUNDING = 1e-12;
/** Where the multipliers prove nothing, every crossing of up to so many ties is tried, and else so many random ones. */
const FEW_TIES = 6;
const RANDOM_CROSSINGS = 8;
const MOST_ROUNDS = 100;

/** Each switch's side at an end, and the switches that tie. */
export function sidesAt(
  { kinks, settings }: Stages,
  { result }: StageEnd,
): { sides: number[]; ties: number[] } {
  const values = evaluateGraph(kinks.graph, result.x, settings.parameters);
  const ties: number[] = [];
  const sides = kinks.switches.map((node, k) => {
    const gap = kinks.gapAt(node, values);
    if (Math.abs(gap) <= MARGIN * settings.tolerance + ROUNDING * Math.abs(values[node])) ties.push(k);
    return gap < 0 ? -1 : 1;
  });
  return { sides, ties };
}

/** Whether a norm is 0 where the Lagrangian gains by its growing. One gradient of it then proves nothing. */
export function isOnPeak(stages: Stages, { result }: StageEnd): boolean {
  if (stages.model.layout.isSmooth || stages.kinks.peaks.length === 0) return false;
  const { model, kinks, settings } = stages;
  const values = evaluateGraph(kinks.graph, result.x, settings.parameters);
  const adjoints = adjointsOf(kinks.graph, values, model.parts.rows.roots, [1, ...result.multipliers]);
  return kinks.peaks.some(
    (node) => values[node] <= MARGIN * settings.tolerance && adjoints[node] < -settings.tolerance,
  );
}

/** Solves on one side of every switch, and crosses those that tie for as long as that gains. */
export function* choosePieces(stages: Stages, start: StageEnd): Task<StageEnd> {
  const random = seeded(stages.settings.seed, 2);
  const solveOn = (sides: number[], from: StageEnd): Task<StageEnd> =>
    stages.run({ mu: start.mu, sides, from });
  let end = yield* solveOn(sidesAt(stages, start).sides, start);

  search: for (let round = 0; round < MOST_ROUNDS; round++) {
    if (isInterrupted(end)) return end;
    const { sides, ties } = sidesAt(stages, end);
    const chosen = end.sides ?? sides;
    for (const k of ties) sides[k] = chosen[k];
    if (sides.some((side, k) => side !== chosen[k])) {
      end = yield* solveOn(sides, end);
      continue;
    }

    const isSolved = end.result.status === "solved";
    const pressed = pressedSwitches(stages, end, ties);
    let isProven = isSolved && pressed.length === 0;
    let areAllSolved = isSolved && ties.length <= FEW_TIES;
    for (const crossing of crossings(ties, pressed, random)) {
      const crossed = sides.slice();
      for (const k of crossing) crossed[k] *= -1;
      const other = yield* solveOn(crossed, end);
      if (isInterrupted(other))
        return other.result.status === "unbounded" ? other : withStatus(end, other.outcome);
      if (other.result.status !== "solved") areAllSolved = false;
      else if (!isSolved || gains(stages, end, other)) {
        end = other;
        continue search;
      } else if (isAt(stages, end, other) && pressedSwitches(stages, other, ties).length === 0)
        isProven = true;
      if (isProven) break;
    }
    if (isProven || areAllSolved) return end;
    break;
  }
  // One choice of pieces says nothing of the problem's feasibility.
  return withStatus(end, STALLED);
}

/** The ties whose other side has a way down, by the multipliers. */
function pressedSwitches(
  { settings: { tolerance } }: Stages,
  { lifted, run, result }: StageEnd,
  ties: number[],
): number[] {
  const forces = lifted?.forcesAt(result.x, run.settings.parameters, result.multipliers) ?? [];
  return ties.filter((k) => !(forces[k].nu - 2 * forces[k].w <= tolerance * (1 + MARGIN * forces[k].nu)));
}

/** Sets of switches to cross, likeliest first. Crossing all finds a way down that is of second order too. */
function* crossings(ties: number[], pressed: number[], random: () => number): Generator<number[]> {
  if (pressed.length > 0 && pressed.length < ties.length) yield pressed;
  if (ties.length > 0) yield ties;
  if (ties.length > FEW_TIES)
    for (let k = 0; k < RANDOM_CROSSINGS; k++) yield ties.filter(() => random() < 0.5);
  else
    for (let mask = 1; mask < 2 ** ties.length - 1; mask++)
      yield ties.filter((_, place) => (mask >> place) & 1);
}

function isAt({ model, settings }: Stages, { result }: StageEnd, other: StageEnd): boolean {
  const isNear = (value: number, j: number): boolean =>
    Math.abs(value - other.result.x[j]) <= MARGIN * settings.tolerance;
  return result.x.subarray(0, model.layout.n).every(isNear);
}

function gains({ settings }: Stages, { result }: StageEnd, other: StageEnd): boolean {
  const size = Math.abs(result.objective);
  const least = MARGIN * settings.tolerance * Math.min(1, size + settings.tolerance) + ROUNDING * size;
  return other.result.objective < result.objective - least;
}
