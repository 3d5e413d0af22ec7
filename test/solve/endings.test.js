import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { acquireCore } from "../../bindings/core.js";

const script = fileURLToPath(new URL("endings.js", import.meta.url));
const outcomeOf = (scenario) =>
  JSON.parse(
    execFileSync(process.execPath, ["--expose-gc", script, scenario], {
      timeout: 110_000,
      killSignal: "SIGKILL",
    }),
  );

test("a solve ends with the same bits whenever its threads are stopped", () => {
  expect(outcomeOf("stop")).toBe(1);
});

test("stop dismisses the helpers, so that a late terminate finds none at work", () => {
  expect(outcomeOf("dismissal")).toBe(2);
});

test("helpers that die between tasks change nothing", () => {
  expect(outcomeOf("idleDeath")).toEqual([true, 0]);
});

test.each([
  ["trap", /^A helper thread failed/],
  ["death", /^A helper thread stopped answering/],
])("a helper's %s within a task is an error, and later solves run on one thread", (scenario, message) => {
  expect(outcomeOf(scenario)).toEqual({
    message: expect.stringMatching(message),
    count: 1,
    status: "solved",
    later: expect.stringMatching(/one thread: a thread failed/),
  });
});

test("stop ends the helpers and lets go of the shared memory", () => {
  expect(outcomeOf("sharedMemory")).toEqual([true, false]);
});

test("large solves share one instance, which small solves do not keep alive", () => {
  expect(outcomeOf("largeInstance")).toEqual([1, 0]);
});

test("a long run of small solves lets go of a large instance, though the event loop never turns", () => {
  const borrow = (cost, bytes) => {
    const core = acquireCore(cost);
    core.reserve(bytes);
    core.release();
    return core;
  };
  const isKeptOver = (smallSolves) => {
    const large = borrow(1e8, 2 ** 27);
    for (let k = 0; k < smallSolves; k++) borrow(10, 0);
    return borrow(1e8, 2 ** 27) === large;
  };
  expect([900, 900, 2000].map(isKeptOver)).toEqual([true, true, false]);
});
