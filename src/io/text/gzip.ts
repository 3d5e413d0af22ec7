import { Gunzip } from "fflate/browser";
import { InputError } from "../core.js";
import { fail } from "../errors.js";

/** Just under the longest string that V8 can hold. */
export const MAX_BYTES = 500 * 2 ** 20;
/** Small enough that one step cannot unpack to much more than 64 MB. */
const STEP = 2 ** 16;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, c) => {
  for (let bit = 0; bit < 8; bit++) c = c & 1 ? 0xedb88320 ^ (c >>> 1) : c >>> 1;
  return c;
});

/** Unpacks every member. The sizes that the file claims are not trusted; its checksums, which fflate skips, are tested. */
export function gunzip(packed: Uint8Array): Uint8Array {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  const chunks: Uint8Array[] = [];
  let size = 0;
  let crc = -1;
  const stream = new Gunzip((chunk) => {
    size += chunk.length;
    if (size > MAX_BYTES)
      fail("gzip", `it unpacks to more than ${MAX_BYTES / 2 ** 20} MiB, the most that can be read.`);
    let sum = crc;
    for (let i = 0; i < chunk.length; i++) sum = CRC_TABLE[(sum ^ chunk[i]) & 255] ^ (sum >>> 8);
    crc = sum;
    chunks.push(chunk);
  });
  const endMember = (end: number): void => {
    if (view.getInt32(end - 8, true) !== ~crc) throw new Error("wrong checksum");
    crc = -1;
  };
  stream.onmember = endMember;
  try {
    for (let at = 0; at < packed.length; at += STEP)
      stream.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
    endMember(packed.length);
  } catch (error) {
    if (error instanceof InputError) throw error;
    fail("gzip", `the file is cut short or damaged (${(error as Error).message}).`);
  }
  const bytes = new Uint8Array(size);
  chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0);
  return bytes;
}
