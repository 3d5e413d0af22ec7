import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as abi from "./host.js";

const { BAD_HANDLE, BAD_ORDER, BAD_POINTER, BAD_SIZE, BAD_VALUE, OUT_OF_MEMORY } = abi;
const { CONEX, CSA, EVALUATE, OK, OUTSIDE_DISC, Host, Solver } = abi;

const NAMES = WebAssembly.Module.exports(abi.module)
  .map(({ name }) => name)
  .filter((name) => name.startsWith("conex_"));

test("version 1 has no imports, and exactly the functions and arguments that are documented", () => {
  const { wasm } = new Host();
  const page = readFileSync(new URL("../../docs/abi.md", import.meta.url), "utf8");
  const documented = [...page.matchAll(/^int (conex_\w+)\(([^)]*)\);/gm)].map(([, name, list]) => [
    name,
    list === "void" ? 0 : list.split(",").length,
  ]);
  expect(wasm.conex_version()).toBe(1);
  expect(WebAssembly.Module.imports(abi.module)).toEqual([]);
  expect(NAMES.map((name) => [name, wasm[name].length]).sort()).toEqual(documented.sort());
});

test("an array must lie, aligned, within one block", () => {
  const host = new Host();
  const [out, x, next] = [host.room(1), host.room(8), host.room(8)];
  const dot = (address, n) => host.wasm.conex_dot(out, address, address, n);
  expect([dot(x, 8), dot(x + 56, 1), dot(0, 0)]).toEqual([OK, OK, OK]);
  for (const [address, n] of [
    [0, 1],
    [x, 9],
    [x - 8, 2],
    [x + 4, 1],
    [next + 64, 1],
    [-8, 2],
    [x, 2 ** 29],
  ])
    expect(dot(address, n)).toBe(BAD_POINTER);
  expect(dot(x, -1)).toBe(BAD_SIZE);
  expect(host.wasm.conex_multiply(x, x, x, 3, 3)).toBe(BAD_POINTER);
});

test.each([
  ["an unknown method", {}, { method: 2 }, BAD_VALUE],
  ["no variables", {}, { n: 0 }, BAD_SIZE],
  ["a negative count", {}, { m: -1 }, BAD_SIZE],
  ["arrays that are too short", {}, { n: 3 }, BAD_POINTER],
  ["a start that is NaN", { x0: [NaN, 0] }, {}, BAD_VALUE],
  ["crossed bounds", { upper: [-1, 1] }, {}, BAD_VALUE],
  ["a limit that is NaN", { upperLimits: [NaN] }, {}, BAD_VALUE],
  ["a lower limit of infinity", { lowerLimits: [Infinity] }, {}, BAD_VALUE],
  ["falling starts", { starts: [0, 2, 1], columns: [0, 1] }, {}, BAD_VALUE],
  ["starts beyond the columns", { starts: [0, 2, 9], columns: [0, 1] }, {}, BAD_POINTER],
  ["a column out of range", { starts: [0, 1, 2], columns: [0, 2] }, {}, BAD_VALUE],
  ["a repeated column", { starts: [0, 2, 2], columns: [1, 1] }, {}, BAD_VALUE],
])("conex_create refuses %s", (_, fields, overrides, status) => {
  const host = new Host();
  const given = { ...host.arguments(CONEX, { ...OUTSIDE_DISC, ...fields }), ...overrides };
  expect(host.wasm.conex_create(...Object.values(given))).toBe(status);
});

test("calls out of order or with bad arguments are refused, and change nothing", () => {
  const host = new Host();
  const { wasm } = host;
  const solver = new Solver(host, CONEX, OUTSIDE_DISC);
  const { handle, x, y, values, report } = solver;
  const ones = host.put([1, 1]);
  expect(solver.advance()).toBe(BAD_ORDER);
  expect(wasm.conex_certify(handle, x, y, report)).toBe(BAD_ORDER);
  expect(wasm.conex_add_l1(handle, 1, ones)).toBe(BAD_VALUE);
  expect(wasm.conex_add_l1(handle, 2, ones)).toBe(BAD_VALUE);
  expect(wasm.conex_add_l1(handle, 0, host.put([1, -1]))).toBe(BAD_VALUE);
  expect(wasm.conex_begin(handle + 1, 5, 1)).toBe(BAD_HANDLE);
  expect(wasm.conex_begin(handle, 0, 1)).toBe(BAD_SIZE);
  expect(wasm.conex_begin(handle, 5, NaN)).toBe(BAD_VALUE);

  expect(wasm.conex_begin(handle, 5, 1)).toBe(OK);
  while (solver.advance() === EVALUATE) {
    expect(wasm.conex_begin(handle, 5, 1)).toBe(BAD_ORDER);
    expect(wasm.conex_add_l1(handle, 0, ones)).toBe(BAD_ORDER);
    expect(wasm.conex_certify(handle, x, y, report)).toBe(BAD_ORDER);
    expect(wasm.conex_advance(handle, x, values, values)).toBe(BAD_POINTER);
  }
  expect(wasm.conex_certify(handle, x, y, x)).toBe(BAD_POINTER);

  const undisturbed = new Solver(new Host(), CONEX, OUTSIDE_DISC);
  undisturbed.subproblem(5, 1);
  expect(solver.certify()).toEqual(undisturbed.certify());
});

test("a reset frees the memory, and old handles and blocks are refused", () => {
  const host = new Host();
  const first = host.put([7]);
  const old = new Solver(host, CONEX, OUTSIDE_DISC);
  expect(host.wasm.conex_reset()).toBe(OK);
  expect(host.wasm.conex_dot(first, first, first, 1)).toBe(BAD_POINTER);
  expect(host.room(1)).toBe(first);
  expect(host.read(first, 1)).toEqual([0]);
  expect(new Solver(host, CONEX, OUTSIDE_DISC).solve().objective).toBeCloseTo(0.25);
  expect(old.subproblem(5, 1)).toBe(BAD_HANDLE);
});

test("what cannot fit in 4 GiB is refused, and the instance goes on", () => {
  const host = new Host();
  const many = new Array(50_000).fill(0);
  expect(host.wasm.conex_alloc(2 ** 32 - 1)).toBe(OUT_OF_MEMORY);
  const given = host.arguments(CONEX, { x0: many, lowerLimits: many, upperLimits: many });
  expect(host.wasm.conex_create(...Object.values(given))).toBe(OUT_OF_MEMORY);
  expect(new Solver(host, CONEX, OUTSIDE_DISC).solve().objective).toBeCloseTo(0.25);
});

test("a host that limits the memory gets an error code from each call that allocates", () => {
  const script = `
    import { Host, OUTSIDE_DISC } from ${JSON.stringify(new URL("host.js", import.meta.url))};
    const fillWith = (call) => {
      const host = new Host();
      const given = Object.values(host.arguments(0, OUTSIDE_DISC));
      const [handle, weights] = [host.wasm.conex_create(...given), host.room(2)];
      for (let status; ; ) if ((status = call(host.wasm, given, handle, weights)) < 0) return status;
    };
    console.log(JSON.stringify([
      fillWith((wasm) => wasm.conex_alloc(1)),
      fillWith((wasm, given) => wasm.conex_create(...given)),
      fillWith((wasm, _, handle, weights) => wasm.conex_add_l1(handle, 0, weights)),
    ]));`;
  const output = execFileSync(process.execPath, [
    "--wasm-max-mem-pages=200",
    "--input-type=module",
    "-e",
    script,
  ]);
  expect(JSON.parse(output)).toEqual([OUT_OF_MEMORY, OUT_OF_MEMORY, OUT_OF_MEMORY]);
});

test("no sequence of calls traps, whatever the arguments and the functions' values", () => {
  const names = NAMES.filter((name) => !/reset|alloc/.test(name));
  const calls = fc.array(
    fc.tuple(fc.constantFrom(...names), fc.array(fc.nat(), { minLength: 10 }), fc.double()),
    {
      minLength: 40,
    },
  );
  const property = fc.property(fc.constantFrom(CONEX, CSA, abi.SQP), calls, (method, sequence) => {
    const host = new Host();
    const solver = new Solver(host, method, OUTSIDE_DISC);
    const block = host.room(64);
    const pool = [0, 1, 1, 2, 3, -1, 2 ** 31 - 1, 2 ** 31, NaN, block, block, block, block + 4, block + 504];
    for (const [name, picks, value] of sequence) {
      expect(host.wasm[name](...picks.map((k) => pool[k % pool.length]))).toBeGreaterThanOrEqual(-7);
      host.wasm.conex_begin(solver.handle, 3, 2);
      if (solver.advance() !== EVALUATE) host.wasm.conex_certify(solver.handle, block, block, block);
      else if (picks[0] % 4 === 0)
        host.view(picks[1] % 2 ? solver.values : solver.jacobian, 2)[picks[2] % 2] = value;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
