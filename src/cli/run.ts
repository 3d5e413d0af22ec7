// One solve, with progress and Ctrl-C.
import { compile, type Iteration, minimizeAsync, type Options, type Result } from "../index.js";
import { inFile } from "../io/errors.js";
import type { Loaded } from "./load.js";
import { type Dialect, respell } from "./settings.js";

const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** `settings` override the model's own options. The result's objective is in the model's own sense. */
export async function run(
  model: Loaded,
  settings: Options,
  dialect: Dialect,
  isQuiet: boolean,
): Promise<Result> {
  const { stderr } = process;
  const { log, ...options } = { ...model.options, ...settings };
  const inOwnSense = (objective: number): number => (model.maximize ? 0 - objective : objective);
  if (!isQuiet) for (const note of model.notes ?? []) console.error(`note: ${note}`);
  const problem = inFile(model.path, () => compile(model.problem));

  const showsProgress = !log && !isQuiet && stderr.isTTY && process.env.TERM !== "dumb";
  let drawnAt = -Infinity;
  const onIteration = ({ iteration, objective, kkt }: Iteration): void => {
    if (!log && performance.now() - drawnAt < REDRAW_MS) return;
    drawnAt = performance.now();
    const line =
      `${String(iteration).padStart(5)}  objective ${inOwnSense(objective).toExponential(6)}` +
      `  feasibility ${kkt.feasibility.toExponential(1)}  stationarity ${kkt.stationarity.toExponential(1)}`;
    stderr.write(log ? `${line}\n` : CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
  };

  // Only the first signal is caught, so a second one ends the process at once.
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  process.once("SIGINT", cancel).once("SIGTERM", cancel);
  try {
    const result = await minimizeAsync(problem, {
      ...options,
      signal: controller.signal,
      ...((log || showsProgress) && { onIteration }),
    });
    const message = model.maximize
      ? result.message.replace("objective falls", "objective rises")
      : result.message;
    return { ...result, objective: inOwnSense(result.objective), message: respell(message, dialect) };
  } finally {
    if (showsProgress) stderr.write(CLEAR_LINE);
  }
}
