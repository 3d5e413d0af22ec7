import { acquireCore } from "../../bindings/core.js";

/**
 * The most that one thread reads from main memory, in GB/s: the best of summing 800 MB as one stream
 * and as four at once.
 */
export function readingLimit() {
  const core = acquireCore();
  const { wasm } = core;
  const [length, row] = [1e8, 2048];
  const [data, v, out] = [core.zeros(length), core.zeros(row), core.zeros(4)];
  core.view(data, length).fill(1);
  const fourStreams = () => {
    for (let first = 0; first + row <= length / 4; first += row)
      wasm.addDots(out, data + 8 * first, 4, length / 4, v, row);
  };
  let best = Infinity;
  for (let round = 0; round < 10; round++) {
    const start = performance.now();
    if (round % 2) wasm.sum(data, length);
    else fourStreams();
    best = Math.min(best, performance.now() - start);
  }
  core.release();
  return (8 * length) / best / 1e6;
}
