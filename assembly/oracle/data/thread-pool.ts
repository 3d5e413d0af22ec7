// Fork and join over shared memory, in the threaded build. Whichever thread is free claims the next
// task, and each task has its own sums, so the result does not depend on who did what.

/** Static, so that every instance on the memory finds it. The counters have a cache line each. */
const UNCLAIMED = memory.data(192, 16);
const FINISHED = UNCLAIMED + 64;
const JOB = UNCLAIMED + 128;
const DISMISSED = -1;
/** Looks at the counter before a helper sleeps: enough to outlast the step between two evaluations. */
const SPINS = 1_000_000;

export abstract class Job {
  abstract run(task: i32): void;
}

/** Runs one task if any is left. Returns the count that it saw. */
function claim(): i32 {
  if (!ASC_FEATURE_THREADS) return DISMISSED;
  else {
    const left = atomic.load<i32>(UNCLAIMED);
    if (left > 0 && atomic.cmpxchg<i32>(UNCLAIMED, left, left - 1) == left) {
      load<Job>(JOB).run(left - 1);
      atomic.add<i32>(FINISHED, 1);
    }
    return left;
  }
}

/** Returns once all tasks have run. The caller works too, and never sleeps: a page's main thread may not. */
export function runAll(job: Job, tasks: i32): void {
  if (!ASC_FEATURE_THREADS) for (let task = 0; task < tasks; task++) job.run(task);
  else {
    store<Job>(JOB, job);
    atomic.store<i32>(FINISHED, 0);
    atomic.store<i32>(UNCLAIMED, tasks);
    if (tasks > 1) atomic.notify(UNCLAIMED, -1);
    while (atomic.load<i32>(FINISHED) < tasks) claim();
  }
}

/** A helper thread's whole life. */
export function serve(): void {
  if (ASC_FEATURE_THREADS) {
    for (let idle = 0, left = 0; left != DISMISSED; left = claim()) {
      idle = left > 0 ? 0 : idle + 1;
      if (idle > SPINS) atomic.wait<i32>(UNCLAIMED, 0, -1);
      if (idle > SPINS) idle = 0;
    }
  }
}
