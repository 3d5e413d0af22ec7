// Each kernel beside its plain JavaScript twin, the sparse factorisation, and formulas: npm run bench [-- WORD]
// The twins run in a process with no module in it, since growing a memory slows all typed arrays.
import { Bench } from "tinybench";
import { importBundled, inOwnProcess, printTable } from "./support/harness.js";

const [word = "", side] = process.argv.slice(2);
const { kernelCases } = await importBundled(new URL("kernel-cases.js", import.meta.url));
const cases = kernelCases().filter(({ kernel }) => kernel.includes(word));

/** The median time of one call, in microseconds. Short calls are timed in batches. */
function measure({ prepare, bytes }, which) {
  const prepared = prepare({ withModule: which === "wasm" });
  const batch = Math.ceil(2e6 / bytes);
  const bench = new Bench({ time: 250, iterations: 8, warmupTime: 100, warmupIterations: 4 });
  bench.add(which, () => {
    for (let k = 0; k < batch; k++) prepared[which]();
  });
  const [{ result }] = bench.runSync();
  prepared.release();
  return (1000 * result.latency.p50) / batch;
}

if (side) console.log(JSON.stringify(cases.map((each) => measure(each, side))));
else {
  if (cases.length > 0) await compareTwins();
  if ("sparse factorisation".includes(word)) await import("./factorisation.js");
  if ("formulas".includes(word)) await import("./formulas.js");
}

async function compareTwins() {
  const [wasm, js] = ["wasm", "js"].map((which) => inOwnProcess(import.meta.url, word, which));
  printTable(
    ["Kernel", "Size", "SIMD, µs", "JavaScript, µs", "Ratio", "GB/s", "GFLOP/s"],
    cases.map(({ kernel, size, bytes, flops }, k) => [
      kernel,
      size,
      wasm[k],
      js[k],
      js[k] / wasm[k],
      bytes / wasm[k] / 1000,
      flops / wasm[k] / 1000,
    ]),
  );
  const { readingLimit } = await importBundled(new URL("support/bandwidth.js", import.meta.url));
  console.log(`One thread reads main memory at ${readingLimit().toFixed(1)} GB/s at the most.\n`);
}
