// Measures each method's error with the paper's own steps, beside the bound that the paper proves.
// `node examples/bounds.js` prints the last point of each curve. Add a file name to plot them all as SVG.
import { writeFileSync } from "node:fs";
import { linear, minimize, squaredL2, sum } from "conex";

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const squaredDistance = (a, b) => (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;
const bounds = { lower: -1, upper: 1 };
const disc = "(x[0]^2 + x[1]^2 - 1) / 2";
const psi = (x) => (squaredDistance(x, [0, 0]) - 1) / 2;
const onDisc = (x0, objective, fn = disc) => ({ x0, bounds, objective, constraints: [{ fn, upper: 0 }] });

// The strongly convex problem: the point of the unit disc nearest to `target`. Its multiplier is 1.
const target = [1.2, 1.6];
const best = [0.6, 0.8];
const nearest = sum(squaredL2(0.5), linear(target.map((value) => -value)));
const optimalityGap = (x) => (squaredDistance(x, target) - squaredDistance(best, target)) / 2;
const [B, kappa, M2, D2, sigma] = [2, 2, 2, 8, 0.5];
const MP2 = squaredDistance(target, [-1, -1]);
const constants = {
  objective: { smoothness: 0, strongConvexity: 1, lipschitz: Math.sqrt(MP2) },
  constraints: { smoothness: 1, strongConvexity: 1, lipschitz: Math.sqrt(M2), gradientNoise: sigma },
};

function sample(x, gradient, random) {
  const error = () => (random() < 0.5 ? -sigma : sigma);
  gradient.set([x[0] + error(), x[1]]);
  return psi(x) + error();
}

/** Mean errors after T steps, where `fn` is the constraint's oracle. */
function innerErrors(method, fn, T) {
  const options = {
    method,
    steps: "theory",
    convex: true,
    constants,
    schedule: { innerIterations: T, dualBound: B },
  };
  const seeds = fn === disc ? [0] : [0, 1, 2, 3, 4];
  const runs = seeds.map((seed) => minimize(onDisc([-1, -1], nearest, fn), { ...options, seed }).inner);
  return {
    objective: mean(runs.map(({ average }) => optimalityGap(average))),
    violation: mean(runs.map(({ average }) => Math.max(psi(average), 0))),
    distance: mean(runs.map(({ last }) => squaredDistance(last, best) / 2)),
  };
}

/** Corollaries 4.2 to 4.4, with α = 1. */
function conexBounds(T, zeta2, valueVariance) {
  const tail = T + 2 * kappa + 3;
  const start = (kappa + 2) * (2 * kappa + 1) * D2;
  const coupling = (kappa + 1) * M2;
  const noise = (4 * (kappa + 2) * zeta2) / tail;
  const dual =
    (128 * coupling * B ** 2 + (21 * valueVariance) / (16 * coupling)) * (valueVariance > 0 ? T ** 1.5 : 1);
  return {
    objective: start / (T * tail) + noise + (7 * valueVariance * Math.sqrt(T)) / (6 * coupling * tail),
    violation: (start + dual) / (T * tail) + noise,
    distance:
      ((kappa + 1) * (8 * coupling * B ** 2 + start / 2)) /
      ((T + kappa + 1) * (T + kappa + (kappa + 1) ** 2)),
  };
}

/** A panel for each of the errors that `results` names. */
function innerPanels(name, method, fn, boundsAt, results) {
  const rows = [10, 30, 100, 300, 1000, 3000, 10_000].map((T) => [
    T,
    innerErrors(method, fn, T),
    boundsAt(T),
  ]);
  return Object.entries(results).map(([error, result]) => ({
    title: `${name}: ${error}, ${result}`,
    axis: "steps",
    points: rows.map(([T, measured, bound]) => [T, measured[error], bound[error]]),
  }));
}

// The nonconvex problem: the least x₀x₁ on the disc, which is -1/2. With a convex constraint, c₁ = 8μ.
const [mu, start] = [10, [0.3, 0.1]];
const f = (x) => x[0] * x[1];
const saddle = onDisc(start, "x[0] * x[1]");
const weakConstants = {
  objective: { weakConvexity: mu, smoothness: 1 },
  constraints: { weakConvexity: 0, smoothness: 1, lipschitz: Math.sqrt(M2) },
};
const kktError = (x, [y]) =>
  Math.max(squaredDistance([x[1], x[0]], [-y * x[0], -y * x[1]]), Math.abs(y * psi(x)));

/** `summarise` turns the first K outer steps into an error and its bound. */
function outerPanel(title, options, describe, summarise) {
  const steps = [{ x: start }];
  const onIteration = (iterate) => steps.push({ ...iterate, ...describe(steps.at(-1).x, iterate) });
  minimize(saddle, { ...options, steps: "theory", constants: weakConstants, onIteration });
  const points = [1, 3, 10, 30, 60, 100].map((K) => [K, ...summarise(steps.slice(1, K + 1), K)]);
  return { title, axis: "outer iterations", points };
}

/** An inexact step against the exact solution of its subproblem. */
function againstExact(centre, { x }) {
  const F = (u) => f(u) + mu * squaredDistance(u, centre);
  const exact = minimize(onDisc(centre, F), { tolerance: 1e-8 });
  const inexactness = Math.max(F(x) - exact.objective, 0) + B * Math.max(psi(x), 0);
  return { error: kktError(exact.x, exact.multipliers), inexactness };
}

const zeta2 = (sigma * B) ** 2;
const panels = [
  ...innerPanels("ConEx", "conex", disc, (T) => conexBounds(T, 0, 0), {
    objective: "(4.8)",
    violation: "(4.9)",
    distance: "(4.11)",
  }),
  ...innerPanels("Sampled gradients", "conex", { sample, value: psi }, (T) => conexBounds(T, zeta2, 0), {
    objective: "(4.15)",
    violation: "(4.16)",
  }),
  ...innerPanels("All sampled", "conex", { sample }, (T) => conexBounds(T, zeta2, sigma ** 2), {
    objective: "(4.22)",
    violation: "(4.23)",
  }),
  ...innerPanels("CSA", "csa", disc, (N) => ({ objective: (8 * MP2) / (N + 2), violation: (8 * MP2) / N }), {
    objective: "Prop. 3.16",
    violation: "Prop. 3.16",
  }),
  outerPanel(
    "Exact: KKT error, Theorem 3.10",
    { method: "exact" },
    (centre, { x, multipliers }) => ({ fall: f(centre) - f(x), error: kktError(x, multipliers) }),
    (steps, K) => [steps.reduce((a, b) => (b.fall < a.fall ? b : a)).error, (8 * mu * (f(start) + 0.5)) / K],
  ),
  outerPanel(
    "Inexact: KKT error, Theorem 3.13",
    { method: "conex", schedule: { outerIterations: 100, innerIterations: 2000, dualBound: B + 1 } },
    againstExact,
    // Δ_f is measured on the box, where f falls to -1.
    (steps, K) => [
      mean(steps.map((step) => step.error)),
      8 * mu * ((f(start) + 1) / K + mean(steps.map((step) => step.inexactness))),
    ],
  ),
];

for (const { title, axis, points } of panels) {
  const [count, measured, bound] = points.at(-1);
  console.log(
    `${title.padEnd(38)} ${measured.toExponential(1).padStart(8)} ≤ ${bound.toExponential(1)} after ${count} ${axis}`,
  );
  if (points.some(([, error, most]) => !(error <= most)))
    throw new Error(`${title}: the bound does not hold.`);
}
if (process.argv[2]) writeFileSync(process.argv[2], plot(panels));

/** Log-log panels, three to a row, with the key in the last place. */
function plot(panels) {
  const [width, height] = [300, 215];
  const text = (x, y, words, more = "") => `<text x="${x}" y="${y}" ${more}>${words}</text>`;
  const line = (points, colour, more = "") =>
    `<polyline points="${points.join(" ")}" fill="none" stroke="${colour}" ${more}/>`;
  const boundLine = (points) => line(points, "#c2410c", 'stroke-width="2" stroke-dasharray="6 3"');
  const dot = ([x, y], isNegative) =>
    `<circle cx="${x}" cy="${y}" r="3.5" stroke="#1d4ed8" fill="${isNegative ? "white" : "#1d4ed8"}"/>`;
  const power = (k) => `1e${k}`;

  /** Maps whole decades that cover the values onto [from, to]. */
  function logScale(values, from, to) {
    const [low, high] = [
      Math.floor(Math.log10(Math.min(...values))),
      Math.ceil(Math.log10(Math.max(...values))),
    ];
    const place = (value) => Math.round(from + ((to - from) * (Math.log10(value) - low)) / (high - low));
    const decades = Array.from({ length: high - low + 1 }, (_, k) => low + k);
    return [place, decades.filter((k) => k % Math.ceil((high - low) / 5) === 0)];
  }

  const cells = panels.map(({ title, axis, points }) => {
    const shown = points.filter(([, measured]) => measured !== 0);
    const [X, xTicks] = logScale(
      points.map(([count]) => count),
      50,
      width - 20,
    );
    const [Y, yTicks] = logScale(
      [...shown.map((point) => Math.abs(point[1])), ...points.map((point) => point[2])],
      height - 45,
      35,
    );
    const at = ([count, measured]) => [X(count), Y(Math.abs(measured))];
    return [
      text(12, 20, title, 'font-weight="bold" font-size="12"'),
      ...yTicks.map(
        (k) =>
          line(
            [
              [50, Y(10 ** k)],
              [width - 20, Y(10 ** k)],
            ],
            "#ddd",
          ) + text(44, Y(10 ** k) + 4, power(k), 'text-anchor="end"'),
      ),
      ...xTicks.map((k) => text(X(10 ** k), height - 28, 10 ** k, 'text-anchor="middle"')),
      text(width / 2 + 15, height - 13, axis, 'text-anchor="middle"'),
      boundLine(points.map(([count, , bound]) => [X(count), Y(bound)])),
      line(shown.map(at), "#1d4ed8"),
      ...shown.map((point) => dot(at(point), point[1] < 0)),
    ];
  });
  cells.push([
    boundLine([
      [30, 70],
      [60, 70],
    ]) + text(70, 74, "The paper's bound"),
    dot([45, 95]) + text(70, 99, "Measured error"),
    dot([45, 120], true) + text(70, 124, "Size of a negative error: the point is"),
    text(70, 139, "infeasible and below the optimum"),
  ]);
  const size = `width="${3 * width}" height="${height * Math.ceil(cells.length / 3)}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="11" fill="#222">`,
    `<rect ${size} fill="white"/>`,
    ...cells.map(
      (parts, k) =>
        `<g transform="translate(${(k % 3) * width} ${Math.floor(k / 3) * height})">${parts.join("")}</g>`,
    ),
    "</svg>\n",
  ].join("\n");
}
