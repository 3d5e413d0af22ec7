// Goes through a stream's batches, epoch after epoch.
import { InputError, isRecord, refuse } from "../check.js";
import { isPromise } from "../host/task.js";
import type { Returned } from "../types.js";

type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

const ITERABLE = "an iterable of batches, sync or async";

/** Whether a term's `data` is a stream rather than a matrix. */
export function isRowStream(data: unknown): data is Record<string, unknown> {
  return isRecord(data) && ("batches" in data || openerOf(data) !== undefined);
}

/** `batches` as a stream may have it. */
export function checkBatches(field: string, batches: unknown): void {
  if (typeof batches !== "function" && !openerOf(batches))
    refuse(field, batches, `${ITERABLE}, or a function that returns one`);
}

/** What is iterable both ways is read without waiting, which `minimize` can do too. */
function openerOf(value: unknown): (() => AnyIterator) | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const iterable = value as Partial<Iterable<unknown> & AsyncIterable<unknown>>;
  const open: (() => AnyIterator) | undefined = iterable[Symbol.iterator] ?? iterable[Symbol.asyncIterator];
  return typeof open === "function" ? () => open.call(value) : undefined;
}

/** One term's place in a stream. It holds no batch, so its memory is constant. */
export class Cursor {
  private iterator: AnyIterator | undefined;
  private epochs = 0;
  /** Batches read in this epoch. */
  private count = 0;
  private isClosed = false;

  constructor(
    private readonly field: string,
    private readonly stream: Record<string, unknown>,
  ) {}

  /** Hands the next batch, and its path, to `use`. The result is a promise only if the stream is async. */
  next<T>(use: (field: string, batch: unknown) => T): Returned<T> {
    const take = ({ done, value }: IteratorResult<unknown>): Returned<T> => {
      // A solve that is cancelled does not wait for its batch, and no new epoch may open after it.
      if (this.isClosed) throw new Error("The stream was closed.");
      if (!done) return use(`${this.field}[${this.count++}]`, value);
      this.iterator = undefined;
      if (this.count > 0) return this.next(use);
      throw new InputError(
        this.field,
        this.epochs > 1
          ? "the stream has ended and did not start again. Give a function that returns a fresh iterable for each epoch."
          : "the stream has no batches. If it can be read only once, give a function that returns a fresh iterable.",
      );
    };
    const step = (this.iterator ??= this.open()).next();
    return isPromise(step) ? step.then(take) : take(step as IteratorResult<unknown>);
  }

  /** Ends the epoch as `break` would, which frees its file. An iterator that was given as it is stays open. */
  close(): void {
    const { iterator } = this;
    this.isClosed = true;
    if (iterator === this.stream.batches) return;
    // The solve has its outcome by now, and a failure to close must not take its place.
    (async () => iterator?.return?.())().catch(() => undefined);
  }

  private open(): AnyIterator {
    const { batches } = this.stream;
    const iterable: unknown = typeof batches === "function" ? batches.call(this.stream) : batches;
    const open = openerOf(iterable) ?? refuse(this.field, iterable, `the function to return ${ITERABLE}`);
    this.epochs++;
    this.count = 0;
    return open();
  }
}
