import { start_rewind, start_unwind, stop_rewind, stop_unwind } from "./asyncify";
import { Signal } from "./codes";
import { allocate } from "./memory";

/** Several times what the deepest chain of suspended calls saves. */
const STACK_BYTES = 4096;
/** Asyncify's header: where the next frame goes, and where the stack ends. */
const HEADER_BYTES = 8;

/**
 * Reverse communication. `suspend` returns to the host from any depth, so methods are plain loops.
 * The host takes the signal, does what it asks, calls `resume`, and repeats its call, which goes on
 * from where it was. A call that is never resumed is simply dropped.
 */
@final
export class Coroutine {
  private signal: Signal = Signal.Done;
  private isResuming: bool = false;
  private readonly stack: usize = allocate(STACK_BYTES);

  suspend(signal: Signal): void {
    if (this.isResuming) {
      this.isResuming = false;
      stop_rewind();
    } else {
      this.signal = signal;
      store<usize>(this.stack, this.stack + HEADER_BYTES);
      store<usize>(this.stack, this.stack + STACK_BYTES, 4);
      start_unwind(this.stack);
    }
  }

  // Asyncify stops unwinding at the function that holds these two, so they are inlined into it.

  /** Why the last call returned. Done means that its result is valid. */
  @host @inline takeSignal(): Signal {
    const signal = this.signal;
    this.signal = Signal.Done;
    if (signal != Signal.Done) stop_unwind();
    return signal;
  }

  @host @inline resume(): void {
    this.isResuming = true;
    start_rewind(this.stack);
  }
}
