// How a series looks. It is thinned to what its pixels can show, so a file's size is bounded.
import { type Colour, path, pixels } from "./svg.js";

export type Point = [x: number, y: number];

export interface Series {
  label?: string;
  /** A line breaks at a point that is not finite. Crosses lie on the x axis, whatever their y. */
  points: Point[];
  style: "line" | "marked line" | "dots" | "crosses" | "guide";
  colour: Colour;
}

/** Beyond this many, dots are small, and a line's are left out. */
const FEW_DOTS = 300;
const FEW_MARKERS = 60;
/** Dots that fall in one square of this many pixels are drawn once. */
const CELL = 2.5;

const isDrawn = ([x, y]: Point): boolean => Number.isFinite(x + y);
const at = ([x, y]: Point): string => `${pixels(x)} ${pixels(y)}`;

/** Keeps the first of the points in each cell, so that no outlier is lost. */
function thinDots(points: Point[]): Point[] {
  const seen = new Set<string>();
  return points.filter(isDrawn).filter(([x, y]) => {
    const cell = `${Math.round(x / CELL)} ${Math.round(y / CELL)}`;
    return !seen.has(cell) && seen.add(cell);
  });
}

/** Keeps the first, least, greatest and last point in each column of pixels, so that no spike is lost. */
function thinLine(points: Point[]): Point[] {
  const kept: Point[] = [];
  for (let start = 0, end: number; start < points.length; start = end) {
    let [low, high] = [start, start];
    const column = Math.floor(points[start][0]);
    for (end = start + 1; end < points.length && Math.floor(points[end][0]) === column; end++) {
      if (points[end][1] < points[low][1] || !isDrawn(points[low])) low = end;
      if (points[end][1] > points[high][1] || !isDrawn(points[high])) high = end;
    }
    for (const k of [...new Set([start, low, high, end - 1])].sort((a, b) => a - b)) kept.push(points[k]);
  }
  return kept;
}

/** The points are in pixels. */
export function drawSeries({ points, style, colour }: Series): string {
  const stamp = (shape: string): string =>
    thinDots(points)
      .map((point) => `M${at(point)}${shape}`)
      .join("");
  if (style === "crosses") return path(stamp("m-4 -4l8 8m0 -8l-8 8"), colour, 2);
  if (style === "dots") return path(stamp("h0"), colour, points.length > FEW_DOTS ? 3 : 6, { opacity: 0.7 });
  const kept = thinLine(points);
  const d = kept
    .map((point, k) => {
      if (!isDrawn(point)) return "";
      return k > 0 && isDrawn(kept[k - 1]) ? `L${at(point)}` : `M${at(point)}h0`;
    })
    .join("");
  if (style === "guide") return path(d, colour, 1, { "stroke-dasharray": "5 4" });
  const isMarked = style === "marked line" && points.length <= FEW_MARKERS;
  return path(d, colour, 2) + (isMarked ? path(stamp("h0"), colour, 6) : "");
}
