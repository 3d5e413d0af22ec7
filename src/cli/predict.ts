// conex predict RESULT FILE [options]
import { InputError } from "../index.js";
import { escapeControls, fail, showAll, unexpected } from "../io/errors.js";
import type { Metrics, Prediction, PredictOptions } from "../io/index.js";
import { parseDecimal } from "../io/text/lines.js";
import { formatCsvRow } from "../io/text/write-csv.js";
import { prepareOutput, readFile } from "./files.js";
import { type Flags, splitArguments } from "./flags.js";
import { Exit } from "./help.js";
import { formatNumber, formatTable, note, print } from "./terminal.js";

export const PREDICT_HELP = `Usage:
  conex predict RESULT FILE [options]

Scores the rows of a CSV or LIBSVM file with a result that "conex solve -o" saved, and writes CSV.
If the file has the target, it also reports the errors.

Options:
  -o, --output FILE       save the scores, in place of printing them
  --json                  print the errors as JSON, and not the scores
  --predictor N           which of the result's predictors to use (1)
  --missing drop|X        drop the rows that lack a value, or fill it with X (as in training)
  --encoding NAME         such as shift_jis
  --delimiter C           the character between cells
  --decimal .|,           the decimal mark
  --header yes|no         whether the first row holds names
  --skip-lines N          pass over the first N lines
  -q, --quiet             show no notes`;

const asText = (text: string): string => text;
const asNumber = (text: string): number | string =>
  Number.isNaN(parseDecimal(text)) ? text : parseDecimal(text);

/** The library's options by their flags. It checks the values itself. */
const OPTIONS: Record<string, [key: keyof PredictOptions, parse: (text: string) => unknown]> = {
  predictor: ["predictor", asNumber],
  missing: ["missing", asNumber],
  encoding: ["encoding", asText],
  delimiter: ["delimiter", (text) => (text === "\\t" ? "\t" : text)],
  decimal: ["decimal", asText],
  header: [
    "header",
    (text) => text === "yes" || (text !== "no" && unexpected("--header", "yes or no", text)),
  ],
  "skip-lines": ["skipLines", asNumber],
};

const FLAGS: Flags = {
  json: { type: "boolean" },
  quiet: { type: "boolean", short: "q" },
  output: { type: "string", short: "o" },
  ...Object.fromEntries(Object.keys(OPTIONS).map((flag) => [flag, { type: "string" }])),
};

function parseCommand(args: string[]): { paths: string[]; flags: Map<string, string> } {
  const { paths, given } = splitArguments(args, FLAGS, "conex predict");
  const flags = new Map(Array.from(given, ({ name, value }) => [name, value]));
  if (paths.length !== 2)
    fail("predict", `expected a saved result and a data file, but got ${showAll(paths) || "neither"}.`);
  return { paths, flags };
}

export async function runPredict(args: string[]): Promise<Exit> {
  const { paths, flags } = parseCommand(args);
  const options = Object.fromEntries(
    Object.entries(OPTIONS).flatMap(([flag, [key, parse]]) =>
      flags.has(flag) ? [[key, parse(flags.get(flag) as string)]] : [],
    ),
  );
  const [saved, source] = paths.map(readFile);
  const output = flags.get("output");
  const save = output ? prepareOutput(output, paths, true) : undefined;
  const { predict } = await import("../io/index.js");
  const prediction = inOwnWords(paths, () => predict(saved, source, options));

  const { metrics, notes, rowNumbers } = prediction;
  if (!flags.has("quiet")) notes.forEach((text) => note(text));
  save?.(formatScores(prediction));
  if (flags.has("json"))
    print(`${escapeControls(JSON.stringify({ rows: rowNumbers.length, metrics, notes }, null, 2))}\n`);
  else if (save) print(formatReport(prediction));
  else {
    print(formatScores(prediction));
    if (metrics && !flags.has("quiet")) process.stderr.write(formatReport(prediction));
  }
  return Exit.Success;
}

/** Makes a refusal name the file or the flag at fault. */
function inOwnWords<T>([result, file]: string[], act: () => T): T {
  try {
    return act();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { field, message } = error;
    const reason = message.slice(field.length + 2);
    const flag = Object.keys(OPTIONS).find((flag) => field === `options.${OPTIONS[flag][0]}`);
    if (flag) fail(`--${flag}`, reason);
    if (field === "saved") fail(result, reason);
    fail(file, field === "like" ? reason : message);
  }
}

function formatScores({ rowNumbers, scores, classes = [], labels, probabilities }: Prediction): string {
  const count = scores.length / rowNumbers.length;
  const headings = (name: string): string[] =>
    count > 1 ? classes.map((label) => `${name}:${label}`) : [name];
  const header = [
    "row",
    labels ? "class" : [],
    probabilities ? headings("probability") : [],
    headings("score"),
  ];
  const lines = Array.from(rowNumbers, (row, i) => {
    const part = (values?: Float64Array): Iterable<number> =>
      values?.subarray(i * count, (i + 1) * count) ?? [];
    return formatCsvRow([row, ...(labels ? [labels[i]] : []), ...part(probabilities), ...part(scores)]);
  });
  return formatCsvRow(header.flat()) + lines.join("");
}

const HEADINGS: [key: Exclude<keyof Metrics, "byClass">, heading: string][] = [
  ["rmse", "RMSE"],
  ["mae", "MAE"],
  ["r2", "R²"],
  ["errorRate", "error rate"],
  ["logLoss", "log loss"],
  ["auc", "AUC"],
];

function formatReport({ rowNumbers, metrics }: Prediction): string {
  const lines = [["rows scored", String(rowNumbers.length)]];
  if (!metrics) return formatTable(lines, [0]);
  if (metrics.rows < rowNumbers.length) lines.push(["with a target", String(metrics.rows)]);
  for (const [key, heading] of HEADINGS)
    if (metrics[key] !== undefined) lines.push([heading, formatNumber(metrics[key], 6)]);
  const classes = metrics.byClass?.map(({ label, rows, errorRate }) => [
    String(label),
    String(rows),
    errorRate.toFixed(4),
  ]);
  const byClass = classes ? `\n${formatTable([["true class", "rows", "error rate"], ...classes], [0])}` : "";
  return formatTable(lines, [0, 1]) + byClass;
}
