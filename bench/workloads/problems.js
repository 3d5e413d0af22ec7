// Eight workloads on prepared data, through the public API alone. Each reads its data and returns a function that
// builds the problem, so that building is timed and reading is not.
import { cvar, l1, linear, mcp, meanLoss, quadratic, scale, squaredL2, sum } from "conex";
import { box, columnMeans, dense, libsvm, standardised, table, uniform } from "./data.js";
import { RAW } from "./raw.js";

/** Miss as little spam as possible, while flagging at most 5% of good mail. */
function npSpam() {
  const { rows, labels } = table("spambase.csv");
  const all = standardised(rows);
  const [ham, spam] = ["0", "1"].map((label) => dense(all.filter((_, i) => labels[i] === label)));
  return () => ({
    x0: new Float64Array(spam.columns),
    bounds: box(10),
    objective: sum(meanLoss({ data: spam, loss: "sigmoid", targets: 1 }), squaredL2(0.5e-3)),
    constraints: [{ fn: meanLoss({ data: ham, loss: "sigmoid", targets: -1 }), upper: 0.05 }],
  });
}

/** Least cross-entropy on the letter A, with the soft error of each other letter at most 0.45. */
function npLetters() {
  const { rows, labels } = table("letter.csv");
  const all = standardised(rows);
  const groups = [...new Set(labels)]
    .sort()
    .map((letter) => dense(all.filter((_, i) => labels[i] === letter)));
  const onLetter = (k, loss) => meanLoss({ data: groups[k], classes: 26, targets: k, loss });
  return () => ({
    x0: new Float64Array(26 * groups[0].columns),
    bounds: box(10),
    objective: sum(onLetter(0, "softmax"), squaredL2(0.5e-3)),
    constraints: groups.slice(1).map((_, k) => ({ fn: onLetter(k + 1, "1 - exp(z)"), upper: 0.45 })),
  });
}

/** Logistic regression whose mean score differs between the sexes by at most 0.02. */
function fairAdult() {
  const { data, labels } = libsvm("adult.svm.gz");
  const isFemale = labels.map((_, i) => Number(data.indices[data.rowStarts[i]] === 0));
  const share = isFemale.reduce((a, b) => a + b) / data.rows;
  const side = isFemale.map((female) => (female ? -1 / share : 1 / (1 - share)));
  return ({ batchSize } = {}) => {
    const gap = meanLoss({ data, loss: "side * sigmoid(z)", perRow: { side }, batchSize });
    return {
      x0: new Float64Array(data.columns),
      bounds: box(100),
      objective: sum(meanLoss({ data, loss: "logistic", targets: labels, batchSize }), squaredL2(0.5e-5)),
      constraints: [
        { fn: gap, upper: 0.02 },
        { fn: scale(-1, gap), upper: 0.02 },
      ],
    };
  };
}

/** Logistic regression under a sparsity budget. */
function sparseSms() {
  const { data, labels } = libsvm("sms.svm");
  return () => ({
    x0: new Float64Array(data.columns),
    bounds: box(100),
    objective: sum(meanLoss({ data, loss: "logistic", targets: labels }), squaredL2(0.5e-4)),
    constraints: [{ fn: scale(1 / 150, mcp({ lambda: 1, gamma: 5 })), upper: 1 }],
  });
}

/** Least CVaR(0.9) of a Cauchy loss on log price, with the mean loss at most 0.15. */
function cvarDiamonds() {
  const { rows, labels } = table("diamonds.csv.gz");
  const data = dense(standardised(rows));
  const targets = Float64Array.from(standardised(labels.map((price) => [Math.log(price)])), ([y]) => y);
  const loss = { data, targets, loss: "cauchy", width: 1 / 3 };
  return () => ({
    x0: new Float64Array(data.columns + 1),
    bounds: box(10),
    objective: cvar({ ...loss, level: 0.9, threshold: data.columns, smoothing: 0.05 }),
    constraints: [{ fn: meanLoss(loss), upper: 0.15 }],
  });
}

/** Logistic loss on 200 labelled rows; the other rows must keep clear of the boundary. */
function semiDna() {
  const { rows, labels } = table("dna.csv.gz");
  const all = standardised(rows);
  const signed = all.slice(0, 200).map((row, i) => row.map((value) => (labels[i] === "n" ? value : -value)));
  const [known, unknown, x0] = [dense(signed), dense(all.slice(200)), columnMeans(signed)];
  return () => ({
    x0,
    bounds: box(10),
    objective: sum(meanLoss({ data: known, loss: "logistic" }), squaredL2(0.05)),
    constraints: [
      { fn: meanLoss({ data: unknown, loss: "exp(-3 * z^2)" }), upper: 0.1 },
      { fn: meanLoss({ data: unknown, loss: "tanh(z)" }), upper: 0.1 },
      { fn: scale(-1, meanLoss({ data: unknown, loss: "tanh(z)" })), upper: 0.1 },
    ],
  });
}

/** Least variance over the simplex, with floors on the mean return and the third central moment. */
function portfolio() {
  const returns = table("returns-sp500-weekly.csv.gz").rows.map((row) => row.map((value) => 100 * value));
  const mean = columnMeans(returns);
  const data = dense(returns.map((row) => row.map((value, j) => value - mean[j])));
  return () => ({
    x0: mean.map(() => 1 / mean.length),
    sets: [{ kind: "simplex" }],
    objective: meanLoss({ data, loss: "squared" }),
    constraints: [
      { fn: linear(mean), lower: 0.4 },
      { fn: meanLoss({ data, loss: "z^3" }), lower: 1 },
    ],
  });
}

/** Dense indefinite quadratics on a box, with an l1 term. */
function qcqp(n = 1000, m = 10) {
  const forms = Array.from({ length: m + 1 }, (_, i) => {
    const u = uniform(i + 1, n * n);
    const values = u.map((entry, p) => (entry + u[(p % n) * n + Math.floor(p / n)]) / Math.sqrt(3 * n));
    for (let j = 0; j < n && i > 0; j++) values[j * n + j] += 0.5;
    return { Q: { rows: n, columns: n, values }, b: uniform(101 + i, n).map((entry) => entry / 2) };
  });
  return () => {
    const [objective, ...constraints] = forms.map(({ Q, b }) => sum(quadratic(Q), linear(b)));
    return {
      x0: new Float64Array(n),
      bounds: box(1),
      objective: sum(objective, l1(0.05)),
      constraints: constraints.map((fn) => ({ fn: sum(fn, -n / 50), upper: 0 })),
    };
  };
}

export const PREPARED = {
  "np-spam": npSpam,
  "np-letters": npLetters,
  "fair-adult": fairAdult,
  "sparse-sms": sparseSms,
  "cvar-diamonds": cvarDiamonds,
  "semi-dna": semiDna,
  portfolio,
  qcqp,
};

export const WORKLOADS = { ...PREPARED, ...RAW };
