import { Coupling } from "../../bindings/codes.js";
import type { ThreadPool, THREAD_POOL } from "../../bindings/thread-pool.js";
import {
  checkChoice,
  checkFunction,
  checkNumber,
  checkNumbers,
  checkRecord,
  FINITE,
  InputError,
  isRecord,
  POSITIVE,
  type Range,
  refuse,
  whole,
} from "../model/check.js";
import type { Model } from "../model/model.js";
import { readParameters } from "../model/parameters.js";
import { readByVariable, readNumbers } from "../model/variables.js";
import { curvatureAt } from "./curvature.js";
import type { AsyncOptions, Iteration, MethodName, Result, Threads } from "./types.js";

const FIELDS = [
  "method",
  "tolerance",
  "timeLimitMs",
  "maxIterations",
  "maxEvaluations",
  "maxPasses",
  "onIteration",
  "log",
  "warmStart",
  "starts",
  "randomRestarts",
  "seed",
  "threads",
  "parameters",
  "stepSize",
  "batchSize",
  "geometry",
  "keepFeasible",
  "convex",
  "steps",
  "constants",
  "epsilon",
  "schedule",
];
const ASYNC_FIELDS = [...FIELDS, "signal"];
const LIMIT: Range = { expected: "a number of at least 0", holds: (v) => v >= 0 };

/** A run that is one of several in a solve. */
export interface Stage {
  /** What those before it did. */
  earlier?: Pick<Result, "history" | "evaluations" | "passes">;
  /** Whether to stop after the opening attempt, since another stage will do better than the fallbacks. */
  handsOver(): boolean;
  /** Whether it is on a sample of the rows, and should leave its Hessian for the solve on all. */
  isRehearsal?: boolean;
  /** If the model is not the user's own: an iterate as it is in theirs. */
  present?(iterate: Iteration): Iteration;
}

/** Options, checked against a problem and with the defaults filled in. */
export interface Settings extends Pick<AsyncOptions, "onIteration" | "signal" | "stepSize" | "batchSize"> {
  method: MethodName | "auto";
  tolerance: number;
  timeLimitMs: number;
  maxIterations: number;
  /** Undefined leaves it to the method. */
  maxEvaluations: number | undefined;
  maxPasses: number;
  log: ((line: string) => void) | undefined;
  x0: Float64Array;
  y0: Float64Array | undefined;
  /** The BFGS matrix that goes with a warm start. */
  H0?: Float64Array;
  /** If the start is the answer on a sample of the rows: the passes that it took. */
  rehearsal?: number;
  isAsync: boolean;
  isWarm: boolean;
  starts: number;
  randomRestarts: boolean;
  seed: number;
  threads: (Threads & { [THREAD_POOL]?: ThreadPool }) | undefined;
  parameters: Float64Array;
  isEntropic: boolean;
  diagonal: Float64Array | undefined;
  keepFeasible: boolean;
  convex: boolean;
  stage?: Stage;
  /** With theory steps: the options that paper/constants.ts reads. */
  theory: { constants: unknown; epsilon: number; schedule: unknown } | undefined;
}

export function readSettings(given: unknown, model: Model, isAsync: boolean): Settings {
  if (!isAsync && isRecord(given) && "signal" in given)
    throw new InputError("options.signal", "only minimizeAsync can be cancelled.");
  const options = checkRecord("options", given ?? {}, isAsync ? ASYNC_FIELDS : FIELDS);
  const number = (name: string, range: Range, fallback: number): number =>
    checkNumber(`options.${name}`, options[name], range, fallback);
  const flag = (name: string, fallback: boolean = false): boolean => {
    const value = options[name] ?? fallback;
    return typeof value === "boolean" ? value : refuse(`options.${name}`, value, "true or false");
  };
  checkFunction("options.onIteration", options.onIteration, true);
  if (options.signal !== undefined && typeof (options.signal as AbortSignal | null)?.aborted !== "boolean") {
    refuse("options.signal", options.signal, "an AbortSignal");
  }
  const tolerance = number("tolerance", POSITIVE, 1e-6);
  const isTheory =
    checkChoice("options.steps", options.steps, ["adaptive", "theory"], "adaptive") === "theory";
  for (const name of ["constants", "epsilon", "schedule"]) {
    if (!isTheory && options[name] !== undefined)
      throw new InputError(`options.${name}`, 'it applies only with steps: "theory".');
  }
  const hasBatches = model.layout.passes.some((pass) => pass.batch > 0);
  const { x0, y0, H0 } = readStart(options.warmStart, model);
  const { isEntropic, diagonal } = readGeometry(options.geometry, model);
  return {
    method: checkChoice(
      "options.method",
      options.method,
      ["auto", "metric", "interior", "conex", "csa", "exact"],
      "auto",
    ),
    tolerance,
    timeLimitMs: number("timeLimitMs", LIMIT, Infinity),
    maxIterations: number("maxIterations", LIMIT, 50_000),
    maxEvaluations: options.maxEvaluations === undefined ? undefined : number("maxEvaluations", LIMIT, 0),
    maxPasses: number("maxPasses", LIMIT, hasBatches && !isTheory ? 100 : Infinity),
    onIteration: options.onIteration as Settings["onIteration"],
    signal: options.signal as Settings["signal"],
    log:
      typeof options.log === "function"
        ? (options.log as Settings["log"])
        : flag("log")
          ? console.log
          : undefined,
    x0,
    y0,
    H0,
    isAsync,
    isWarm: options.warmStart !== undefined,
    starts: number("starts", whole(1), 1),
    randomRestarts: flag("randomRestarts", true),
    seed: number("seed", whole(0, Number.MAX_SAFE_INTEGER), 0),
    threads: readThreads(options.threads),
    parameters: readParameters("options.parameters", options.parameters, model.declarations),
    stepSize: options.stepSize === undefined ? undefined : number("stepSize", POSITIVE, 0),
    batchSize: options.batchSize === undefined ? undefined : number("batchSize", whole(1), 0),
    isEntropic,
    diagonal,
    stage: undefined,
    keepFeasible: flag("keepFeasible"),
    convex: flag("convex"),
    theory: isTheory
      ? {
          constants: options.constants,
          epsilon: number("epsilon", POSITIVE, tolerance ** 2),
          schedule: options.schedule,
        }
      : undefined,
  };
}

function readStart(given: unknown, { variables, layout }: Model): Pick<Settings, "x0" | "y0" | "H0"> {
  if (given === undefined) return { x0: variables.x0, y0: undefined };
  const { x, multipliers } = checkRecord("options.warmStart", given);
  return {
    x0: readByVariable("options.warmStart.x", x, FINITE, variables.names, variables.x0),
    y0:
      multipliers === undefined
        ? undefined
        : readNumbers("options.warmStart.multipliers", multipliers, FINITE, layout.m),
    H0: curvatureAt(x),
  };
}

function readThreads(given: unknown): Settings["threads"] {
  // A copy, so that `stop` does not change how the later stages of this solve are split, and so rounded.
  if (given === undefined || (isRecord(given) && typeof given.stop === "function"))
    return (given && { ...given }) as Settings["threads"];
  refuse("options.threads", given, 'the result of `await startThreads(count)`, from "conex/threads"');
}

function readGeometry(given: unknown, { layout }: Model): Pick<Settings, "isEntropic" | "diagonal"> {
  const field = "options.geometry";
  if (isRecord(given)) {
    if (layout.hasOwnProx)
      throw new InputError(
        field,
        "a prox callback is Euclidean, so it has no exact prox in a diagonal geometry.",
      );
    return {
      isEntropic: false,
      diagonal: checkNumbers(
        `${field}.diagonal`,
        checkRecord(field, given, ["diagonal"]).diagonal,
        POSITIVE,
        layout.n,
      ),
    };
  }
  if (given === undefined) return { isEntropic: false, diagonal: undefined };
  if (given === "euclidean") return { isEntropic: false, diagonal: new Float64Array(layout.n).fill(1) };
  if (given !== "entropy") refuse(field, given, '"euclidean", "entropy" or { diagonal }');
  if (!layout.blocks.some((block) => block.coupling === Coupling.Simplex)) {
    throw new InputError(
      field,
      "the entropy has an exact prox only on a simplex, and the problem's sets have none.",
    );
  }
  return { isEntropic: true, diagonal: undefined };
}
