import { InputError, type Iteration, type Result } from "../index.js";
import type { Ending, Progress, Request } from "./protocol.js";

const LONGEST_TIMER_MS = 2 ** 31;

/** The options that stay with the caller. */
export interface Listeners {
  onIteration?: (iteration: Iteration) => unknown;
  log?: (line: string) => void;
  signal?: AbortSignal;
  /** A copy, which also limits the wait for callbacks. */
  timeLimitMs?: number;
}

/** Follows a solve on `port` to its end. Callbacks run one at a time, in order, and never after `done`. */
export function listen(port: MessagePort, listeners: Listeners, done: AbortSignal): Promise<Result> {
  const { onIteration, log, signal, timeLimitMs = Infinity } = listeners;
  const send = (request: Request): void => port.postMessage(request);

  return new Promise((resolve, reject) => {
    let callbacks = Promise.resolve();
    let result: Result | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;

    async function deliver(progress: Progress): Promise<void> {
      if (done.aborted || signal?.aborted) return;
      if (progress.kind === "log") log?.(progress.line);
      else await onIteration?.(progress.iteration);
      if (!done.aborted) send({ kind: "seen" });
    }

    // A callback may never settle, so it is waited for only until the solve would have to stop.
    function finish(ended: Result): void {
      result = ended;
      callbacks.then(() => resolve(ended), reject);
      const leftMs = signal?.aborted ? 0 : Math.max(timeLimitMs - ended.timeMs, 0);
      if (leftMs < LONGEST_TIMER_MS) timer = setTimeout(resolve, leftMs, ended);
    }

    const cancel = (): void => (result ? resolve(result) : send({ kind: "cancel" }));
    signal?.addEventListener("abort", cancel);
    done.addEventListener("abort", () => {
      signal?.removeEventListener("abort", cancel);
      clearTimeout(timer);
    });

    port.onmessageerror = () => reject(new Error("A message from the worker could not be read."));
    port.onmessage = ({ data }: MessageEvent<Progress | Ending>) => {
      if (data.kind === "result") finish(data.result);
      else if (data.kind === "refusal") reject(new InputError(data.field, data.reason, data.position));
      else if (data.kind === "error") reject(data.error);
      else (callbacks = callbacks.then(() => deliver(data))).catch(reject);
    };
  });
}
