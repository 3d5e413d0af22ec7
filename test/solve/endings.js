// Scenarios for endings.test.js, which runs each in a process of its own, since a fault here is a hang.
import os from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import workerThreads from "node:worker_threads";
import { compile, meanLoss, minimize, minimizeAsync, sum } from "conex";
import { startThreads } from "conex/threads";

// With more threads than real cores, helpers are descheduled while they hold tasks.
os.availableParallelism = () => 8;

function regression(rows, columns) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2 ** 30 - 1;
  const values = new Float64Array(rows * columns).map(random);
  const targets = new Float64Array(rows).map((_, i) => Math.sign(values[i * columns] + random()));
  const objective = meanLoss({ data: { rows, columns, values }, targets, loss: "logistic" });
  return { x0: new Float64Array(columns), objective };
}

/** Large enough to be shared out, and too short to start on a sample. */
const problem = regression(11_000, 30);
const bitsOf = ({ status, x, evaluations }) => [status, evaluations, ...x].join();

/** Every instance's memory from here on, held weakly. */
function watchMemories() {
  const memories = [];
  const { Instance, Memory } = WebAssembly;
  const watch = (memory) => memory && memories.push(new WeakRef(memory));
  WebAssembly.Memory = class extends Memory {
    constructor(limits) {
      watch(super(limits));
    }
  };
  WebAssembly.Instance = new Proxy(Instance, {
    construct(target, given) {
      const instance = new target(...given);
      watch(instance.exports.memory);
      return instance;
    },
  });
  return memories;
}

function watchExits() {
  const exits = [];
  process.on("worker", (worker) => exits.push(new Promise((resolve) => worker.on("exit", resolve))));
  return exits;
}

const isLarge = (memory) => memory.deref()?.buffer.byteLength > 2 ** 26;

/** Helpers run this first. `serve` is replaced by `act(exports, memory)`. */
function tamperWithHelpers(act) {
  const prelude = `const { Instance } = WebAssembly;
    WebAssembly.Instance = function (module, imports) {
      const { exports } = new Instance(module, imports);
      return { exports: { ...exports, serve: () => (${act})(exports, imports.env.memory) } };
    };`;
  workerThreads.Worker = class extends workerThreads.Worker {
    constructor({ href }, options) {
      super(new URL(href.replace(",", `,${encodeURIComponent(prelude)}`)), options);
    }
  };
}

/** Solves with one helper, which claims a task and then meets its `fate`. */
async function loseTask(fate) {
  // Dismissal shows where the count of unclaimed tasks is: it is the one word that changes.
  tamperWithHelpers(`(exports, memory) => {
    const words = new Int32Array(memory.buffer);
    const before = words.slice();
    exports.dismiss();
    const at = words.findIndex((word, k) => word !== before[k]);
    Atomics.store(words, at, 0);
    parentPort.postMessage("placed");
    for (let left; (left = Atomics.load(words, at)) <= 0 || Atomics.compareExchange(words, at, left, left - 1) !== left; );
    ${fate};
  }`);
  const placed = new Promise((resolve) =>
    process.once("worker", (worker) => worker.on("message", (text) => text === "placed" && resolve())),
  );
  const timer = setInterval(() => undefined, 1000);
  const threads = await startThreads(2);
  await placed;
  clearInterval(timer);
  try {
    for (;;) minimize(problem, { threads });
  } catch ({ message }) {
    const { status, message: later } = minimize(problem, { threads });
    return { message, count: threads.count, status, later };
  }
}

const SCENARIOS = {
  /** The number of different results, with `stop` called at each kind of moment, and not at all. */
  async stop() {
    const results = new Set();
    const { x0, objective } = regression(60_000, 20);
    const stoppers = [
      (solve) => solve(minimize),
      (solve, stop) => solve(minimize, { onIteration: stop }),
      (solve, stop) => solve(minimizeAsync, { onIteration: async () => stop(await nextTurn()) }),
      (solve, stop) => solve(minimize, {}, stop),
    ];
    for (let k = 0; k < 16; k++) {
      const threads = await startThreads(8);
      const solve = (run, options, onValue) => {
        const zero = { value: () => (onValue?.(), 0), gradient: (x, out) => void out.fill(0) };
        const settings = { threads, method: "conex", maxIterations: 8, ...options };
        return run({ x0, objective: sum(objective, zero) }, settings);
      };
      let calls = 0;
      const stop = () => void (calls++ === k % 3 && threads.stop());
      results.add(bitsOf(await stoppers[k % 4](solve, stop)));
      threads.stop();
    }
    return results.size;
  },

  /** The helpers that leave `serve` of their own accord, with no `terminate` to end them. */
  async dismissal() {
    tamperWithHelpers("(exports) => (exports.serve(), process.exit())");
    const exits = watchExits();
    const threads = await startThreads(3);
    workerThreads.Worker.prototype.terminate = workerThreads.Worker.prototype.ref;
    minimize(problem, { threads, onIteration: () => threads.stop() });
    return (await Promise.all(exits)).length;
  },

  async idleDeath() {
    const workers = [];
    process.on("worker", (worker) => workers.push(worker));
    const threads = await startThreads(3);
    const expected = bitsOf(minimize(problem, { threads }));
    const onIteration = async () => void (await workers.pop()?.terminate());
    return [bitsOf(await minimizeAsync(problem, { threads, onIteration })) === expected, workers.length];
  },

  trap: () => loseTask("throw new WebAssembly.RuntimeError()"),

  death() {
    // A fast clock shortens the wait.
    const now = performance.now.bind(performance);
    performance.now = () => 2 * now();
    return loseTask("process.exit()");
  },

  /** Whether the shared memory lives before `stop` and after, while all that a user might keep is kept. */
  async sharedMemory() {
    const memories = watchMemories();
    const exits = watchExits();
    const threads = await startThreads(3);
    const compiled = [compile(problem), compile({ x0: [0], objective: "(x[0] - 3)^2" })];
    const results = [...compiled, ...compiled].map((each) => minimize(each, { threads }));
    globalThis.kept = { threads, compiled, results };
    const isAlive = async () => {
      await nextTurn();
      globalThis.gc();
      return memories[0].deref() !== undefined;
    };
    const before = await isAlive();
    threads.stop();
    await Promise.all(exits);
    return [before, await isAlive()];
  },

  /** The large instances that there are, after large and small solves in turn, and after small ones alone. */
  async largeInstance() {
    const memories = watchMemories();
    const large = regression(100_000, 90);
    const solveSmall = () => minimize({ x0: [0], objective: "(x[0] - 3)^2" });
    for (let k = 0; k < 3; k++) {
      minimize(large, { maxEvaluations: 1 });
      for (let j = 0; j < 20; j++) solveSmall();
    }
    const inTurn = memories.filter(isLarge).length;
    await nextTurn();
    solveSmall();
    globalThis.gc();
    return [inTurn, memories.filter(isLarge).length];
  },
};

console.log(JSON.stringify(await SCENARIOS[process.argv[2]]()));
