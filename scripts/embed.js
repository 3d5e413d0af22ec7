// Wraps a module as printable text, in which a byte is one character or, if it is rare, "}" or "~" and another.
// After gzip that is as small as the bytes themselves; hex is an eighth larger, and base64 a quarter.
// The indices of locals, and the offsets of loads and stores, go in streams of their own, which lets
// gzip see repeats among the rest.
// assembly/decoder.ts reads it.
import { writeFileSync } from "node:fs";

/** The characters from "#" to "|" that are safe in a string and in a page. */
const DIGITS = "#$%&'()*+,-./0123456789:;=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_`abcdefghijklmnopqrstuvwxyz{|";
const LEADS = ["", "}", "~"];

/** By opcode: the bytes of operands that follow, plus 4 times the stream that they go to. */
const RULES = new Array(256)
  .fill(0)
  .fill(2, 0x28, 0x3f)
  .fill(1 + 4, 0x20, 0x23);
Object.assign(RULES, { 0x23: 1, 0x41: 1, 0x28: 2 + 8, 0x36: 2 + 12 });

/** Writes build/NAME.js with these exports, and its types. */
export function writeConstants(name, constants) {
  const lines = (line) => Object.entries(constants).map(line).join("");
  const typeOf = (value) => (Array.isArray(value) ? "number[]" : typeof value);
  writeFileSync(
    `build/${name}.d.ts`,
    lines(([key, value]) => `export const ${key}: ${typeOf(value)};\n`),
  );
  writeFileSync(
    `build/${name}.js`,
    lines(([key, value]) => `export const ${key} = ${JSON.stringify(value)};\n`),
  );
}

export function embed(name, module, stamp) {
  const streams = [[], [], [], []];
  for (let at = 0; at < module.length;) {
    const rule = RULES[module[at]];
    streams[0].push(module[at++]);
    for (let left = rule & 3; left > 0 && at < module.length; left--) streams[rule >> 2].push(module[at++]);
  }
  const code = streams.flat();
  const starts = Uint32Array.from(streams, (_, k) => streams.slice(0, k).flat().length);
  const counts = new Array(256).fill(0);
  for (const byte of code) counts[byte]++;
  const ranked = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const table = new Array(128 * LEADS.length).fill(0);
  const spelling = [];
  ranked.forEach((byte, rank) => {
    const [lead, digit] = [Math.floor(rank / DIGITS.length), DIGITS[rank % DIGITS.length]];
    spelling[byte] = LEADS[lead] + digit;
    table[128 * lead + digit.charCodeAt(0)] = byte;
  });
  writeConstants(name, {
    text: Array.from(code, (byte) => spelling[byte]).join(""),
    table: [...table, ...RULES, ...new Uint8Array(starts.buffer)],
    stamp,
  });
}
