import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";
import { readPage } from "./samples.js";

const entries = Object.entries(JSON.parse(readPage("package.json")).exports).map(([path, { types }]) => ({
  name: `conex${path.slice(1)}`,
  types: types && fileURLToPath(new URL(`../../${types}`, import.meta.url)),
}));
const typed = entries.filter(({ types }) => types);
const program = ts.createProgram(
  typed.map(({ types }) => types),
  { module: ts.ModuleKind.NodeNext, types: [], noLib: true },
);
const checker = program.getTypeChecker();

/** The words of the reference that are set as code or in a heading. A name in mere prose does not count. */
const reference = readPage("docs/api.md");
const words = new Set(
  reference
    .match(/```[^]*?```|`[^`]+`|^#.*/gm)
    .join(" ")
    .match(/\w+/g),
);

test.each(typed)("docs/api.md covers every export of $name, types included", ({ name, types }) => {
  const module = checker.getSymbolAtLocation(program.getSourceFile(types));
  const exported = checker.getExportsOfModule(module).map((symbol) => symbol.name);
  expect(reference).toContain(name);
  expect(exported).not.toEqual([]);
  expect(exported.filter((word) => !words.has(word))).toEqual([]);
});
