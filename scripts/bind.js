// Writes the module's private interface from its one source, the AssemblyScript:
//   build/members.ts   an export for each member marked @host, and for the constructor of each class so marked
//   build/module.ts    the types of all exports, and a TypeScript class over the pointer for each such class
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import ts from "typescript";

const HEADER = "// Written by scripts/bind.js. Do not edit.\n";
const NUMBERS = ["i32", "u32", "f64"];

const paths = readdirSync("assembly", { recursive: true })
  .map((path) => `assembly/${path.replaceAll("\\", "/")}`)
  .filter((path) => path.endsWith(".ts") && !path.includes("/hosts/"))
  .sort();
const files = new Map(
  paths.map((path) => [
    path,
    ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true),
  ]),
);
const has = (node, modifier) => node.modifiers?.some((each) => each.getText() === modifier) ?? false;
const nameOf = (node) => node.name.getText();
const exported = [...files.values()].flatMap((file) =>
  file.statements.filter((node) => node.name && has(node, "export")),
);
const types = new Map(
  exported.filter((node) => !ts.isFunctionDeclaration(node)).map((node) => [nameOf(node), node]),
);

/** A function, a method or a field, as a call. */
function signature(node) {
  return {
    name: node.name ? nameOf(node) : "create",
    isField: !(
      ts.isMethodDeclaration(node) ||
      ts.isFunctionDeclaration(node) ||
      ts.isConstructorDeclaration(node)
    ),
    parameters: (node.parameters ?? []).map((each) => ({ name: nameOf(each), type: each.type.getText() })),
    type: node.type?.getText() ?? nameOf(node.parent),
  };
}

/** The functions that a file exports, its own or another's. */
function functionsOf(path) {
  return files.get(path).statements.flatMap((node) => {
    if (ts.isFunctionDeclaration(node) && has(node, "export")) return [signature(node)];
    if (!ts.isExportDeclaration(node)) return [];
    const source = `${join(dirname(path), node.moduleSpecifier.text)}.ts`;
    const names = node.exportClause?.elements.map(nameOf);
    return files.has(source) ? functionsOf(source).filter(({ name }) => names?.includes(name) ?? true) : [];
  });
}

const baseOf = (node) => types.get(node.heritageClauses?.[0].types[0].getText());
const classes = new Map();
/** Registers a class after its base. Returns the nearest of them that has anything for the host. */
function register(node) {
  if (!node || !ts.isClassDeclaration(node)) return undefined;
  const base = register(baseOf(node));
  const constructor = node.members.find(ts.isConstructorDeclaration);
  const members = node.members.filter((each) => has(each, "@host")).map(signature);
  const create = has(node, "@host") ? signature(constructor) : undefined;
  if (!create && members.length === 0) return base;
  classes.set(nameOf(node), { base, members, create });
  return nameOf(node);
}
types.forEach(register);

const names = (parameters) => parameters.map(({ name }) => name).join(", ");
const typed = (parameters, map = (type) => type) =>
  parameters.map(({ name, type }) => `${name}: ${map(type)}`).join(", ");

const shims = [...classes].flatMap(([owner, { members, create }]) => [
  ...(create ? [{ ...create, name: `new${owner}`, body: `new ${owner}(${names(create.parameters)})` }] : []),
  ...members.map(({ name, isField, parameters, type }) => ({
    name: `${owner}_${name}`,
    parameters: [{ name: "self", type: owner }, ...parameters],
    type,
    body: isField ? `self.${name}` : `self.${name}(${names(parameters)})`,
  })),
]);

/** Short names keep the bundle small. */
const shortNames = new Map(shims.map(({ name }, k) => [name, `_${k}`]));

function writeMembers() {
  const used = new Set(
    shims.flatMap(({ parameters, type }) => [type, ...parameters.map((each) => each.type)]),
  );
  const imports = [...used]
    .filter((type) => types.has(type))
    .map((type) => `import { ${type} } from "../${types.get(type).getSourceFile().fileName.slice(0, -3)}";`);
  const functions = shims.map(
    ({ name, parameters, type, body }) =>
      `export function ${shortNames.get(name)}(${typed(parameters)}): ${type} { ${type === "void" ? "" : "return "}${body}; }`,
  );
  writeFileSync("build/members.ts", `${HEADER}${[...imports, ...functions].join("\n")}\n`);
}

const enums = files.get("assembly/codes.ts").statements.filter(ts.isEnumDeclaration).map(nameOf);
const rawType = (type) =>
  type === "bool"
    ? "boolean"
    : NUMBERS.includes(type)
      ? "number"
      : enums.includes(type)
        ? `codes.${type}`
        : type === "void"
          ? type
          : "Pointer";
const richType = (type) => (classes.has(type) ? type : rawType(type));

function call(wasm, name, { parameters, type }, self = []) {
  const given = parameters.map((each) => (classes.has(each.type) ? `${each.name}.pointer` : each.name));
  const raw = `${wasm}.${shortNames.get(name)}(${[...self, ...given].join(", ")})`;
  return classes.has(type) ? `new ${type}(${wasm}, ${raw})` : type === "bool" ? `${raw} === 1` : raw;
}

const HANDLE = `  declare protected readonly wasm: Exports;
  declare readonly pointer: Pointer;
  constructor(wasm: Exports, pointer: Pointer) { this.wasm = wasm; this.pointer = pointer; }`;

function wrapper([owner, { base, members, create }]) {
  const methods = members.map(
    (member) =>
      `  ${member.isField ? "get " : ""}${member.name}(${typed(member.parameters, richType)}): ${richType(member.type)} ` +
      `{ return ${call("this.wasm", `${owner}_${member.name}`, member, ["this.pointer"])}; }\n`,
  );
  const factory = create
    ? `export function new${owner}(wasm: Exports, ${typed(create.parameters, richType)}): ${owner} { return ${call("wasm", `new${owner}`, create)}; }\n`
    : "";
  // One constructor for all handles would be megamorphic, which costs a fifth of a small solve.
  const start = base ? `extends ${base} {` : `{\n${HANDLE}`;
  return `export class ${owner} ${start}\n${methods.join("")}}\n${factory}`;
}

function writeModule() {
  const lines = [...functionsOf("assembly/index.ts"), ...shims].map(
    ({ name, parameters, type }) =>
      `  ${shortNames.get(name) ?? name}(${typed(parameters, rawType)}): ${type === "bool" ? "0 | 1" : rawType(type)};\n`,
  );
  writeFileSync(
    "build/module.ts",
    `${HEADER}import type * as codes from "../assembly/codes.js";
/** An address in the module's memory. Above 2 GiB it reaches JavaScript negative. */
export type Pointer = number;
export interface Exports {\n  memory: WebAssembly.Memory;\n${lines.join("")}}
${[...classes].map(wrapper).join("")}`,
  );
}

mkdirSync("build", { recursive: true });
writeMembers();
writeModule();
