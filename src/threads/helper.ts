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
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    port.postMessage("ready");
    (exports.serve as () => void)();
  };
}
