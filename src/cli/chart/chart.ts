// Lays out a chart: a title, and panels one above another that share an x axis.
import { drawSeries, type Point, type Series } from "./marks.js";
import { type Axis, makeScale, type Scale } from "./scale.js";
import { document, FONT_SIZE, path, pixels, shorten, text, widthOf } from "./svg.js";

export interface Panel {
  y: Axis;
  series: Series[];
}

export interface Chart {
  title: string;
  subtitle: string;
  x: Axis;
  panels: Panel[];
}

// In pixels.
const WIDTH = 720;
const MARGIN = 20;
const LINE = 20;
const GAP = 8;
const SWATCH = 22;
const TITLE_SIZE = 16;
const LONGEST_KEY = 220;
const HEIGHTS = [320, 190, 140, 100]; // Of each of 1, 2, 3 or more panels.
const TICK_SPACING = { x: 80, y: 45 };

const ROOM = WIDTH - 2 * MARGIN;

export function drawChart({ title, subtitle, x, panels }: Chart): string {
  const height = HEIGHTS[Math.min(panels.length, HEIGHTS.length) - 1];
  const ys = panels.map(({ y, series }) => {
    const values = series.flatMap(({ points, style }) =>
      style === "crosses" ? [] : points.map(([, y]) => y),
    );
    return makeScale(y, values, Math.round(height / TICK_SPACING.y));
  });
  const xs = panels.flatMap(({ series }) => series.flatMap(({ points }) => points.map(([x]) => x)));
  const across = makeScale(x, xs, Math.round(ROOM / TICK_SPACING.x));
  const widest = ({ ticks }: Scale): number => Math.max(...ticks.map(({ label }) => widthOf(label)));
  const left = MARGIN + Math.max(...ys.map((y) => widest(y) + GAP), widest(across) / 2);
  const right = WIDTH - MARGIN - widest(across) / 2;
  const toX = (value: number): number => pixels(left + across.share(value) * (right - left));
  const labelEvery = Math.ceil((across.ticks.length * (widest(across) + GAP)) / (right - left));

  let top = MARGIN + TITLE_SIZE;
  // Bold letters are wider by about the factor that the larger size allows for.
  let body = text(shorten(title, ROOM, TITLE_SIZE + 2), MARGIN, top, "ink", {
    "font-size": TITLE_SIZE,
    "font-weight": 600,
  });
  body += text(shorten(subtitle, ROOM), MARGIN, (top += LINE), "muted");
  panels.forEach((panel, k) => {
    const heading = drawHeading(panel, top + LINE + GAP);
    const [ceiling, floor] = [heading.bottom + 2 * GAP, heading.bottom + 2 * GAP + height];
    const toY = (value: number): number => pixels(floor - ys[k].share(value) * height);
    body += heading.svg;
    body += path(
      ys[k].ticks.map(({ value }) => `M${pixels(left)} ${toY(value)}H${pixels(right)}`).join(""),
      "grid",
      1,
    );
    body += path(across.ticks.map(({ value }) => `M${toX(value)} ${ceiling}V${floor}`).join(""), "grid", 1);
    body += path(`M${pixels(left)} ${ceiling}V${floor}H${pixels(right)}`, "muted", 1);
    for (const { value, label } of ys[k].ticks)
      body += text(label, left - GAP, toY(value) + FONT_SIZE / 3, "muted", { "text-anchor": "end" });
    for (const { value, label } of across.ticks.filter((_, i) => i % labelEvery === 0))
      body += text(label, toX(value), floor + LINE, "muted", { "text-anchor": "middle" });
    for (const series of panel.series) {
      const place = ([x, y]: Point): Point => [toX(x), series.style === "crosses" ? floor : toY(y)];
      body += drawSeries({ ...series, points: series.points.map(place) });
    }
    top = floor + LINE;
  });
  top += LINE + GAP / 2;
  body += text(shorten(x.label, right - left), (left + right) / 2, top, "ink", { "text-anchor": "middle" });
  return document(title, WIDTH, top + MARGIN, body);
}

/** The y axis's label, and then a key to the series, on as many lines as it takes. */
function drawHeading({ y, series }: Panel, top: number): { svg: string; bottom: number } {
  const label = shorten(y.label, ROOM);
  let svg = text(label, MARGIN, top, "ink");
  let [left, bottom] = [MARGIN + widthOf(label) + 3 * GAP, top];
  for (const each of series) {
    if (each.label === undefined || each.points.length === 0) continue;
    const name = shorten(each.label, LONGEST_KEY);
    const width = SWATCH + GAP + widthOf(name);
    if (left + width > WIDTH - MARGIN) [left, bottom] = [MARGIN, bottom + LINE];
    const isLine = each.style !== "dots" && each.style !== "crosses";
    const points = (isLine ? [0, SWATCH] : [SWATCH - GAP / 2]).map((x): Point => [
      left + x,
      bottom - FONT_SIZE / 3,
    ]);
    svg += drawSeries({ ...each, points, style: each.style === "marked line" ? "line" : each.style });
    svg += text(name, left + SWATCH + GAP, bottom, "muted");
    left += width + GAP;
  }
  return { svg, bottom };
}
