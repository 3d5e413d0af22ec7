import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError, minimize, useModule } from "../../src/index.js";
import { module } from "./host.js";

test("useModule takes conex.wasm", () => {
  useModule(module);
  expect(minimize({ x0: [0], objective: "(x[0] - 3)^2" }).x[0]).toBeCloseTo(3, 5);
});

test("useModule refuses bytes, and the module of another build", () => {
  const bytes = readFileSync(new URL("../../dist/conex.wasm", import.meta.url));
  expect(() => useModule(bytes)).toThrow(InputError);
  // The build's stamp comes last.
  bytes[bytes.length - 1] = "-".charCodeAt(0);
  expect(() => useModule(new WebAssembly.Module(bytes))).toThrow(/from this version of conex/);
});
