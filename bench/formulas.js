// Formulas beside hand-written JavaScript: node bench/formulas.js
// The loops run in a process with no module in it, since growing a memory slows all typed arrays.
import { fileURLToPath } from "node:url";
import { Bench } from "tinybench";
import { importBundled, inOwnProcess, printTable } from "./support/harness.js";

const ORDERS = ["Values", "With the Jacobian", "With the Hessian too"];
const side = process.argv[1] === fileURLToPath(import.meta.url) ? process.argv[2] : undefined;
const { formulaCases } = await importBundled(new URL("formula-cases.js", import.meta.url));
const cases = formulaCases();

/** The median time for one row at each order, in nanoseconds, and the sum of the values' squares. */
function measure({ prepare, rows }) {
  const { run, values } = prepare(side);
  const bench = new Bench({ time: 250, iterations: 8, warmupTime: 100, warmupIterations: 4 });
  ORDERS.forEach((name, order) => bench.add(name, () => run(order)));
  return {
    times: bench.runSync().map(({ result }) => (1e6 * result.latency.p50) / rows),
    checksum: values().reduce((total, value) => total + value * value, 0),
  };
}

if (side) console.log(JSON.stringify(cases.map(measure)));
else {
  const [wasm, js] = ["wasm", "js"].map((which) => inOwnProcess(import.meta.url, which));
  printTable(
    ["Formulas", "Work", "conex, ns a row", "By hand, ns a row", "Ratio"],
    cases.flatMap(({ name }, k) => {
      if (!(Math.abs(wasm[k].checksum / js[k].checksum - 1) < 1e-12))
        throw new Error(`${name}: the values differ.`);
      const [ours, theirs] = [wasm[k].times, js[k].times];
      return ORDERS.map((work, order) => [
        name,
        work,
        ours[order],
        theirs[order],
        theirs[order] / ours[order],
      ]);
    }),
  );
}
