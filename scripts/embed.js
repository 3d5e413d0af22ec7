// Wraps a module as printable text, in which a byte is one character or, if it is rare, "}" or "~" and another.
// After gzip that is as small as the bytes themselves; hex is an eighth larger, and base64 a quarter.
// The indices of locals go in a stream of their own, which lets gzip see repeats among the rest.
// assembly/decoder.ts reads it.
import { writeFileSync } from "node:fs";

/** The characters from "#" to "|" that are safe in a string and in a page. */
const DIGITS = "#$%&'()*+,-./0123456789:;=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_`abcdefghijklmnopqrstuvwxyz{|";
const LEADS = ["", "}", "~"];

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
  const [main, locals] = [[], []];
  for (let at = 0; at < module.length; at++) {
    main.push(module[at]);
    if (module[at] >= 0x20 && module[at] <= 0x22 && at + 1 < module.length) locals.push(module[++at]);
  }
  const code = [...main, ...locals];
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
    table,
    split: main.length,
    stamp,
  });
}
