import { help, type Orders } from "./helper.js";

export interface Helper {
  terminate(): unknown;
}

/** The threads that this process can run at once, or Infinity if the host does not say. */
export function countCores(): number {
  const os = globalThis.process?.getBuiltinModule?.("node:os");
  return os?.availableParallelism?.() ?? globalThis.navigator?.hardwareConcurrency ?? Infinity;
}

/** Starts a helper thread, and waits until it is ready. */
export async function spawn(orders: Orders): Promise<Helper> {
  // Asked for at run time, so that bundlers for the browser never see a Node import.
  const node = globalThis.process?.getBuiltinModule?.("node:worker_threads");
  if (node) {
    const source = `import { parentPort } from "node:worker_threads"; (${help.toString()})(parentPort);`;
    const worker = new node.Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`), {
      execArgv: [],
    });
    await new Promise((resolve, reject) =>
      worker.once("message", resolve).on("error", reject).postMessage(orders),
    );
    worker.unref();
    return worker;
  }
  // A strict policy allows only the file, and some bundlers leave the file behind.
  try {
    return await greet(new Worker(new URL("./thread.js", import.meta.url), { type: "module" }), orders);
  } catch {
    const url = URL.createObjectURL(new Blob([`(${help.toString()})(self);`], { type: "text/javascript" }));
    return greet(new Worker(url), orders).finally(() => URL.revokeObjectURL(url));
  }
}

function greet(worker: Worker, orders: Orders): Promise<Helper> {
  return new Promise<Helper>((resolve, reject) => {
    worker.onmessage = () => resolve(worker);
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new Error(event.message || "a worker's script could not be loaded"));
    };
    worker.postMessage(orders);
  }).catch((error: unknown) => {
    worker.terminate();
    throw error;
  });
}
