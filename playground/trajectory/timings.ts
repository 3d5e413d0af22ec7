// The card that shows how long each solve took.
import { assign, byId, row, svg } from "../dom.js";
import type { Plan } from "./planner.js";

/** The number of solves in the chart. */
const KEPT = 60;

const milliseconds = (time: number): string => `${time.toFixed(1)} ms`;

export class Timings {
  private recent: Plan[] = [];
  private count = 0;

  add(plan: Plan): void {
    const { status, iterations, x, multipliers } = plan.result;
    this.recent = [...this.recent, plan].slice(-KEPT);
    const times = this.recent.map(({ timeMs }) => timeMs).sort((a, b) => a - b);
    byId("plan-time").textContent = milliseconds(plan.timeMs);
    assign(byId("plan-status"), { "data-status": status }).textContent = status;
    byId("plan-figures").replaceChildren(
      row(["Started from", plan.origin]),
      row(["Iterations", String(iterations)]),
      row(["Median time", milliseconds(times[times.length >> 1])]),
      row(["Solves", String(++this.count)]),
      row(["Variables", String(x.length)]),
      row(["Constraints", String(multipliers.length)]),
    );
    this.chart(times[times.length - 1]);
  }

  private chart(longest: number): void {
    const top = 2 ** Math.ceil(Math.log2(Math.max(longest, 1)));
    const bars = this.recent.map(({ timeMs, origin }, k) => {
      const height = Math.max((100 * timeMs) / top, 1);
      const [x, width] = [(100 * k) / KEPT, 75 / KEPT];
      const box = { x: `${x}%`, y: `${100 - height}%`, width: `${width}%`, height: `${height}%` };
      return svg("rect", { ...box, class: origin === "the last plan" ? "warm" : "cold" });
    });
    byId("plan-bars").replaceChildren(...bars);
    byId("plan-scale").textContent = `${top} ms`;
  }
}
