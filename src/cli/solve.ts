// conex solve FILE [options]
import { basename } from "node:path";
import { type Options, type Result, summarize } from "../index.js";
import { fail } from "../io/errors.js";
import { type Command, type Output, OUTPUTS, parseCommand } from "./command.js";
import { prepareOutput, resolveOutput } from "./files.js";
import { Exit } from "./help.js";
import { type Judge, prepareHoldout, summarizeHeldOut, withHeldOut } from "./holdout.js";
import { load, type Loaded } from "./load.js";
import { makeSolver } from "./run.js";
import { formatResult, readWarmStart } from "./saved.js";
import { DEFAULT_TOLERANCE } from "./settings.js";
import { planSweep, runSweep, type SweepRequest } from "./sweep.js";
import { sweepCsv, sweepJson, sweepTable } from "./sweep-report.js";
import { print } from "./terminal.js";

interface Job {
  model: Loaded;
  options: Options;
  flags: Command["flags"];
  judge?: Judge;
}

/** Each text is made only if it is asked for. */
interface Outcome {
  results: Result[];
  summary(): string;
  files: { output(): string } & Partial<Record<Output, () => string | Promise<string>>>;
}

export async function runSolve(args: string[]): Promise<Exit> {
  const command = parseCommand(args);
  const { path, flags, settings, parameters, sweep } = command;
  const { objective, ...options } = settings;
  const whole = await load(path, objective);
  const holdout = flags.get("holdout");
  const { model, judge }: Pick<Job, "model" | "judge"> = holdout
    ? await prepareHoldout(whole, holdout, options.seed)
    : { model: whole };
  const savers = prepareOutputs(command, model.inputs);
  const warmStart = flags.get("warm-start");
  if (warmStart) options.warmStart = readWarmStart(warmStart, model.problem);
  options.parameters =
    parameters.length > 0
      ? { ...model.options.parameters, ...Object.fromEntries(parameters) }
      : model.options.parameters;

  const job = { model, options, flags, judge };
  const { results, summary, files } = await (sweep ? solveEach(sweep, job) : solveOnce(job));
  print(flags.has("json") ? files.output() : summary());
  // One file that cannot be written should not cost the others.
  const failures: unknown[] = [];
  for (const [flag, save] of savers) {
    try {
      save((await files[flag]?.()) as string);
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
  if (results.some(({ status }) => status === "cancelled")) return Exit.Interrupted;
  return results.every(({ status }) => status === "solved") ? Exit.Success : Exit.NotSolved;
}

function prepareOutputs({ flags, sweep }: Command, inputs: string[]): [Output, (text: string) => void][] {
  const warmStart = flags.get("warm-start");
  const owners = new Map<string | undefined, Output>();
  return OUTPUTS.filter((flag) => flags.has(flag)).map((flag) => {
    const path = flags.get(flag) as string;
    const save = prepareOutput(path, inputs, true);
    const target = resolveOutput(path);
    if (target && owners.has(target))
      fail(path, `both --${owners.get(target)} and --${flag} would write it.`);
    owners.set(target, flag);
    // Only a saved result may take the place of the one that it started from.
    if (target && warmStart && target === resolveOutput(warmStart) && (sweep || flag !== "output"))
      fail(path, "it is the warm start. Choose another name for the output.");
    return [flag, save];
  });
}

async function solveOnce({ model, options, flags, judge }: Job): Promise<Outcome> {
  const solve = makeSolver(model, "flags", flags.has("quiet"));
  const makeFit = flags.has("plot-fit") ? (await import("./fitted.js")).prepareFit(model) : undefined;
  const result = await solve(options);
  const heldOut = judge?.(result.x, options.parameters);
  const name = basename(model.path);
  const tolerance = options.tolerance ?? model.options.tolerance ?? DEFAULT_TOLERANCE;
  return {
    results: [result],
    summary: () => `${summarize(result)}\n${heldOut ? `\n${summarizeHeldOut(result, heldOut, model)}` : ""}`,
    files: {
      output: () => formatResult(withHeldOut(result, heldOut), model),
      "plot-convergence": async () =>
        (await import("./chart/convergence.js")).drawConvergence(name, result, tolerance),
      "plot-fit":
        makeFit &&
        (async () =>
          (await import("./chart/fit.js")).drawFit(
            name,
            result.status,
            makeFit(result.x, options.parameters),
          )),
    },
  };
}

async function solveEach(request: SweepRequest, { model, options, flags, judge }: Job): Promise<Outcome> {
  const sweep = planSweep(request, model.problem);
  const solve = makeSolver({ ...model, problem: sweep.problem }, "flags", flags.has("quiet"));
  const points = await runSweep(sweep, solve, options);
  for (const point of points) {
    // The held-out problem keeps its own limits, which have no effect on its values.
    const parameters =
      sweep.constraint === undefined
        ? { ...options.parameters, [sweep.parameter]: point.value }
        : options.parameters;
    point.heldOut = judge?.(point.result.x, parameters);
  }
  return {
    results: points.map(({ result }) => result),
    summary: () => sweepTable(sweep, points),
    files: {
      output: () => sweepJson(sweep, points, model),
      csv: () => sweepCsv(sweep, points),
      "plot-tradeoff": async () =>
        (await import("./chart/tradeoff.js")).drawTradeoff(basename(model.path), sweep, points),
    },
  };
}
