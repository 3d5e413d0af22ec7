import { split, table, text } from "../build/threads.js";
import { decode } from "./decode.js";
import type { Exports } from "../build/module.js";

/** As in asconfig.json, in pages of 64 KiB. */
const PAGES = { initial: 64, maximum: 65536 };

/** The threaded build, on a new memory that other threads can share. */
export async function instantiateShared(): Promise<{
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  wasm: Exports;
}> {
  const memory = new WebAssembly.Memory({ ...PAGES, shared: true });
  const { module, instance } = await WebAssembly.instantiate(decode(text, table, split), { env: { memory } });
  return { module, memory, wasm: instance.exports as unknown as Exports };
}
