// Solves of one model, with progress and Ctrl-C.
import { compile, type Iteration, minimizeAsync, type Options, type Result } from "../index.js";
import { inFile } from "../io/errors.js";
import type { Loaded } from "./load.js";
import { type Dialect, respell } from "./settings.js";
import { note } from "./terminal.js";

const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** `settings` override the model's own options. Objectives are in the model's own sense. */
export type Solver = (settings: Options) => Promise<Result>;

/** Shows the model's notes and compiles it. After Ctrl-C, every solve ends as "cancelled". */
export function makeSolver(model: Loaded, dialect: Dialect, isQuiet: boolean): Solver {
  const { stderr } = process;
  const inOwnSense = <T extends { objective: number }>(values: T): T =>
    model.maximize ? { ...values, objective: 0 - values.objective } : values;
  if (!isQuiet) model.notes?.forEach(note);
  const problem = inFile(model.path, () => compile(model.problem));

  // Only the first signal is caught, so a second one ends the process at once.
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  process.once("SIGINT", cancel).once("SIGTERM", cancel);

  let drawnAt = -Infinity;
  return async (settings) => {
    const { log, ...options } = { ...model.options, ...settings };
    const showsProgress = !log && !isQuiet && stderr.isTTY && process.env.TERM !== "dumb";
    const onIteration = (iteration: Iteration): void => {
      if (!log && performance.now() - drawnAt < REDRAW_MS) return;
      drawnAt = performance.now();
      const line = describe(inOwnSense(iteration));
      stderr.write(log ? `${line}\n` : CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
    };
    try {
      const result = await minimizeAsync(problem, {
        ...options,
        signal: controller.signal,
        ...((log || showsProgress) && { onIteration }),
      });
      const message = model.maximize
        ? result.message.replace("objective falls", "objective rises")
        : result.message;
      return {
        ...inOwnSense(result),
        history: result.history.map(inOwnSense),
        message: respell(message, dialect),
      };
    } finally {
      if (showsProgress) stderr.write(CLEAR_LINE);
    }
  };
}

function describe({ iteration, objective, kkt }: Iteration): string {
  return (
    `${String(iteration).padStart(5)}  objective ${objective.toExponential(6)}` +
    `  feasibility ${kkt.feasibility.toExponential(1)}  stationarity ${kkt.stationarity.toExponential(1)}`
  );
}
