import type { Layout } from "../../bindings/layout.js";
import type { SharedExports } from "../../bindings/shared.js";
import type { Loan } from "../../bindings/thread-pool.js";
import type { Helper } from "./spawn.js";

/** In multiplications. A cheaper evaluation takes under 0.05 ms, and is over before a helper has woken. */
const LEAST_COST = 5e5;

/** Other problems are better off in a plain instance, whose memory is quicker to copy and to fill. */
function isWorthSharing({ passes, quadratics, cost }: Layout): boolean {
  return passes.length + quadratics.length > 0 && cost >= LEAST_COST;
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

/** The helpers and their instance, which serve one solve at a time. Nothing else keeps the shared memory. */
export class Pool {
  private isBusy = false;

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
    const wasm = this.helpers.length > 0 && isWorthSharing(layout) ? this.wasm : undefined;
    const release = (): void => {
      this.isBusy = false;
      if (wasm && !this.wasm) void promptCollection(wasm.memory.buffer.byteLength);
      else if (wasm?.isBroken()) this.stop("a thread failed");
    };
    return { count: this.count, wasm, release };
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
