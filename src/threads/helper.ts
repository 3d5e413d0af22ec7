/** What a helper thread is sent. */
export interface Orders {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

export interface Port {
  onmessage: ((event: { data: Orders }) => void) | null;
  postMessage(message: unknown): void;
}

/** A helper thread's program. Its source is also run as text, so it may use nothing from outside. */
export function help(port: Port): void {
  port.onmessage = ({ data: { module, memory } }) => {
    // Only the caller's instance calls the two functions.
    const { exports } = new WebAssembly.Instance(module, { env: { memory, now() {}, giveUp() {} } });
    port.postMessage("ready");
    try {
      (exports.serve as () => void)();
    } catch {
      (exports.reportTrap as () => void)();
    }
  };
}
