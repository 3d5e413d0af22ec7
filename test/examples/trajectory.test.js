import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { CAR, COURSE } from "../../examples/support/car.js";

/** Drives the car by the planned controls, in Euler steps far finer than the mesh. */
function simulate(states) {
  const FINER = 200;
  let { x, y, heading, speed } = COURSE.start;
  return states.slice(1).map((to, k) => {
    const from = states[k];
    const dt = (to.time - from.time) / FINER;
    for (let i = 0; i < FINER; i++) {
      const control = (name) => from[name] + ((to[name] - from[name]) * (i + 0.5)) / FINER;
      x += dt * speed * Math.cos(heading);
      y += dt * speed * Math.sin(heading);
      heading += (dt * speed * Math.tan(control("steering"))) / CAR.wheelbase;
      speed += dt * control("throttle");
    }
    return { x, y, speed };
  });
}

test("trajectory: its controls take the car past the obstacles to the goal, nearly as fast as on an open road", async () => {
  const folder = mkdtempSync(join(tmpdir(), "conex-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "path.svg");
  vi.spyOn(console, "log").mockImplementation(() => undefined);
  vi.spyOn(process, "argv", "get").mockReturnValue(["node", "trajectory.js", file]);
  const { result, states } = await import("../../examples/trajectory.js");
  expect(result.status).toBe("solved");

  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  const driven = simulate(states);
  expect(distance(driven.at(-1), COURSE.goal)).toBeLessThan(0.1);
  expect(driven.at(-1).speed).toBeCloseTo(0, 4);
  for (const obstacle of COURSE.obstacles)
    expect(Math.min(...driven.map((at) => distance(at, obstacle)))).toBeGreaterThan(
      obstacle.radius + CAR.radius - 0.1,
    );
  for (const { throttle, speed, steering } of states)
    expect(Math.hypot(throttle, (speed ** 2 * Math.tan(steering)) / CAR.wheelbase)).toBeLessThan(
      CAR.grip + 1e-4,
    );

  // Full throttle, top speed and full brakes along a straight line: nothing is quicker.
  const least = distance(COURSE.start, COURSE.goal) / CAR.topSpeed + CAR.topSpeed / CAR.grip;
  expect(states.at(-1).time).toBeGreaterThan(least);
  expect(states.at(-1).time).toBeLessThan(1.25 * least);

  const svg = readFileSync(file, "utf8");
  expect(svg.match(/<polyline points="([\d.-]+,[\d.-]+ ?){501}"/g)).toHaveLength(2);
  expect(svg.match(/<circle/g)).toHaveLength(COURSE.obstacles.length);
  expect(svg).not.toMatch(/NaN|undefined/);
});
