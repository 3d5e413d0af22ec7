// A fit over its data: a curve, fitted against observed values, or the scores of each class.
import { extent, group, nice, range, tickStep } from "d3-array";
import { drawChart, type Panel } from "./chart.js";
import type { Point, Series } from "./marks.js";
import { SERIES_COLOURS } from "./svg.js";

/** `target` and `input` name columns of the data. */
export type Fit = { rows: number; target: string } & (
  | { kind: "curve"; input: string; data: Point[]; curve: Point[] }
  | { kind: "pairs"; fitted: "fitted" | "score"; data: Point[] }
  | { kind: "classes"; score: string; labels: string[]; scores: number[] }
);

const BINS = { least: 20, most: 40 };
const MAX_CLASSES = 10;

export function drawFit(name: string, status: string, fit: Fit): string {
  const drawn = "data" in fit ? fit.data.length : fit.rows;
  const counts = [...new Set([drawn, fit.rows])].map((count) => count.toLocaleString("en"));
  const heading = { title: `Fit of ${name}`, subtitle: `${counts.join(" of ")} rows, ${status}` };
  if (fit.kind === "classes")
    return drawChart({
      ...heading,
      x: { label: fit.score },
      panels: histograms(fit.target, fit.labels, fit.scores),
    });
  const dots: Series = { points: fit.data, style: "dots", colour: "blue" };
  if (fit.kind === "curve") {
    const series: Series[] = [
      { ...dots, label: "data" },
      { label: "fit", points: fit.curve, style: "line", colour: "orange" },
    ];
    return drawChart({ ...heading, x: { label: fit.input }, panels: [{ y: { label: fit.target }, series }] });
  }
  const ends = extent(fit.data, ([observed]) => observed) as number[];
  const points = fit.fitted === "fitted" ? ends.map((end): Point => [end, end]) : [];
  const series: Series[] = [dots, { label: "fitted = observed", points, style: "guide", colour: "ink" }];
  return drawChart({
    ...heading,
    x: { label: `observed ${fit.target}` },
    panels: [{ y: { label: fit.fitted }, series }],
  });
}

/** An outline for each class, on shared bins. Two classes share a panel, and more have one each. */
function histograms(target: string, labels: string[], scores: number[]): Panel[] {
  const rows = range(scores.length).filter((row) => Number.isFinite(scores[row]));
  const classes = [...group(rows, (row) => labels[row])].sort(([a], [b]) =>
    a.localeCompare(b, "en", { numeric: true }),
  );
  if (classes.length > MAX_CLASSES) {
    const rest = classes.splice(MAX_CLASSES - 1);
    classes.push([`${rest.length} others`, rest.flatMap(([, own]) => own)]);
  }
  const count = Math.min(Math.max(Math.sqrt(rows.length), BINS.least), BINS.most);
  const [least = 0, most = 0] = extent(rows, (row) => scores[row]);
  const [low, high] = least < most ? nice(least, most, count) : [least - 1, most + 1];
  const step = tickStep(low, high, count);
  const bins = Math.max(Math.round((high - low) / step), 1);
  const outlines = classes.map(([label, own], k): Series => {
    const shares = new Array<number>(bins).fill(0);
    for (const row of own)
      shares[Math.min(Math.floor((scores[row] - low) / step), bins - 1)] += 100 / own.length;
    const points = range(bins + 1).flatMap((edge) =>
      [edge - 1, edge].map((bin): Point => [Math.min(low + edge * step, high), shares[bin] ?? 0]),
    );
    const colour = SERIES_COLOURS[k % SERIES_COLOURS.length];
    return { label: `${label} (${own.length.toLocaleString("en")})`, points, style: "line", colour };
  });
  // The line at 0 parts the classes, and gives every panel the same y axis.
  const peak = Math.max(0, ...outlines.flatMap(({ points }) => points.map(([, share]) => share)));
  const zero: Series = { points: [0, peak].map((y) => [0, y]), style: "guide", colour: "ink" };
  const groups = outlines.length > 2 ? outlines.map((outline) => [outline]) : [outlines];
  return groups.map((series) => ({ y: { label: `% of the rows, by ${target}` }, series: [...series, zero] }));
}
