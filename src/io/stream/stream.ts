// Runs a parser over a file's chunks, without waiting unless they are async.
import { fail, unexpected } from "../errors.js";
import type { FileBatch } from "./batcher.js";
import { type Piece, Pieces } from "./pieces.js";

type Chunk = Uint8Array | ArrayBuffer;
type ChunkIterable = Iterable<Chunk> | AsyncIterable<Chunk>;

/** A file's bytes, which may be gzipped, in chunks of any size. A function is called again for each epoch. */
export type Chunks = ChunkIterable | (() => ChunkIterable);

/** A file as `meanLoss` and `cvar` take it for their `data`. */
export interface FileStream {
  columns: number;
  perRow: string[];
  /** Reads the file from its start. The batches are async if the chunks are. */
  batches(): Iterable<FileBatch> | AsyncIterable<FileBatch>;
  /** What has been skipped or assumed so far. */
  notes: string[];
}

/** Takes a file's pieces in order, and gives the batches that each completes. */
export type Parser = (piece: Piece) => Iterable<FileBatch>;

const CHUNKS = "an iterable of chunks of bytes, sync or async";

function isChunks(value: unknown): value is ChunkIterable {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return false;
  return Symbol.iterator in value || Symbol.asyncIterator in value;
}

/** The `batches` of a stream. */
export function readInBatches(
  source: Chunks,
  encoding: string | undefined,
  newParser: () => Parser,
): FileStream["batches"] {
  if (typeof source !== "function" && !isChunks(source))
    unexpected("source", `${CHUNKS}, or a function that returns one`, source);
  const opened = new WeakSet<object>();

  return () => {
    const chunks = typeof source === "function" ? source() : source;
    if (!isChunks(chunks)) unexpected("source", `the function to return ${CHUNKS}`, chunks);
    // A second reader of the same iterator would start within a row, and take chunks from the first.
    if (opened.has(chunks) && !Array.isArray(chunks))
      fail(
        "source",
        "each term and each epoch reads the file from its start, so give a function that opens it anew.",
      );
    opened.add(chunks);

    const pieces = new Pieces(encoding);
    const parse = newParser();
    const read = function* (ready: Iterable<Piece>): Generator<FileBatch> {
      for (const piece of ready) yield* parse(piece);
    };
    if (Symbol.iterator in chunks)
      return (function* () {
        for (const chunk of chunks) yield* read(pieces.push(chunk));
        yield* read(pieces.end());
      })();
    return (async function* () {
      for await (const chunk of chunks) yield* read(pieces.push(chunk));
      yield* read(pieces.end());
    })();
  };
}
