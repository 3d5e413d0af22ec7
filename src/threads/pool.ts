import type { Layout } from "../../bindings/layout.js";
import type { SharedExports } from "../../bindings/shared.js";
import type { Loan } from "../../bindings/thread-pool.js";
import type { Helper } from "./spawn.js";

/** In multiplications. A cheaper evaluation takes under 0.05 ms, and is over before a helper has woken. */
const LEAST_COST = 5e5;
/** What it takes the caller to hand an entry to another core, in each pass over rows that are read in place. */
const FEEDING_COST = 6;
const CACHE_LINE = 64;

/** Other problems are better off in a plain instance, whose memory is quicker to copy and to fill. */
function isWorthSharing({ passes, quadratics, cost }: Layout): boolean {
  const matrices = [...new Set(passes.map(({ matrix }) => matrix))];
  const fed = matrices.reduce(
    (sum, { isReadInPlace, csr, values }) => sum + (isReadInPlace && !csr ? values.length : 0),
    0,
  );
  return passes.length + quadratics.length > 0 && cost >= LEAST_COST + FEEDING_COST * fed;
}

/**
 * Only a collection frees a shared memory, and V8 does not count one as a reason to collect. It does count
 * a plain buffer, which costs nothing while it is untouched.
 */
async function promptCollection(bytes: number): Promise<void> {
  // By then, the calls that hold the memory have returned.
  await Promise.resolve();
  try {
    new ArrayBuffer(Math.min(bytes, 2 ** 30));
  } catch {
    // A host that refuses it has collected first.
  }
}

/** Empties the arena but for its first bytes, and returns their address. */
function keep(wasm: SharedExports, bytes: number): number {
  wasm.resetArena();
  return wasm.allocate(bytes) >>> 0;
}

/** The helpers and their instance, which serve one solve at a time. Nothing else keeps the shared memory. */
export class Pool {
  private isBusy = false;
  /** The bytes at the start of the arena that users' matrices take, and the buffers through which they see them. */
  private kept = 0;
  private readonly buffers = new WeakSet<ArrayBufferLike>();

  constructor(
    private readonly count: number,
    private wasm: SharedExports | undefined,
    private readonly helpers: Helper[],
    private readonly onStop: (reason: string) => void,
  ) {}

  /** A solve in stages may ask again after `stop`, and its count stays, so that its bits do. */
  lend(layout: Layout): Loan | undefined {
    if (this.isBusy) return undefined;
    this.isBusy = true;
    const { buffers } = this;
    const holds = (values: ArrayBufferView): boolean =>
      values instanceof Float64Array && buffers.has(values.buffer);
    const isWanted =
      (this.helpers.length > 0 && isWorthSharing(layout)) ||
      layout.passes.some(({ matrix }) => holds(matrix.values));
    const wasm = isWanted ? this.wasm : undefined;
    if (wasm) keep(wasm, this.kept);
    const release = (): void => {
      this.isBusy = false;
      if (wasm && !this.wasm) void promptCollection(wasm.memory.buffer.byteLength);
      else if (wasm?.isBroken()) this.stop("a thread failed");
    };
    const addressOf = (values: ArrayBufferView): number | undefined =>
      wasm && holds(values) ? values.byteOffset : undefined;
    return { count: this.count, wasm, addressOf, release };
  }

  /** Zeros that solves leave alone. Undefined after `stop`, while a solve has the arena, or if they do not fit. */
  allocate(length: number): Float64Array | undefined {
    const { wasm } = this;
    if (!wasm || this.isBusy) return undefined;
    const bytes = CACHE_LINE * Math.ceil((8 * length) / CACHE_LINE);
    wasm.resetArena();
    if (!wasm.reserve(this.kept + bytes)) return undefined;
    const start = keep(wasm, this.kept + bytes) + this.kept;
    this.kept += bytes;
    // A shared memory grows in place, so a view of it stays good.
    this.buffers.add(wasm.memory.buffer);
    return new Float64Array(wasm.memory.buffer, start, length).fill(0);
  }

  /** A solve that is under way goes on alone, and has the memory until it ends. */
  stop(reason: string): void {
    if (!this.wasm) return;
    // `terminate` takes effect later, when a helper that was not dismissed could hold a task.
    this.wasm.dismiss();
    void promptCollection(this.wasm.memory.buffer.byteLength);
    this.wasm = undefined;
    for (const helper of this.helpers.splice(0)) helper.terminate();
    this.onStop(reason);
  }
}
