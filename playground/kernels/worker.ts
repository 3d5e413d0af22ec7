// Times one side of one case for each message.
import { Bench } from "tinybench";
import { kernelCases } from "../../bench/kernel-cases.js";

export type Side = "wasm" | "js";

export interface Timing {
  kernel: string;
  size: string;
  bytes: number;
  flops: number;
  /** The median for one call. */
  ms: number;
  /** Cases in all. */
  count: number;
}

/** Browsers' clocks tick as slowly as once a millisecond, so calls are timed in batches at least this long. */
const BATCH_MS = 10;

function medianMs(call: () => unknown): number {
  let calls = 1;
  const batch = (): void => {
    for (let k = 0; k < calls; k++) call();
  };
  // Finding the batch's size also warms the kernel up. A pause can make one batch long, but hardly three.
  for (let longOnes = 0; longOnes < 3;) {
    const start = performance.now();
    batch();
    if (performance.now() - start >= BATCH_MS) longOnes++;
    else [calls, longOnes] = [2 * calls, 0];
  }
  const bench = new Bench({ time: 100, iterations: 5, warmup: false, throws: true });
  const [{ result }] = bench.add("batch", batch, { async: false }).runSync();
  if (result.state !== "completed") throw new Error(`The benchmark ended as "${result.state}".`);
  return result.latency.p50 / calls;
}

const cases = kernelCases();

self.onmessage = ({ data: [index, side] }: MessageEvent<[number, Side]>) => {
  const { prepare, ...facts } = cases[index];
  const prepared = prepare({ withModule: side === "wasm" });
  try {
    self.postMessage({ ...facts, ms: medianMs(prepared[side]), count: cases.length } satisfies Timing);
  } finally {
    prepared.release();
  }
};
