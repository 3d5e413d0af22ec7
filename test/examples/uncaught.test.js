import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test.each([
  ["conex", "minimize", "{ x0: [NaN], objective: 0 }", /InputError: x0\[0\]: expected/],
  ["conex/io", "readNl", '"nonsense"', /InputError: /],
])(
  "an uncaught InputError from %s shows its message and a readable stack",
  (entry, name, argument, message) => {
    const script = `import { ${name} } from "${entry}"; ${name}(${argument});`;
    const { stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
      encoding: "utf8",
    });
    expect(stderr).toMatch(message);
    expect(stderr).toContain(`at ${name} (`);
    expect(stderr.length).toBeLessThan(2500);
  },
);
