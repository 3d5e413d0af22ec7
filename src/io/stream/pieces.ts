// Turns a file's chunks into pieces of text that end where a line does.
import { fail, show, unexpected } from "../errors.js";
import { decoderFor, mendDecoded, normalize, startsWith } from "../text/decode.js";
import { STEP, Unpacker } from "../text/gzip.js";
import { countLines } from "../text/lines.js";

/** Room for the widest CSV row that can be read. A file with no line breaks must not fill the memory. */
const MAX_LINE = 2 ** 25;

export interface Piece {
  /** Every line ends in "\n", but perhaps the file's last. */
  text: string;
  /** The lines before it. */
  skipped: number;
  isLast: boolean;
}

/** Cuts bytes into steps of one size, so that nothing rests on how they came, and the giver may reuse its buffer. */
class Steps {
  private step = new Uint8Array(STEP);
  private filled = 0;

  /** A full step waits for the next byte, so the last is never empty unless the file is. */
  *push(bytes: Uint8Array): Generator<Uint8Array> {
    for (let at = 0; at < bytes.length;) {
      if (this.filled === STEP) {
        yield this.step;
        [this.step, this.filled] = [new Uint8Array(STEP), 0];
      }
      const part = bytes.subarray(at, at + STEP - this.filled);
      this.step.set(part, this.filled);
      this.filled += part.length;
      at += part.length;
    }
  }

  get last(): Uint8Array {
    return this.step.subarray(0, this.filled);
  }
}

export class Pieces {
  private readonly given = new Steps();
  private readonly unpacked = new Steps();
  /** Null once the file is known not to be gzipped. */
  private unpacker: Unpacker | null | undefined;
  private decoder: TextDecoder | undefined;
  /** The start of a line whose end is yet to come. */
  private rest = "";
  private skipped = 0;

  constructor(private readonly encoding: string | undefined) {}

  *push(chunk: unknown): Generator<Piece> {
    let bytes: Uint8Array;
    if (ArrayBuffer.isView(chunk)) bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    else if (chunk instanceof ArrayBuffer) bytes = new Uint8Array(chunk);
    else unexpected("source", "chunks of bytes, each a Uint8Array or an ArrayBuffer", chunk);
    for (const step of this.given.push(bytes)) yield* this.unpack(step, false);
  }

  end(): Generator<Piece> {
    return this.unpack(this.given.last, true);
  }

  private *unpack(step: Uint8Array, isLast: boolean): Generator<Piece> {
    if (this.unpacker === undefined) this.unpacker = startsWith(step, "\x1f\x8b") ? new Unpacker() : null;
    if (!this.unpacker) return yield* this.cut(step, isLast);
    for (const chunk of this.unpacker.push(step, isLast))
      for (const bytes of this.unpacked.push(chunk)) yield* this.cut(bytes, false);
    if (isLast) yield* this.cut(this.unpacked.last, true);
  }

  private *cut(bytes: Uint8Array, isLast: boolean): Generator<Piece> {
    const raw = this.decode(bytes, isLast);
    const end = isLast ? raw.length : afterLastLine(raw);
    if (end === 0 && !isLast) {
      this.rest += raw;
      if (this.rest.length > MAX_LINE)
        fail(
          `line ${this.skipped + 1}`,
          `it has more than ${MAX_LINE} characters, the most that can be read.`,
        );
      return;
    }
    const { skipped } = this;
    const text = normalize(this.rest + raw.slice(0, end), isLast, skipped);
    this.rest = raw.slice(end);
    this.skipped += countLines(text);
    yield { text, skipped, isLast };
  }

  /** Rows have gone out before the end is seen, so a stream cannot fall back on another encoding. */
  private decode(bytes: Uint8Array, isLast: boolean): string {
    const decoder = (this.decoder ??= decoderFor(bytes, this.encoding).decoder);
    try {
      return mendDecoded(decoder.decode(bytes, { stream: !isLast }), decoder.encoding);
    } catch {
      fail(
        "file",
        `from line ${this.skipped + 1} on it is not all valid ${show(decoder.encoding)} text. Set encoding, unless it is cut short.`,
      );
    }
  }
}

/** Where the last whole line ends, or 0. A carriage return at the very end may be the start of a longer break. */
function afterLastLine(raw: string): number {
  let end = raw.length;
  while (raw[end - 1] === "\r") end--;
  while (end > 0 && raw[end - 1] !== "\n" && raw[end - 1] !== "\r") end--;
  return end;
}
