// Fork and join over shared memory, in the threaded build. Whichever thread is free claims the next
// task, and each task has its own sums, so the result does not depend on who did what.
//
// Each task runs exactly once, so it need not be idempotent. Tasks run in any order, on any thread. A task
// - writes only memory that no other task of its job reads or writes;
// - does not allocate, suspend, call `runAll`, or use a mutable global, of which each thread has its own;
// - is about as long as the others, since the caller's own show how long a helper's may take.
//
// A helper that is lost with a task cannot be told from one that is descheduled and will write later.
// So its task is never run again: the solve ends in an error, and the memory serves no other.

import { giveUp, now } from "./env";

/** Static, so that every instance on the memory finds it. The counters have a cache line each. */
const UNCLAIMED = memory.data(192, 16);
const UNFINISHED = UNCLAIMED + 64;
const JOB = UNCLAIMED + 128;
const HAS_TRAPPED = JOB + 4;
/** In place of the count of unclaimed tasks, for good. */
const DISMISSED = -1;

/** Looks at a counter before a thread sleeps: about 0.1 ms, a few times the cost of being woken. */
const SPINS = 250_000;
/** Where spinning never pays, as on a core that is shared, it is tried once in this many waits. */
const MOST_SKIPS = 32;
/** A helper is given up after this long, plus `PATIENCE` times the caller's own work on the job. */
const LEAST_PATIENCE_MS: f64 = 10_000;
const PATIENCE: f64 = 20;
/** The caller sleeps this long at a time. A longer gap is a pause of the whole process, and does not count. */
const NAP_MS: f64 = 50;

export abstract class Job {
  abstract run(task: i32): void;
}

let maySleep = false;
/** This thread's exponential backoff: the waits to go without spinning, and their number after the last failure. */
let skips = 0;
let backoff = 0;

/** Spins until `counter` is zero, or is not, as `untilZero` says. Returns false if it is better to sleep. */
function spin(counter: usize, untilZero: bool): bool {
  if ((atomic.load<i32>(counter) == 0) == untilZero) return true;
  if (skips > 0) {
    skips--;
    return false;
  }
  for (let look = 0; look < SPINS; look++) {
    if ((atomic.load<i32>(counter) == 0) == untilZero) {
      backoff = 0;
      return true;
    }
  }
  // One failure is only the end of a solve, or a long step.
  skips = backoff;
  backoff = min(2 * backoff + 1, MOST_SKIPS);
  return false;
}

function runTask(task: i32): void {
  load<Job>(JOB).run(task);
  if (atomic.sub<i32>(UNFINISHED, 1) == 1) atomic.notify(UNFINISHED, 1);
}

/** Claims and runs tasks until none is left. Returns false once the helpers are dismissed. */
function work(): bool {
  let left: i32;
  while ((left = atomic.load<i32>(UNCLAIMED)) > 0) {
    if (atomic.cmpxchg<i32>(UNCLAIMED, left, left - 1) == left) runTask(left - 1);
  }
  return left != DISMISSED;
}

/** Waits for the tasks that helpers hold, having worked on the job since `start`. */
function join(start: f64): void {
  if (spin(UNFINISHED, true)) return;
  let last = now();
  let patience = LEAST_PATIENCE_MS + PATIENCE * (last - start);
  for (let left: i32; (left = atomic.load<i32>(UNFINISHED)) > 0;) {
    const hasTrapped = atomic.load<i32>(HAS_TRAPPED) != 0;
    if (hasTrapped || patience < 0) giveUp(hasTrapped);
    if (maySleep) atomic.wait<i32>(UNFINISHED, left, i64(1e6 * NAP_MS));
    const time = now();
    patience -= min(time - last, 2 * NAP_MS);
    last = time;
  }
}

/** Returns once all tasks have run. The caller works too, and needs no helper to turn up. */
export function runAll(job: Job, tasks: i32): void {
  if (ASC_FEATURE_THREADS) {
    if (tasks > 1 && atomic.load<i32>(UNCLAIMED) != DISMISSED) {
      const start = now();
      store<Job>(JOB, job);
      atomic.store<i32>(UNFINISHED, tasks);
      atomic.store<i32>(UNCLAIMED, tasks - 1);
      atomic.notify(UNCLAIMED, tasks - 1);
      runTask(tasks - 1);
      work();
      join(start);
      return;
    }
  }
  for (let task = 0; task < tasks; task++) job.run(task);
}

/** A helper thread's whole life. */
export function serve(): void {
  while (work()) if (!spin(UNCLAIMED, false)) atomic.wait<i32>(UNCLAIMED, 0, -1);
}

/** A helper's last call, if `serve` has trapped. */
export function reportTrap(): void {
  atomic.store<i32>(HAS_TRAPPED, 1);
}

/** Lets the caller sleep while it waits, which a page's main thread may not. */
export function allowSleep(): void {
  maySleep = true;
}

/** The caller's, between jobs. No task is offered again, so from here on helpers can be ended safely. */
export function dismiss(): void {
  atomic.store<i32>(UNCLAIMED, DISMISSED);
  atomic.notify(UNCLAIMED, -1);
}

/** Whether the last job broke off, so that a helper may yet write. */
export function isBroken(): bool {
  return atomic.load<i32>(UNFINISHED) > 0;
}
