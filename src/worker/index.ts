import { type AsyncOptions, InputError, type Problem, type Result } from "../index.js";
import { listen, type Listeners } from "./listen.js";
import { pack } from "./pack.js";
import { isObject, type Job } from "./protocol.js";
import { spawn } from "./spawn.js";

/**
 * `minimizeAsync` in a Web Worker or a Node worker, for a problem made of formulas and data.
 * The problem is copied at the call, and the worker ends with the solve.
 */
export async function minimizeInWorker(problem: Problem, options?: AsyncOptions): Promise<Result> {
  if (isObject(problem) && "variableCount" in problem)
    throw new InputError(
      "problem",
      "a compiled problem cannot be sent to a worker. Pass the problem itself.",
    );
  const [listeners, rest] = splitOptions(options ?? {});
  const job: Job = {
    kind: "job",
    ...pack(problem, rest),
    wantsIterations: listeners.onIteration !== undefined,
    wantsLog: listeners.log !== undefined,
    isCancelled: listeners.signal?.aborted ?? false,
  };

  const { port1, port2 } = new MessageChannel();
  const done = new AbortController();
  try {
    // The job waits in the channel while the worker starts.
    port1.postMessage(job);
    const result = listen(port1, listeners, done.signal);
    const thread = await spawn();
    try {
      thread.hand(port2);
      return await Promise.race([result, thread.failure]);
    } finally {
      thread.end();
    }
  } finally {
    done.abort();
    port1.close();
  }
}

/** Takes out the callbacks and the signal. Whatever is amiss is left for the core to refuse. */
function splitOptions(options: AsyncOptions): [Listeners, unknown] {
  if (!isObject(options as unknown)) return [{}, options];
  const { onIteration, log, signal, ...others } = options;
  const listeners: Listeners = { timeLimitMs: others.timeLimitMs };
  const rest: AsyncOptions = others;
  if (typeof onIteration === "function") listeners.onIteration = onIteration;
  else if (onIteration !== undefined) rest.onIteration = onIteration;
  if (log === true || typeof log === "function") listeners.log = log === true ? console.log : log;
  else if (log !== undefined) rest.log = log;
  if (typeof signal?.aborted === "boolean") listeners.signal = signal;
  else if (signal !== undefined) rest.signal = signal;
  return [listeners, rest];
}
