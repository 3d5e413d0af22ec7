import { ticks } from "d3-array";
import { byId, svg } from "../dom.js";
import type { Typed } from "../problem/read.js";
import type { Shapes } from "./shapes.js";
import { SIDE, toMap, type View } from "./view.js";

export const percent = (place: number): string => `${((100 * place) / SIDE).toFixed(2)}%`;

/** What lies under the path: the axes, and the shapes that a worker finds. */
export class Backdrop {
  private worker: Worker | undefined;
  private isBusy = false;
  private shown = "";

  show(typed: Typed, view: View): void {
    // The start has no part in the picture.
    const subject = JSON.stringify([typed, view], (key, value) => (key === "start" ? undefined : value));
    if (subject === this.shown) return;
    this.shown = subject;
    drawAxes(typed, view);
    if (this.isBusy) this.worker?.terminate();
    if (this.isBusy || !this.worker) {
      this.worker = new Worker(new URL("landscape-worker.js", document.baseURI), { type: "module" });
      this.worker.onmessage = ({ data }: MessageEvent<Shapes>) => this.draw(data);
      this.worker.onerror = () => {
        this.worker?.terminate();
        this.worker = undefined;
        this.draw({ levels: [], excluded: [], equalities: [] });
      };
    }
    this.worker.postMessage([typed, view]);
    this.setBusy(true);
  }

  private draw({ levels, excluded, equalities }: Shapes): void {
    const paths = (list: string[], kind: string): SVGElement[] =>
      list.map((d) => svg("path", { d, class: kind }));
    byId("contours").replaceChildren(...paths(levels, "level"));
    byId("excluded").replaceChildren(...paths(excluded, "region"));
    byId("edges").replaceChildren(...paths(excluded, "inequality"), ...paths(equalities, "equality"));
    this.setBusy(false);
  }

  private setBusy(isBusy: boolean): void {
    this.isBusy = isBusy;
    byId("map").setAttribute("aria-busy", String(isBusy));
  }
}

function drawAxes({ variables }: Typed, view: View): void {
  const labels = view.centre.flatMap((middle, j) => {
    const label = (place: number, text: string, kind: string): SVGElement =>
      j === 0
        ? svg("text", { x: percent(place), y: "100%", dy: "16", class: `across ${kind}` }, text)
        : svg("text", { x: "-6", y: percent(place), dy: "4", class: `up ${kind}` }, text);
    const values = ticks(middle - 0.9 * view.radius, middle + 0.9 * view.radius, 5);
    const text = (value: number): string => (Math.abs(value) < 1e4 ? String(value) : value.toExponential());
    return [
      ...values.map((value) => label(toMap(view, [value, value])[j], text(value), "")),
      label(j === 0 ? 0.99 * SIDE : 0.01 * SIDE, variables[j].name, "name"),
    ];
  });
  byId("ticks").replaceChildren(...labels);
}
