import type { Result } from "../../index.js";
import type { HeldOut } from "../holdout.js";
import { isUsable, type Sweep, type SweepPoint } from "../sweep.js";
import { drawChart, type Panel } from "./chart.js";
import type { Point, Series } from "./marks.js";

/** Panels for constraints, beside the objective's. */
const MAX_CONSTRAINTS = 3;
/** Positive values that span this ratio get a logarithmic axis, unless they are evenly spaced. */
const WIDE_RATIO = 100;

/** The objective against the swept value, and below it each constraint that has a held-out value. */
export function drawTradeoff(name: string, sweep: Sweep, solves: SweepPoint[]): string {
  const sorted = [...solves].sort((a, b) => a.value - b.value);
  const unsolved = sorted.filter(({ result }) => result.status !== "solved");
  const crosses: Series = {
    label: [...new Set(unsolved.map(({ result }) => result.status))].join(", "),
    points: unsolved.map(({ value }) => [value, NaN]),
    style: "crosses",
    colour: "red",
  };
  const panel = (label: string, read: (values: Result | HeldOut) => number): Panel => {
    const line = (side: "result" | "heldOut"): Point[] =>
      sorted.flatMap((point): Point[] => {
        const values = point[side];
        return values ? [[point.value, isUsable(point.result) ? read(values) : NaN]] : [];
      });
    const heldOut = line("heldOut");
    const series: Series[] = [
      {
        label: heldOut.length > 0 ? "training" : undefined,
        points: line("result"),
        style: "marked line",
        colour: "blue",
      },
      { label: "held out", points: heldOut, style: "marked line", colour: "orange" },
      crosses,
    ];
    return { y: { label }, series };
  };

  const [least, middle, most] = [0, (sorted.length - 1) >> 1, sorted.length - 1].map((k) => sorted[k].value);
  const isLog = sweep.isGeometric ? least > 0 : least > 0 && most >= WIDE_RATIO * least && middle < most / 5;
  return drawChart({
    title: `Trade-off in ${name}`,
    subtitle: `${sorted.length - unsolved.length} of ${sweep.values.length} solved`,
    x: { label: sweep.label, kind: isLog ? "log" : "linear" },
    panels: [
      panel("objective", ({ objective }) => objective),
      ...(sorted[0].heldOut?.constraints ?? [])
        .slice(0, MAX_CONSTRAINTS)
        .map((i) =>
          panel(sorted[0].result.constraintNames[i], ({ constraintValues }) => constraintValues[i]),
        ),
    ],
  });
}
