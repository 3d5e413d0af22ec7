import { table, text } from "../build/threads.js";
import { decode } from "./decode.js";
import type { Exports } from "../build/module.js";

/** As in asconfig.json, in pages of 64 KiB. */
const PAGES = { initial: 64, maximum: 65536 };

/** The threaded build's further exports are in assembly/oracle/data/thread-pool.ts. */
export type SharedExports = Exports & { allowSleep(): void; dismiss(): void; isBroken(): number };

function giveUp(hasTrapped: number): never {
  throw new Error(
    `A helper thread ${hasTrapped ? "failed" : "stopped answering"} with its part of the work undone. ` +
      "The threads are stopped, and later solves run on one.",
  );
}

/** A page's main thread may not. */
function maySleep(): boolean {
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0);
    return true;
  } catch {
    return false;
  }
}

/** The threaded build, on a new memory that other threads can share. */
export async function instantiateShared(): Promise<{
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  wasm: SharedExports;
}> {
  const memory = new WebAssembly.Memory({ ...PAGES, shared: true });
  const env = { memory, now: () => performance.now(), giveUp };
  const { module, instance } = await WebAssembly.instantiate(decode(text, table), { env });
  const wasm = instance.exports as unknown as SharedExports;
  if (maySleep()) wasm.allowSleep();
  return { module, memory, wasm };
}
