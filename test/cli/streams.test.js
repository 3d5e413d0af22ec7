// Streams that are closed or full, and limits on the process.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { corner } from "../io/nl-files.js";
import { CLI, scratch } from "./scratch.js";

const { folder, write, read, shell } = scratch();
write("corner.nl", corner());

test.each([
  ["solve corner.nl --log -o closed.json", "closed.json", '"solved"'],
  ["corner -AMPL outlev=1 mu_init=1", "corner.sol", "objno 0 0"],
])("%s writes its file with both streams closed", async (line, file, verdict) => {
  const child = spawn(process.execPath, [CLI, ...line.split(" ")], { cwd: folder });
  child.stdout.destroy();
  child.stderr.destroy();
  expect((await once(child, "close"))[0]).toBe(0);
  expect(read(file)).toContain(verdict);
});

describe.runIf(process.platform === "linux")("on Linux", () => {
  test.each([
    ["solve corner.nl", 2],
    ["--help", 2],
    ["corner -AMPL", 0],
  ])("%s says in one line that standard output is full, and exits with %d", (line, status) =>
    expect(shell(`conex ${line} > /dev/full`)).toMatchObject({
      status,
      stderr: "conex: standard output: it cannot be written: no space left on device.\n",
    }),
  );

  test("full streams do not cost the output file", () => {
    expect(shell("conex solve corner.nl --log -o full.json > /dev/full 2>&1").status).toBe(2);
    expect(JSON.parse(read("full.json")).status).toBe("solved");
  });

  test("output that is cut short is not taken for whole", () => {
    const { status, stderr } = shell("ulimit -f 1; conex --help > cut.txt");
    expect([status, stderr]).toEqual([2, expect.stringContaining("file too large")]);
  });

  test.runIf(process.arch === "x64")("a limit on addresses gets advice that works", () => {
    const { status, stderr } = shell("ulimit -v 8000000; conex solve corner.nl");
    const [, advice] = /^conex: .*(NODE_OPTIONS=[\w-]+).*\n$/.exec(stderr);
    expect(status).toBe(2);
    expect(shell(`ulimit -v 8000000; ${advice} conex solve corner.nl`).status).toBe(0);
  });
});
