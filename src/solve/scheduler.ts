// The two ways to run a task: straight through, or in slices between turns of the event loop.
import { InputError } from "../model/check.js";
import type { Task } from "../model/host/task.js";
import { Stop } from "./outcome.js";

/** The longest that the event loop is kept waiting. */
const SLICE_MS = 8;

function timeIsUp(limitMs: number): Stop {
  return new Stop(
    "time-limit",
    `The time limit of ${limitMs} ms was reached. Raise timeLimitMs, or pass this result as warmStart to go on.`,
  );
}

export function drive<T>(task: Task<T>, limitMs: number = Infinity): T {
  const deadline = performance.now() + limitMs;
  let step = task.next();
  while (!step.done) {
    if (step.value) {
      step.value.promise.then(undefined, () => undefined);
      step = task.throw(
        new InputError(
          step.value.field,
          "the callback returned a promise, which only minimizeAsync can wait for.",
        ),
      );
    } else
      step =
        limitMs < Infinity && performance.now() >= deadline ? task.throw(timeIsUp(limitMs)) : task.next();
  }
  return step.value;
}

export async function driveAsync<T>(
  task: Task<T>,
  limitMs: number,
  signal: AbortSignal | undefined,
): Promise<T> {
  let sliceStart = performance.now();
  const deadline = sliceStart + limitMs;
  const reasonToStop = (): Stop | undefined =>
    signal?.aborted
      ? new Stop("cancelled", "The solve was cancelled. x is the best point so far.")
      : performance.now() >= deadline
        ? timeIsUp(limitMs)
        : undefined;

  let step = task.next();
  while (!step.done) {
    let settled: unknown;
    try {
      if (step.value) settled = await waitFor(step.value.promise, deadline, signal);
      if (performance.now() - sliceStart >= SLICE_MS) {
        await nextTurn();
        sliceStart = performance.now();
      }
    } catch (error) {
      step = task.throw(error);
      continue;
    }
    const stop = reasonToStop();
    step = stop ? task.throw(stop) : task.next(settled);
  }
  return step.value;
}

/** The promise's value; or nothing, as soon as the solve must stop, since a callback may never settle. */
function waitFor(
  promise: PromiseLike<unknown>,
  deadline: number,
  signal: AbortSignal | undefined,
): Promise<unknown> {
  let giveUp = (): void => undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  return new Promise((resolve, reject) => {
    giveUp = () => resolve(undefined);
    const watchClock = (): void => {
      const left = deadline - performance.now();
      if (left <= 0 || signal?.aborted) giveUp();
      else if (left < Infinity) timer = setTimeout(watchClock, Math.min(left + 1, 2 ** 30));
    };
    promise.then(resolve, reject);
    signal?.addEventListener("abort", giveUp);
    watchClock();
  }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", giveUp);
  });
}

/** A macrotask, so that timers, messages and rendering get their turn. */
function nextTurn(): Promise<void> {
  const host = globalThis as { setImmediate?(resume: () => void): unknown };
  return new Promise((resume) => {
    if (host.setImmediate) host.setImmediate(resume);
    else if (typeof MessageChannel === "undefined") setTimeout(resume);
    else {
      // Browsers hold nested timeouts back by 4 ms or more; a message has no such delay.
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => {
        port1.close();
        resume();
      };
      port2.postMessage(undefined);
    }
  });
}
