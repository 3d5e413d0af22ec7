// The second tab: each kernel against its JavaScript twin.
import { assign, byId, html, row, setRunning, table } from "../dom.js";
import type { Side, Timing } from "./worker.js";

const HEADINGS = ["Kernel", "Size", "Speed-up", "WASM", "JavaScript", "WASM GB/s", "WASM GFLOP/s"];

const figure = (value: number): string => (value < 99.95 ? value.toPrecision(3) : value.toFixed(0));
const duration = (ms: number): string => (ms < 1 ? `${figure(1000 * ms)} µs` : `${figure(ms)} ms`);

function rowOf({ kernel, size, bytes, flops, ms }: Timing, twin: Timing): HTMLTableRowElement {
  const speedUp = twin.ms / ms;
  const bar = assign(html("span"), { class: "bar" });
  bar.style.setProperty("--speed-up", String(speedUp));
  const rates = [bytes, flops].map((amount) => figure(amount / ms / 1e6));
  return row([
    kernel,
    size,
    html("strong", bar, `${speedUp.toFixed(1)}×`),
    duration(ms),
    duration(twin.ms),
    ...rates,
  ]);
}

/** Growing a module's memory slows typed arrays in the same thread, so each side has a worker to itself. */
function startTimer(side: Side, signal: AbortSignal): (index: number) => Promise<Timing> {
  const worker = new Worker(new URL("kernels-worker.js", document.baseURI), { type: "module" });
  const ended = new Promise<never>((_, reject) => {
    worker.onerror = ({ message }) => reject(new Error(message || "The worker could not be loaded."));
    signal.addEventListener("abort", () => {
      worker.terminate();
      reject(new Error("Stopped."));
    });
  });
  // It may end before it is asked for anything.
  ended.catch(() => undefined);
  return (index) => {
    worker.postMessage([index, side]);
    return Promise.race([
      ended,
      new Promise<Timing>((resolve) => (worker.onmessage = ({ data }) => resolve(data))),
    ]);
  };
}

export function setUpKernels(): void {
  const [start, stop] = [byId<HTMLButtonElement>("measure"), byId<HTMLButtonElement>("stop")];
  const [status, timings] = [byId("kernels-status"), byId("timings")];
  let current: AbortController | undefined;

  async function measure(signal: AbortSignal): Promise<void> {
    const results = table(HEADINGS, []);
    timings.replaceChildren(results);
    timings.hidden = false;
    status.textContent = "Measuring…";
    const [timeWasm, timeTwin] = [startTimer("wasm", signal), startTimer("js", signal)];
    for (let index = 0, count = 1, most = 1; index < count; index++) {
      const timing = await timeWasm(index);
      const twin = await timeTwin(index);
      results.tBodies[0].append(rowOf(timing, twin));
      most = Math.max(most, twin.ms / timing.ms);
      results.style.setProperty("--most", String(most));
      count = timing.count;
      status.textContent = `Measured ${index + 1} of ${count}.`;
    }
  }

  start.addEventListener("click", async () => {
    if (current) return;
    current = new AbortController();
    setRunning(start, stop, true);
    await measure(current.signal).catch((error: Error) => (status.textContent = error.message));
    current.abort();
    current = undefined;
    setRunning(start, stop, false);
  });
  stop.addEventListener("click", () => current?.abort());
}
