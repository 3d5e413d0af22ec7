// Starts thread.ts in a Web Worker or a Node worker.
import { READY } from "./protocol.js";

export interface Thread {
  /** Its first message. */
  greeting: Promise<unknown>;
  /** Rejects if it cannot start, or dies. */
  failure: Promise<never>;
  hand(port: MessagePort): void;
  end(): unknown;
}

interface Host {
  fromFile?(): Thread;
  fromSource(source: string): Thread;
}

const web: Host = {
  // Bundlers look for this very expression.
  fromFile: () => webThread(new Worker(new URL("./conex-worker.js", import.meta.url), { type: "module" })),
  fromSource(source) {
    const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    return webThread(new Worker(url, { type: "module" }), () => URL.revokeObjectURL(url));
  },
};

function webThread(worker: Worker, tidy?: () => void): Thread {
  return {
    greeting: new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data))),
    failure: new Promise((_, reject) => {
      worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(event.message || "The worker's script could not be loaded."));
      };
    }),
    hand: (port) => worker.postMessage(port, [port]),
    end() {
      worker.terminate();
      tidy?.();
    },
  };
}

/** Asked for at run time, since an import of it would trouble bundlers for the browser. */
function findNode(): Host | undefined {
  const threads = globalThis.process?.getBuiltinModule?.("node:worker_threads");
  if (!threads) return undefined;
  const fromSource = (source: string): Thread => {
    // The parent's flags, such as --input-type or --import, are not meant for this script.
    const worker = new threads.Worker(source, { eval: true, execArgv: [] });
    return {
      greeting: new Promise((resolve) => worker.once("message", resolve)),
      failure: new Promise((_, reject) => {
        worker.on("error", reject);
        worker.on("exit", (code) => reject(new Error(`The worker exited with code ${code}.`)));
      }),
      hand: (port) => worker.postMessage(port, [port as never]),
      end: () => worker.terminate(),
    };
  };
  // Finding the file would take the module's URL, for which webpack writes a path of the builder's.
  return { fromSource };
}

async function whenReady(thread: Thread): Promise<Thread> {
  try {
    if ((await Promise.race([thread.greeting, thread.failure])) === READY) return thread;
    throw new Error("conex-worker.js is from another version of conex.");
  } catch (error) {
    thread.end();
    throw error;
  }
}

/** Set once the source has worked where the file did not, so that the file is not asked for again. */
let prefersSource = false;

/** In a browser the script's file is tried first, since a strict policy allows nothing else. */
export async function spawn(): Promise<Thread> {
  const host = typeof Worker === "undefined" ? findNode() : web;
  if (!host) throw new Error("This host has no workers. Use minimizeAsync.");
  const faults: unknown[] = [];
  try {
    if (host.fromFile && !prefersSource) return await whenReady(host.fromFile());
  } catch (fault) {
    faults.push(fault);
  }
  try {
    const { default: source } = await import("./worker-source.js");
    const thread = await whenReady(host.fromSource(source));
    prefersSource = true;
    return thread;
  } catch (fault) {
    throw new AggregateError(
      [...faults, fault],
      "conex could not start its worker. Bundle conex/conex-worker.js as conex-worker.js, beside the " +
        "module that calls minimizeInWorker, or allow blob: in the content security policy's worker-src.",
      { cause: fault },
    );
  }
}
