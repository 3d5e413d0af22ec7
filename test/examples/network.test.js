import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { naiveScore } from "../model/naive-network.js";
import { expectClose, mean, sigmoid, softplus } from "../model/naive.js";

test("network: both trainers lower the loss, and the curves show their true loss and violation", async () => {
  const folder = mkdtempSync(join(tmpdir(), "conex-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "curves.svg");
  vi.spyOn(console, "log").mockImplementation(() => undefined);
  vi.spyOn(process, "argv", "get").mockReturnValue(["node", "network.js", file]);
  const { curves, people } = await import("../../examples/network.js");

  for (const curve of Object.values(curves)) {
    const { x, loss, violation } = curve.at(-1);
    const scores = people.data.map((row) => naiveScore({ hidden: [16, 8] }, x, row));
    const prediction = (group) => mean(scores.filter((_, i) => i % 2 === group).map(sigmoid));
    expectClose(loss, mean(scores.map((z, i) => softplus(z) - people.targets[i] * z)), 1e-12);
    expectClose(violation, Math.max(0, prediction(0) - prediction(1) - 0.02), 1e-12);
    expect(loss).toBeLessThan(curve[0].loss);
  }
  const svg = readFileSync(file, "utf8");
  expect(svg.match(/<polyline points="(\d+,\d+ ?){5}"/g)).toHaveLength(4);
  expect(svg).not.toMatch(/NaN|undefined/);
});
