// A problem with kinks is solved as a series of smooth ones. docs/solver.md gives the reasons.
import type { Task } from "../../model/host/task.js";
import type { Model } from "../../model/model.js";
import type { Settings } from "../settings.js";
import type { Result } from "../types.js";
import type { Ending } from "../with-run.js";
import { choosePieces, isOnPeak, sidesAt } from "./pieces.js";
import { followRounding } from "./rounding.js";
import { type StageEnd, STALLED, Stages, withStatus } from "./stages.js";

/** The errors of many pieces add up. If they pass the tolerance, a last stage has this share of it. */
const TIGHTER = 1e-3;

/** The paper's methods take kinks as they are, and so does anything sampled. */
export function canTreatKinks({ layout, parts }: Model, settings: Settings): boolean {
  const { method, theory, isEntropic, diagonal, keepFeasible } = settings;
  const isNewton = method === "auto" || method === "metric" || method === "interior";
  const needsPaper =
    theory || isEntropic || diagonal || keepFeasible || layout.sampled.gradients || layout.hasOwnProx;
  return isNewton && !needsPaper && (parts.graph !== undefined || !layout.isSmooth);
}

export function* solveThroughKinks(model: Model, settings: Settings): Task<Ending> {
  const stages = new Stages(model, settings);
  const { passes, isDataSmooth } = model.parts;
  const canRound = passes.every((pass) => pass.canBeRounded);
  const wantsRounding = (): boolean => canRound && (!isDataSmooth || stages.kinks.radicals.length > 0);
  const hasSwitches = (): boolean => !model.layout.isSmooth && stages.kinks.switches.length > 0;

  // Epigraphs serve in every stage. Rounding waits for a stall, unless a loss is sure to cause one.
  const isSharp = canRound && passes.some((pass) => pass.hasSharpKink);
  let end = yield* isSharp
    ? followRounding(stages, undefined)
    : stages.run({ mu: 0, handsOver: () => wantsRounding() || hasSwitches() });
  if (end.outcome.isFinal) return { ...end, result: yield* stages.translate(end) };
  if (!isSharp && isStuck(end) && wantsRounding()) end = yield* followRounding(stages, end);

  if (hasSwitches() && (yield* needsPieces(stages, end))) end = yield* choosePieces(stages, end);

  // What these stages could not settle gets the usual fallbacks, and the usual messages.
  if (end.lifted && end.result.status === "evaluation-error")
    end = yield* stages.run({ mu: 0, isAsWritten: true });
  else if (end.result.status === "solved" && isOnPeak(stages, end)) {
    end = yield* stages.run({ mu: 0, isAsWritten: true, from: end });
    if (end.result.status === "solved" && isOnPeak(stages, end)) end = withStatus(end, STALLED);
  } else if (isStuck(end) && !isSharp && !end.sides && (wantsRounding() || hasSwitches()))
    end = yield* stages.run({ mu: 0 });

  let result = yield* stages.translate(end);
  if (isUnearned(result, settings)) {
    end = yield* stages.run({
      mu: TIGHTER * end.mu,
      sides: end.sides,
      from: end,
      tolerance: TIGHTER * settings.tolerance,
    });
    result = yield* stages.translate(end);
  }
  const ending = { run: end.run, outcome: end.outcome, result };
  return isUnearned(result, settings) ? withStatus(ending, STALLED) : ending;
}

function isStuck({ result: { status } }: StageEnd): boolean {
  return status === "stalled" || status === "evaluation-error";
}

/** A solved end stands if no switch ties, and none has taken its side by a t that was not at its kink's value. */
function* needsPieces(stages: Stages, end: StageEnd): Task<boolean> {
  if (end.result.status !== "solved") return end.result.status === "stalled";
  return sidesAt(stages, end).ties.length > 0 || isUnearned(yield* stages.translate(end), stages.settings);
}

function isUnearned({ status, kkt }: Result, { tolerance }: Settings): boolean {
  return status === "solved" && !(Math.max(kkt.feasibility, kkt.complementarity) <= tolerance);
}
