// The models written in code, checked in plain JavaScript.
import { expect, test, vi } from "vitest";
import { dot, expectClose, gradientOf, total } from "../model/naive.js";

vi.spyOn(console, "log").mockImplementation(() => {});

test("control: the torques, within their limit, bring a pendulum to rest upright", async () => {
  const { log } = await import("../../examples/models/control.js");
  let [angle, speed] = [0, 0];
  for (const { state, torque, status } of log) {
    expect(status).toBe("solved");
    expect(Math.abs(torque)).toBeLessThanOrEqual(4);
    speed += 0.1 * (torque - 9.81 * Math.sin(angle) - 0.1 * speed);
    angle += 0.1 * speed;
    expectClose(state, [angle, speed], 1e-6);
  }
  expectClose([angle, speed], [Math.PI, 0], 1e-3);
});

test("inverse kinematics: the hand is on each goal, and the obstacle is touched but not entered", async () => {
  const { path, lengths, obstacle } = await import("../../examples/models/inverse-kinematics.js");
  let clearance = Infinity;
  for (const { goal, pose, status } of path) {
    expect(status).toBe("solved");
    let [x, y, heading] = [0, 0, 0];
    pose.forEach((angle, k) => {
      heading += angle;
      x += lengths[k] * Math.cos(heading);
      y += lengths[k] * Math.sin(heading);
      clearance = Math.min(clearance, Math.hypot(x - obstacle.center[0], y - obstacle.center[1]));
    });
    expectClose([x, y], goal, 1e-6);
  }
  expectClose(clearance, obstacle.radius, 1e-5);
});

test("layout: seven unit discs fit in a radius of 3, as six around one", async () => {
  const { solution, placed } = await import("../../examples/models/layout.js");
  expect(solution.status).toBe("solved");
  expectClose(solution.objective, 3, 1e-5);
  expectClose(
    placed.map((center) => Math.hypot(...center)).sort((a, b) => a - b),
    [0, 2, 2, 2, 2, 2, 2],
    1e-5,
  );
  placed.forEach(([x, y], i) =>
    placed.slice(0, i).forEach(([u, v]) => expect(Math.hypot(x - u, y - v)).toBeGreaterThan(2 - 1e-5)),
  );
});

test("rebalancing: what is bought gains twice the price of turnover more than what is sold", async () => {
  const { frontier, held, mean, covariance } = await import("../../examples/models/rebalancing.js");
  const ratio = (w) =>
    dot(mean, w) /
    Math.sqrt(
      dot(
        w,
        covariance.map((row) => dot(row, w)),
      ),
    );
  for (const { limit, status, sharpe, price, weights } of frontier) {
    expect(status).toBe("solved");
    expectClose([total(weights), sharpe], [1, ratio(weights)], 1e-6);
    const trades = weights.map((weight, j) => weight - held[j]);
    const slack = limit - total(trades.map(Math.abs));
    expect(slack).toBeGreaterThan(-1e-6);
    expectClose(price * slack, 0, 1e-6);
    const slopes = gradientOf(ratio, weights);
    const [best, worst] = [Math.max(...slopes), Math.min(...slopes)];
    expectClose(best - worst, 2 * price, 1e-5);
    trades.forEach(
      (trade, j) => Math.abs(trade) > 1e-6 && expectClose(slopes[j], trade > 0 ? best : worst, 1e-5),
    );
  }
  expect(frontier[0].price).toBeGreaterThan(0.1);
});
