import type { Iteration } from "conex";
import uPlot from "uplot";
import { byId } from "../dom.js";

const NAMES = ["stationarity", "feasibility", "complementarity"] as const;
const HEIGHT = 200;
/** Residuals are plotted as powers of ten. Smaller ones, 0 among them, sit at this one. */
const FLOOR = -16;

const colour = (name: string) => (): string => getComputedStyle(document.body).getPropertyValue(`--${name}`);

/** The live plot of the KKT residuals. */
export class Residuals {
  private readonly plot: uPlot;

  constructor() {
    const box = byId("residuals");
    const axis: uPlot.Axis = {
      stroke: colour("muted"),
      font: "11px system-ui, sans-serif",
      grid: { stroke: colour("line"), width: 1 },
      ticks: { show: false },
    };
    const wholeSteps = Array.from({ length: 21 }, (_, k) => [1, 2, 5][k % 3] * 10 ** Math.floor(k / 3));
    const options: uPlot.Options = {
      width: box.clientWidth,
      height: HEIGHT,
      cursor: { show: false },
      legend: { live: false, markers: { stroke: (_, k) => `var(--${NAMES[k - 1] ?? "muted"})` } },
      scales: {
        x: { time: false, range: (_, _first, last) => [1, Math.max(last, 2)] },
        y: { range: (_, least, most) => [Math.floor(least ?? -8) - 0.5, Math.ceil(most ?? 0) + 0.5] },
      },
      axes: [
        { ...axis, size: 24, incrs: wholeSteps },
        {
          ...axis,
          size: 44,
          space: 24,
          incrs: wholeSteps,
          values: (_, powers) => powers.map((p) => `1e${p}`),
        },
      ],
      series: [
        {},
        ...NAMES.map((label) => ({ label, stroke: colour(label), width: 2, points: { show: false } })),
        { label: "tolerance", stroke: colour("muted"), dash: [4, 4], points: { show: false } },
      ],
    };
    this.plot = new uPlot(options, [[], [], [], [], []], box);
    new ResizeObserver(() => {
      if (box.clientWidth > 0) this.plot.setSize({ width: box.clientWidth, height: HEIGHT });
    }).observe(box);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.plot.redraw());
  }

  show(iterations: readonly Iteration[], tolerance: number): void {
    const power = (value: number): number | null =>
      value < Infinity ? Math.max(Math.log10(value), FLOOR) : null;
    this.plot.setData([
      iterations.map(({ iteration }) => iteration),
      ...NAMES.map((name) => iterations.map(({ kkt }) => power(kkt[name]))),
      iterations.map(() => power(tolerance)),
    ]);
  }
}
