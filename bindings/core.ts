import * as loader from "@assemblyscript/loader";
import type { Loan } from "./thread-pool.js";
import type { Exports, Pointer } from "../build/module.js";
import type { Constants } from "./layout.js";
import { getModule } from "./module.js";

/** Idle instances up to this size stay in the pool; the collector may take larger ones. */
const KEPT_BYTES = 64 * 2 ** 20;
const POOL_SIZE = 4;
/** So many small solves take about as long as a large instance's first touches, and then it is let go. */
const MOST_SMALL_SOLVES = 1000;

/** One instance of the module, with its memory. It serves one solve at a time. */
export class Core {
  /** What the solve has from conex/threads. */
  loan: Loan | undefined;
  /** The cost of the last problem that it took while it was small. */
  cost = 0;
  private buffer: ArrayBufferLike | undefined;
  private floatHeap: Float64Array = new Float64Array(0);
  private readonly cleanups: (() => void)[] = [];

  constructor(
    readonly wasm: Exports,
    /** Which plain module it is an instance of, if any. Memory is laid out alike in all that share this. */
    readonly build?: object,
  ) {}

  /** Calls `cleanup` once, when the solve that has this instance is over. */
  onRelease(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  /** Makes the instance free for another solve. */
  release(): void {
    for (const cleanup of this.cleanups.splice(0)) cleanup();
    if (this.build) returnToPool(this);
  }

  /** All of memory. Any call that allocates may detach it. */
  get heap(): Float64Array {
    const buffer = this.wasm.memory.buffer;
    if (buffer !== this.buffer) this.floatHeap = new Float64Array((this.buffer = buffer));
    return this.floatHeap;
  }

  view(pointer: Pointer, length: number): Float64Array {
    return new Float64Array(this.wasm.memory.buffer, pointer >>> 0, length);
  }

  /** Makes room for `bytes` more in one step, or throws. */
  reserve(bytes: number): void {
    if (!this.wasm.reserve(bytes)) throw this.explain(undefined);
  }

  zeros(length: number): Pointer {
    const pointer = this.wasm.allocate(8 * length);
    this.heap.fill(0, pointer >>> 3, (pointer >>> 3) + length);
    return pointer;
  }

  floats(values: ArrayLike<number>): Pointer {
    const pointer = this.wasm.allocate(8 * values.length);
    this.heap.set(values, pointer >>> 3);
    return pointer;
  }

  /** Constants with their parameters filled in. They come after `offset` places that the module fills. */
  constants({ values, parameters }: Constants, given: Float64Array, offset: number = 0): Pointer {
    const pointer = this.wasm.allocate(8 * (offset + values.length));
    const [heap, start] = [this.heap, (pointer >>> 3) + offset];
    heap.set(values, start);
    for (const [place, parameter] of parameters) heap[start + place] = given[parameter];
    return pointer;
  }

  ints(values: ArrayLike<number>): Pointer {
    const pointer = this.wasm.allocate(4 * values.length);
    new Int32Array(this.wasm.memory.buffer, pointer >>> 0, values.length).set(values);
    return pointer;
  }

  /** Turns the trap of a failed allocation into an error that states the size. Others pass through. */
  explain(error: unknown): unknown {
    const bytes = this.wasm.bytesRefused();
    if (bytes === 0) return error;
    const reason =
      bytes > 2 ** 32 - 2 ** 24 ? "a WebAssembly module has at most 4 GiB" : "the host would not supply it";
    return new RangeError(
      `This problem needs at least ${(bytes / 2 ** 30).toFixed(2)} GiB of memory, and ${reason}.`,
    );
  }
}

const small: Core[] = [];
/** In a list that can be emptied, since a WeakRef keeps its target until the event loop next turns. */
let large: WeakRef<Core[]> | undefined;
/** Half the cost of the problem that made it large. Cheaper ones leave it alone, as any look keeps it alive. */
let largeCost = 0;
let smallSolves = 0;

function returnToPool(core: Core): void {
  if (core.heap.byteLength > KEPT_BYTES && typeof WeakRef !== "undefined") {
    large = new WeakRef([core]);
    largeCost = core.cost / 2;
    smallSolves = 0;
  } else if (small.length < POOL_SIZE) small.push(core);
}

function instantiate(): Exports {
  return loader.instantiateSync(getModule(), {}).instance.exports as unknown as Exports;
}

function takeFromPool(cost: number): Core {
  let core = cost >= largeCost ? large?.deref()?.pop() : undefined;
  if (core) return core;
  if (++smallSolves === MOST_SMALL_SOLVES) large?.deref()?.pop();
  core = small.pop() ?? new Core(instantiate(), getModule());
  core.cost = cost;
  return core;
}

/**
 * An instance with an empty arena, for a problem whose evaluation takes `cost` multiplications.
 * Solves that nest or interleave each get their own.
 */
export function acquireCore(cost: number = 0, loan?: Loan): Core {
  const core = loan?.wasm ? new Core(loan.wasm) : takeFromPool(cost);
  core.loan = loan;
  if (loan) core.onRelease(loan.release);
  if (!loan?.wasm) core.wasm.resetArena();
  return core;
}
