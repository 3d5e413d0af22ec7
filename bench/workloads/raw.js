// Seven workloads on columns as the files have them: uncentred, correlated or heavy-tailed.
import { cvar, linear, meanLoss, scale, squaredL2, sum } from "conex";
import { box, cells, columnMeans, dense, standardised, table } from "./data.js";

const withOnes = (rows) => dense(rows.map((row) => [...row, 1]));

/** Least logistic loss on the wanted rows, while flagging at most `limit` of the others. */
function neymanPearson(file, label, limit) {
  const { rows, labels } = table(file);
  const [wanted, others] = [true, false].map((is) =>
    withOnes(rows.filter((_, i) => (labels[i] === label) === is)),
  );
  return () => ({
    x0: new Float64Array(wanted.columns),
    bounds: box(100),
    objective: sum(meanLoss({ data: wanted, loss: "logistic" }), squaredL2(0.5e-3)),
    constraints: [{ fn: meanLoss({ data: others, loss: "sigmoid", targets: -1 }), upper: limit }],
  });
}

/** Logistic regression on 10,000 census rows, whose mean score differs between the sexes by at most 0.02. */
function fairCensus() {
  const rows = cells("adult.csv.gz").slice(0, 10000);
  const categories = [1, 3, 5, 6, 7, 8, 13].flatMap((j) =>
    [...new Set(rows.map((row) => row[j]))].sort().map((name) => [j, name]),
  );
  const data = withOnes(
    rows.map((row) => [
      ...[0, 4, 10, 11, 12].map((j) => Number(row[j])),
      ...categories.map(([j, name]) => Number(row[j] === name)),
    ]),
  );
  const targets = Float64Array.from(rows, (row) => Number(row[14]));
  const share = rows.filter((row) => row[9] === "Female").length / rows.length;
  const side = Float64Array.from(rows, (row) => (row[9] === "Female" ? -1 / share : 1 / (1 - share)));
  return () => {
    const gap = meanLoss({ data, loss: "side * sigmoid(z)", perRow: { side } });
    return {
      x0: new Float64Array(data.columns),
      bounds: box(100),
      objective: sum(meanLoss({ data, loss: "logistic", targets }), squaredL2(0.5e-4)),
      constraints: [
        { fn: gap, upper: 0.02 },
        { fn: scale(-1, gap), upper: 0.02 },
      ],
    };
  };
}

/** Huber regression of log price on 50,000 rows. A soft tenth of them at most may be valued 0.1 too high. */
function rawDiamonds() {
  const { rows, labels } = table("diamonds.csv.gz");
  const data = withOnes(rows.slice(0, 50000));
  const targets = Float64Array.from(labels.slice(0, 50000), Math.log);
  return () => ({
    x0: new Float64Array(data.columns),
    bounds: box(100),
    objective: meanLoss({ data, targets, loss: "huber" }),
    constraints: [{ fn: meanLoss({ data, targets, loss: "sigmoid(10 * (z - y) - 1)" }), upper: 0.1 }],
  });
}

/** The CVaR problem on 6,000 letters: a letter's width from its 15 other measures and their squares. */
function cvarLetters() {
  const rows = table("letter.csv").rows.slice(0, 6000);
  const others = rows.map((row) => row.filter((_, j) => j !== 2));
  const data = withOnes(others.map((row) => [...row, ...row.map((value) => value ** 2)]));
  const targets = Float64Array.from(standardised(rows.map((row) => [row[2]])), ([y]) => y);
  const loss = { data, targets, loss: "cauchy", width: 1 / 3 };
  return () => ({
    x0: new Float64Array(data.columns + 1),
    bounds: box(10),
    objective: cvar({ ...loss, level: 0.9, threshold: data.columns, smoothing: 0.05 }),
    constraints: [{ fn: meanLoss(loss), upper: 0.57 }],
  });
}

/** Follow an index with 200 of its shares, beating it by 0.2% a week, with a limit on the soft shortfall. */
function tracking() {
  const { rows, labels } = table("returns-sp500-weekly.csv.gz");
  const returns = rows.map((row) => row.slice(0, 200).map((value) => 100 * value));
  const [data, mean] = [dense(returns), columnMeans(returns)];
  const targets = Float64Array.from(labels, (value) => 100 * value);
  const indexMean = targets.reduce((a, b) => a + b) / targets.length;
  return () => ({
    x0: new Float64Array(data.columns),
    bounds: box(1),
    objective: sum(meanLoss({ data, targets, loss: "cauchy" }), squaredL2(0.5)),
    constraints: [
      { fn: linear(mean), lower: indexMean + 0.2 },
      { fn: meanLoss({ data, targets, loss: "sigmoid(5 * (y - z))" }), upper: 0.25 },
    ],
  });
}

/** Softmax regression on the letters A to F, with a soft error of at most 0.05 on E. */
function rawLetters() {
  const { rows, labels } = table("letter.csv");
  const data = withOnes(rows.filter((_, i) => labels[i] <= "F"));
  const targets = Float64Array.from(
    labels.filter((label) => label <= "F"),
    (label) => "ABCDEF".indexOf(label),
  );
  const isE = targets.map((k) => Number(k === 4));
  const loss = { data, targets, classes: 6 };
  return () => ({
    x0: new Float64Array(6 * data.columns),
    bounds: box(100),
    objective: sum(meanLoss({ ...loss, loss: "softmax" }), squaredL2(0.5e-3)),
    constraints: [{ fn: meanLoss({ ...loss, loss: "1 - exp(z)", weights: isE }), upper: 0.05 }],
  });
}

export const RAW = {
  "raw-spam": () => neymanPearson("spambase.csv", "1", 0.05),
  "raw-census": fairCensus,
  "raw-diamonds": rawDiamonds,
  "raw-cvar": cvarLetters,
  "raw-returns": tracking,
  "raw-letters": rawLetters,
  "raw-dna": () => neymanPearson("dna.csv.gz", "ei", 0.02),
};
