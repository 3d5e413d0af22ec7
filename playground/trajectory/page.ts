// The second tab: plans again whenever the scene moves, at most once a frame.
import { byId } from "../dom.js";
import { Field } from "./field.js";
import { Planner } from "./planner.js";
import { firstScene } from "./scene.js";
import { Timings } from "./timings.js";

export function setUpTrajectory(): void {
  let scene = firstScene();
  let frame = 0;
  const planner = new Planner(scene);
  const timings = new Timings();
  const field = new Field(() => (frame ||= requestAnimationFrame(plan)));

  function plan(): void {
    frame = 0;
    const planned = planner.plan(scene);
    field.draw(planned);
    timings.add(planned);
  }

  function planAfresh(): void {
    planner.forget();
    plan();
  }

  function reset(): void {
    field.show((scene = firstScene()));
    planAfresh();
  }

  byId("afresh").addEventListener("click", planAfresh);
  byId("reset").addEventListener("click", reset);
  reset();
}
