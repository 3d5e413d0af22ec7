import { assign, byId, svg } from "../dom.js";
import type { Typed } from "../problem/read.js";
import { Backdrop, percent } from "./backdrop.js";
import {
  fromMap,
  type Point,
  rounded,
  shows,
  SIDE,
  through,
  toMap,
  type View,
  viewAround,
  viewAt,
} from "./view.js";

const MAX_DOTS = 300;
/** A path of more iterates is drawn finer. */
const CROWD = 80;
const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** The map of a problem in two variables, with the iterates' path. */
export class Landscape {
  private readonly backdrop = new Backdrop();
  private view: View = { centre: [0, 0], radius: 2 };
  private typed: Typed | undefined;
  private start: Point = [0, 0];
  private path: Point[] = [];
  private end: Point | undefined;

  constructor(onStart: (point: Point) => void) {
    const map = byId("map");
    map.addEventListener("click", ({ clientX, clientY }) => {
      const { left, top, width } = map.getBoundingClientRect();
      const place = [(SIDE * (clientX - left)) / width, (SIDE * (clientY - top)) / width] as const;
      onStart(rounded(this.view, fromMap(this.view, place)));
    });
    map.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS) || event.altKey) return;
      event.preventDefault();
      const [x, y] = ARROWS[event.key].map((sign, j) => this.start[j] + (sign * this.view.radius) / 20);
      onStart(rounded(this.view, [x, y]));
    });
    const zoom = (centre: Point, factor: number): void =>
      this.look(viewAt(centre, factor * this.view.radius));
    byId("zoom-in").addEventListener("click", () => zoom(this.end ?? this.start, 0.5));
    byId("zoom-out").addEventListener("click", () => zoom(this.view.centre, 2));
    byId("fit").addEventListener("click", () => this.fit());
  }

  /** Shows a problem with no path yet. The view stays, unless one is given or the start is outside it. */
  show(typed: Typed, view: View = this.view): void {
    const isPlanar = typed.variables.length === 2;
    byId("landscape").hidden = !isPlanar;
    this.typed = isPlanar ? typed : undefined;
    if (!isPlanar) return;
    const [x, y] = typed.variables;
    [this.start, this.path, this.end] = [[x.start, y.start], [], undefined];
    this.look(shows(view, this.start) ? view : viewAround([this.start, view.centre]));
  }

  /** `end` is the result, once there is one. */
  follow(iterates: readonly Float64Array[], end?: Float64Array): void {
    if (!this.typed) return;
    this.path = iterates.map(([x, y]) => [x, y] as const).filter((point) => point.every(Number.isFinite));
    this.end = end && [end[0], end[1]];
    this.draw();
  }

  /** Widens the view if the result lies outside it. */
  reveal(): void {
    if (this.end && !shows(this.view, this.end)) this.look(viewAround([this.start, this.end]));
  }

  private fit(): void {
    this.look(viewAround([this.start, ...this.path, this.end ?? this.start]));
  }

  private look(view: View): void {
    if (!this.typed) return;
    this.view = view;
    this.backdrop.show(this.typed, view);
    this.draw();
  }

  private draw(): void {
    const { view } = this;
    const at = (point: Point | undefined): Record<string, string> => {
      if (!point || !shows(view, point)) return { visibility: "hidden" };
      const [cx, cy] = toMap(view, point).map(percent);
      return { cx, cy, visibility: "visible" };
    };
    const d = through([this.start, ...this.path].map((point) => withinReach(toMap(view, point))));
    for (const id of ["path", "path-halo"]) assign(byId(id), { d });
    const dots = this.path.slice(0, MAX_DOTS).map((point) => svg("circle", { r: "3", ...at(point) }));
    byId("map").classList.toggle("crowded", this.path.length > CROWD);
    byId("dots").replaceChildren(...dots);
    assign(byId("start"), at(this.start));
    assign(byId("end"), at(this.end));
  }
}

/** Browsers draw in single precision, so a far point is brought nearer, in the same direction. */
function withinReach([u, v]: Point): Point {
  const excess = Math.max(1, Math.hypot(u, v) / 1e6);
  return [u / excess, v / excess];
}
