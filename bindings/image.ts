// A problem's bytes as they were just after its upload. Copying them back is far quicker than uploading again, and
// gives each solve a clean problem whatever the last one did to it.
import type { Core } from "./core.js";
import type { Uploaded } from "./upload.js";

/** A larger problem's upload is a trifle beside its solve, and not worth the memory. */
const MOST_BYTES = 32 * 2 ** 20;
/** Covers the allocator's headers and alignment. */
const SLACK = 128;

export interface Image {
  build: object;
  uploaded: Uploaded;
  bytes: Uint8Array;
}

/** `start` is the mark of the empty arena. */
export function takeImage({ wasm, build }: Core, start: number, uploaded: Uploaded): Image | undefined {
  const end = wasm.markArena();
  return !build || end - start > MOST_BYTES
    ? undefined
    : { build, uploaded, bytes: new Uint8Array(wasm.memory.buffer).slice(start, end) };
}

/** The arena must be empty. */
export function restoreImage({ wasm }: Core, start: number, { bytes }: Image): void {
  wasm.allocate(bytes.length + SLACK);
  new Uint8Array(wasm.memory.buffer).set(bytes, start);
}
