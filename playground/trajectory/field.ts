// Draws the scene and the plan, and lets the pointer and the keys move the scene.
import { assign, byId, svg } from "../dom.js";
import type { Plan } from "./planner.js";
import { type Disc, FIELD, move, type Point, type Scene } from "./scene.js";

const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -0.2, y: 0 },
  ArrowRight: { x: 0.2, y: 0 },
  ArrowUp: { x: 0, y: -0.2 },
  ArrowDown: { x: 0, y: 0.2 },
};
/** The least radius that can be grabbed: a fingertip's, on a phone. */
const GRIP = 0.75;

const circle = (r: number, name: string): SVGElement => svg("circle", { r: String(r), class: name });
const dot = ({ x, y }: Point, r: number): SVGElement => svg("circle", { cx: `${x}`, cy: `${y}`, r: `${r}` });

export class Field {
  private readonly element = byId<SVGSVGElement>("field");
  private readonly handles = new Map<Disc, SVGElement>();

  constructor(private readonly onMove: () => void) {
    assign(this.element, { viewBox: `0 0 ${FIELD.x} ${FIELD.y}` });
  }

  show(scene: Scene): void {
    const { start, target, obstacles } = scene;
    this.handles.clear();
    byId("obstacles").replaceChildren(
      ...obstacles.map((disc, i) => this.handle(scene, disc, `Obstacle ${i + 1}`)),
    );
    byId("ends").replaceChildren(this.handle(scene, start, "Start"), this.handle(scene, target, "Target"));
  }

  draw({ path, contacts }: Plan): void {
    for (const [{ x, y }, handle] of this.handles) assign(handle, { transform: `translate(${x} ${y})` });
    assign(byId("route"), { points: path.map(({ x, y }) => `${x},${y}`).join(" ") });
    byId("steps").replaceChildren(...path.map((point) => dot(point, 0.06)));
    byId("contacts").replaceChildren(...contacts.map((point) => dot(point, 0.12)));
  }

  private handle(scene: Scene, disc: Disc, name: string): SVGElement {
    const handle = svg("g", {
      tabindex: "0",
      role: "application",
      "aria-label": name,
      "aria-describedby": "field-hint",
    });
    handle.append(circle(Math.max(disc.radius, GRIP), "grip"), circle(disc.radius, "body"));
    if (disc === scene.target) handle.append(circle(0.13, "bull"));
    if (!scene.obstacles.includes(disc))
      handle.append(svg("text", { y: disc === scene.start ? "0.75" : "-0.55" }, name));
    this.handles.set(disc, handle);

    const moveTo = (x: number, y: number): void => {
      move(scene, disc, { x, y });
      this.onMove();
    };
    let offset: Point = { x: 0, y: 0 };
    handle.addEventListener("pointerdown", (event) => {
      const { x, y } = this.under(event);
      offset = { x: disc.x - x, y: disc.y - y };
      handle.setPointerCapture(event.pointerId);
    });
    handle.addEventListener("pointermove", (event) => {
      if (!handle.hasPointerCapture(event.pointerId)) return;
      const { x, y } = this.under(event);
      moveTo(x + offset.x, y + offset.y);
    });
    // Browsers ignore touch-action on a shape within an SVG, and would scroll the page instead.
    handle.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    handle.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS) || event.altKey) return;
      event.preventDefault();
      moveTo(disc.x + ARROWS[event.key].x, disc.y + ARROWS[event.key].y);
    });
    return handle;
  }

  private under({ clientX, clientY }: PointerEvent): Point {
    return new DOMPoint(clientX, clientY).matrixTransform(this.element.getScreenCTM()?.inverse());
  }
}
