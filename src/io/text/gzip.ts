import { Gunzip } from "fflate/browser";
import { fail } from "../errors.js";

/** Just under the longest string that V8 can hold. */
export const MAX_BYTES = 500 * 2 ** 20;
/** Small enough that one step cannot unpack to much more than 64 MB. */
export const STEP = 2 ** 16;
/** A member's checksum comes to light only once the next one's header, which may be long, has been read. */
const KEPT = 2 * STEP;

/** The most zeros that a member ends in: an empty one's last byte of data, its checksum and its size. */
const MAX_OWN_ZEROS = 9;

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
  /** The member's unpacked bytes, modulo 2³². */
  private size = 0;
  /** Zeros are held back until more follows, since tapes and block devices pad a file with them. */
  private zeros = 0;

  constructor() {
    this.stream.onmember = (end) => this.endMember(end);
  }

  /** Takes at most STEP bytes, and gives what they unpack to. */
  *push(packed: Uint8Array, isLast: boolean): Generator<Uint8Array> {
    const end = packed.findLastIndex((byte) => byte !== 0) + 1;
    if (end > 0) {
      for (; this.zeros > 0; this.zeros -= STEP) yield* this.feed(new Uint8Array(Math.min(this.zeros, STEP)));
      this.zeros = 0;
      yield* this.feed(packed.subarray(0, end));
    }
    this.zeros += packed.length - end;
    if (!isLast) return;
    for (let k = 0; k < Math.min(this.zeros, MAX_OWN_ZEROS) && !this.isAtTrailer(); k++)
      yield* this.feed(new Uint8Array(1));
    yield* this.feed(new Uint8Array(0), true);
  }

  private isAtTrailer(): boolean {
    const view = new DataView(this.recent.buffer, this.recent.length - 8);
    return view.getInt32(0, true) === ~this.crc && view.getInt32(4, true) === this.size;
  }

  private feed(packed: Uint8Array, isLast: boolean = false): Uint8Array[] {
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
    this.size = (this.size + chunk.length) | 0;
    this.chunks.push(chunk);
  }

  private endMember(end: number): void {
    const place = this.recent.length - (this.count - end) - 8;
    if (end < 8 || new DataView(this.recent.buffer).getInt32(place, true) !== ~this.crc)
      throw new Error("wrong checksum");
    this.crc = -1;
    this.size = 0;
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
      if (size > MAX_BYTES)
        fail("gzip", `it unpacks to more than ${MAX_BYTES / 2 ** 20} MiB, the most that can be read.`);
    }
  }
  const bytes = new Uint8Array(size);
  chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0);
  return bytes;
}
