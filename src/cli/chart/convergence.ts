import { extent } from "d3-array";
import type { Result } from "../../index.js";
import { formatNumber } from "../terminal.js";
import { drawChart } from "./chart.js";
import type { Point, Series } from "./marks.js";
import { SERIES_COLOURS } from "./svg.js";

const RESIDUALS = ["stationarity", "feasibility", "complementarity"] as const;
/** On a linear axis, an objective that falls by this factor would lie flat after its first steps. */
const STEEP_FALL = 1000;

/** The objective and the KKT residuals at each iteration. */
export function drawConvergence(name: string, result: Result, tolerance: number): string {
  const history = result.history.length > 0 ? result.history : [{ ...result, iteration: 0 }];
  const residuals = RESIDUALS.map((label, k): Series => {
    const points = history.map(({ iteration, kkt }): Point => [iteration, kkt[label]]);
    const isDrawn = points.some(([, value]) => value > 0);
    return { label, points: isDrawn ? points : [], style: "marked line", colour: SERIES_COLOURS[k] };
  });
  const objective = history.map(({ iteration, objective }): Point => [iteration, objective]);
  const limit = [history[0], history[history.length - 1]].map(({ iteration }): Point => [
    iteration,
    tolerance,
  ]);
  const [least = 0, most = 0] = extent(objective, ([, value]) => value);
  const kind = least > 0 && most >= STEEP_FALL * least ? "log" : "linear";
  const hasZero = history.some(({ kkt }) => RESIDUALS.some((label) => kkt[label] === 0));
  return drawChart({
    title: `Convergence of ${name}`,
    subtitle:
      `${result.status}, with objective ${formatNumber(result.objective, 6)}` +
      (hasZero ? ". Residuals of 0 are not drawn." : ""),
    x: { label: "iteration", kind: "count" },
    panels: [
      {
        y: { label: "objective", kind },
        series: [{ points: objective, style: "marked line", colour: "blue" }],
      },
      {
        y: { label: "residual", kind: "log" },
        series: [...residuals, { label: "tolerance", points: limit, style: "guide", colour: "muted" }],
      },
    ],
  });
}
