import { Gunzip } from "fflate/browser";
import { fail } from "../errors.js";

/** Just under the longest string that V8 can hold. */
export const MAX_BYTES = 500 * 2 ** 20;
/** Small enough that one step cannot unpack to much more than 64 MB. */
export const STEP = 2 ** 16;
/** A member's checksum comes to light only once the next one's header, which may be long, has been read. */
const KEPT = 2 * STEP;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, c) => {
  for (let bit = 0; bit < 8; bit++) c = c & 1 ? 0xedb88320 ^ (c >>> 1) : c >>> 1;
  return c;
});

/** Unpacks every member, a step at a time. The sizes that the file claims are not trusted; its checksums, which fflate skips, are tested. */
export class Unpacker {
  private readonly stream = new Gunzip((chunk) => this.take(chunk));
  private chunks: Uint8Array[] = [];
  private crc = -1;
  /** The last packed bytes, and the count of all. */
  private readonly recent = new Uint8Array(KEPT + STEP);
  private count = 0;

  constructor() {
    this.stream.onmember = (end) => this.endMember(end);
  }

  /** Takes at most STEP bytes, and returns what they unpack to. */
  push(packed: Uint8Array, isLast: boolean): Uint8Array[] {
    this.recent.copyWithin(0, packed.length).set(packed, this.recent.length - packed.length);
    this.count += packed.length;
    this.chunks = [];
    try {
      this.stream.push(packed, isLast);
      if (isLast) this.endMember(this.count);
    } catch (error) {
      fail("gzip", `the file is cut short or damaged (${(error as Error).message}).`);
    }
    return this.chunks;
  }

  private take(chunk: Uint8Array): void {
    let sum = this.crc;
    for (let i = 0; i < chunk.length; i++) sum = CRC_TABLE[(sum ^ chunk[i]) & 255] ^ (sum >>> 8);
    this.crc = sum;
    this.chunks.push(chunk);
  }

  private endMember(end: number): void {
    const place = this.recent.length - (this.count - end) - 8;
    if (end < 8 || new DataView(this.recent.buffer).getInt32(place, true) !== ~this.crc)
      throw new Error("wrong checksum");
    this.crc = -1;
  }
}

export function gunzip(packed: Uint8Array): Uint8Array {
  const unpacker = new Unpacker();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let at = 0; at < packed.length; at += STEP) {
    for (const chunk of unpacker.push(packed.subarray(at, at + STEP), at + STEP >= packed.length)) {
      size += chunk.length;
      chunks.push(chunk);
    }
    if (size > MAX_BYTES)
      fail("gzip", `it unpacks to more than ${MAX_BYTES / 2 ** 20} MiB, the most that can be read.`);
  }
  const bytes = new Uint8Array(size);
  chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0);
  return bytes;
}
