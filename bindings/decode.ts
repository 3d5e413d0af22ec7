import { decoder } from "../build/decoder.js";

const PAGE = 65536;

/** The bytes of a module that scripts/embed.js has written as text. */
export function decode(text: string, table: readonly number[]): Uint8Array<ArrayBuffer> {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(decoder)));
  const { memory, decode } = exports as {
    memory: WebAssembly.Memory;
    decode(start: number, end: number): number;
  };
  const end = table.length + text.length;
  memory.grow(Math.ceil((2 * end) / PAGE));
  const bytes = new Uint8Array(memory.buffer);
  bytes.set(table);
  if (typeof TextEncoder === "function") new TextEncoder().encodeInto(text, bytes.subarray(table.length));
  else for (let i = 0; i < text.length; i++) bytes[table.length + i] = text.charCodeAt(i);
  return bytes.subarray(end, end + decode(table.length, end));
}
