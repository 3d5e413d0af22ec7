// Memory in training a network from a CSV stream, for two files a factor of ten apart: node bench/streaming.js
// A file is made up as it is read, and each is read once through, in a process of its own.
import { meanLoss, minimizeAsync, startingWeights } from "conex";
import { streamCsv } from "conex/io";
import { seeded, times } from "../examples/data/random.js";
import { inOwnProcess, printTable } from "./support/harness.js";

const SIZES = [300_000, 3_000_000];
const COLUMNS = 20;
const ROWS_IN_CHUNK = 500;

async function train(size) {
  const { uniform } = seeded(1);
  const line = () => {
    const row = times(COLUMNS, () => Math.round(2000 * uniform() - 1000) / 1000);
    return `${row.join()},${Number(row[0] * row[1] > 0)}\n`;
  };
  const controller = new AbortController();
  let [rows, bytes] = [0, 0];
  async function* file() {
    for (; rows < size; rows += ROWS_IN_CHUNK) {
      const chunk = Buffer.from(times(ROWS_IN_CHUNK, line).join(""));
      bytes += chunk.length;
      yield chunk;
    }
    controller.abort();
  }

  const data = streamCsv(file, { features: times(COLUMNS, (j) => j + 1), target: COLUMNS + 1 });
  const objective = meanLoss({ data, loss: "logistic", hidden: [16] });
  const options = { signal: controller.signal, maxEvaluations: 1e9 };
  const { timeMs } = await minimizeAsync({ x0: startingWeights(objective), objective }, options);
  return [rows, bytes / 2 ** 20, (1000 * rows) / timeMs, process.resourceUsage().maxRSS / 1024];
}

if (process.argv[2]) console.log(JSON.stringify(await train(Number(process.argv[2]))));
else {
  printTable(
    ["Rows", "Text, MB", "Rows/s, with making the text", "Peak of the process, MB"],
    SIZES.map((size) => inOwnProcess(import.meta.url, size)),
  );
}
