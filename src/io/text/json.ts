// JSON as people type it. JSON.parse does the parsing; a scan before it allows comments and trailing
// commas, refuses repeated keys, of which JSON.parse would keep the last, and finds where a fault is.
import { fail, show, unexpected } from "../errors.js";
import { isObject } from "../fields.js";
import { decode, placeOf, type Source } from "./decode.js";

const MAX_DEPTH = 500;
const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)|[\w.+-]+|\S/g;
const LITERAL = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;

const WANTED = {
  value: "a value, such as a number or a string in double quotes",
  key: "a field's name in double quotes",
  colon: '":"',
  comma: '"," or a closing bracket',
  end: "the end of the file",
};

function parseString(token: string): string | undefined {
  try {
    return token[0] === '"' ? JSON.parse(token) : undefined;
  } catch {
    return undefined;
  }
}

function parseJson(text: string): unknown {
  const kept: string[] = [];
  /** The keys so far of each open object, and undefined for each open array. */
  const open: (Set<string> | undefined)[] = [];
  let wanted = "value" as keyof typeof WANTED;
  for (const { 0: raw, index } of text.matchAll(TOKEN)) {
    if (raw.startsWith("//") || raw.startsWith("/*")) continue;
    const token = raw.replaceAll("\t", "\\t");
    const keys = open.at(-1);
    const string = parseString(token);
    const mayClose = open.length > 0 && (wanted === "comma" || wanted === (keys ? "key" : "value"));
    if (mayClose && token === (keys ? "}" : "]")) {
      if (kept.at(-1) === ",") kept.pop();
      open.pop();
      wanted = open.length > 0 ? "comma" : "end";
    } else if (wanted === "value" && (token === "{" || token === "[")) {
      if (open.push(token === "{" ? new Set() : undefined) > MAX_DEPTH)
        fail(placeOf(text, index), `the nesting is deeper than ${MAX_DEPTH}.`);
      wanted = token === "{" ? "key" : "value";
    } else if (wanted === "value" && (string !== undefined || LITERAL.test(token))) {
      wanted = open.length > 0 ? "comma" : "end";
    } else if (wanted === "key" && string !== undefined) {
      if (keys?.has(string)) fail(placeOf(text, index), `the field ${show(string)} is given twice.`);
      keys?.add(string);
      wanted = "colon";
    } else if (wanted === "colon" && token === ":") wanted = "value";
    else if (wanted === "comma" && token === ",") wanted = keys ? "key" : "value";
    else if (token[0] === '"' && string === undefined)
      fail(
        placeOf(text, index),
        "this string does not end on its line, or has a single \\ where JSON needs two.",
      );
    else unexpected(placeOf(text, index), WANTED[wanted], string ?? token);
    kept.push(token);
  }
  if (wanted !== "end") fail(placeOf(text, text.length), `expected ${WANTED[wanted]}, but the file ends.`);
  return JSON.parse(kept.join(""));
}

/** A JSON object whose `version` field is the given one. */
export function readVersioned(source: Source, version: number, notes?: string[]): Record<string, unknown> {
  const file = parseJson(decode(source, notes));
  if (!isObject(file)) unexpected("file", "a JSON object", file);
  if (file.version === undefined) fail("version", `the field is missing. Expected "version": ${version}.`);
  if (file.version !== version)
    unexpected("version", `${version}, the only one that this release reads`, file.version);
  return file;
}
