// Turns a file's bytes into text.
import { fail, show, unexpected } from "../errors.js";
import { gunzip, MAX_BYTES } from "./gzip.js";

/** A file's contents, not its name. Bytes may be gzipped. */
export type Source = string | Uint8Array | ArrayBuffer;

const FOREIGN: [start: string, what: string][] = [
  ["PK\x03\x04", "a ZIP archive or a workbook. Unpack it, or save it as CSV"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook. Save it as CSV"],
  ["BZh91AY", "packed with bzip2. Unpack it, or pack it with gzip"],
  ["\xfd7zXZ", "packed with xz. Unpack it, or pack it with gzip"],
  ["\xff\xfe\0\0", "in UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "in UTF-32. Save it as UTF-8"],
];

export function startsWith(bytes: Uint8Array, start: string): boolean {
  return [...start].every((c, i) => bytes[i] === c.charCodeAt(0));
}

/** Text as it is, and bytes unpacked. */
export function unpack(source: Source): string | Uint8Array {
  if (typeof source === "string") return source;
  let bytes: Uint8Array;
  if (ArrayBuffer.isView(source)) bytes = new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  else if (source instanceof ArrayBuffer) bytes = new Uint8Array(source);
  else unexpected("source", "a file's contents, as a string, a Uint8Array or an ArrayBuffer", source);
  if (bytes.length > MAX_BYTES)
    fail("file", `it is over ${MAX_BYTES / 2 ** 20} MiB, the most that can be read.`);
  return startsWith(bytes, "\x1f\x8b") ? gunzip(bytes) : bytes;
}

/** The text, with no byte-order mark, and with every line ending in "\n". What had to be assumed goes to `notes`. */
export function decode(source: Source, notes: string[] = [], encoding?: string): string {
  const contents = unpack(source);
  const raw = typeof contents === "string" ? contents : decodeBytes(contents, notes, encoding);
  return normalize(raw, true, 0);
}

/** Of a part of a file that has `skipped` lines before it. */
export function normalize(raw: string, isLast: boolean, skipped: number): string {
  // Joined files have a mark at the start of each part, and DOS ended a file with Ctrl-Z.
  const text = raw
    .slice(0, isLast && raw.endsWith("\x1a") ? -1 : undefined)
    .replace(/\r\r\n|\r\n?/g, "\n")
    .replaceAll("\ufeff", "");
  const nul = text.indexOf("\0");
  if (nul >= 0)
    fail(placeOf(text, nul, skipped), "there is a NUL character, so the file is damaged or is not text.");
  return text;
}

export function placeOf(text: string, position: number, skipped: number = 0): string {
  let line = skipped + 1;
  let start = 0;
  for (let end; (end = text.indexOf("\n", start)) >= 0 && end < position; start = end + 1) line++;
  return `line ${line}, column ${position - start + 1}`;
}

/** A strict decoder for a file that starts with these bytes, and its encoding unless UTF-8 is only assumed. */
export function decoderFor(
  bytes: Uint8Array,
  given: string | undefined,
): { decoder: InstanceType<typeof TextDecoder>; encoding: string | undefined } {
  for (const [start, what] of FOREIGN) if (startsWith(bytes, start)) fail("file", `it is ${what}.`);
  const encoding = markedEncoding(bytes) ?? given;
  try {
    return { decoder: new TextDecoder(encoding, { fatal: true }), encoding };
  } catch {
    unexpected("encoding", 'a name such as "utf-8" or "windows-1250"', encoding);
  }
}

function decodeBytes(bytes: Uint8Array, notes: string[], given: string | undefined): string {
  const { decoder, encoding } = decoderFor(bytes, given);
  try {
    return mendDecoded(decoder.decode(bytes), decoder.encoding);
  } catch {
    if (encoding) fail("file", `it is not valid ${show(encoding)} text. It may be cut short.`);
  }
  const loose = new TextDecoder().decode(bytes);
  if (/[^\p{ASCII}\ufffd]/u.test(loose))
    fail(
      placeOf(loose, loose.indexOf("\ufffd")),
      "a byte here is not UTF-8, though others are. Correct it, or set encoding.",
    );
  // Digits and separators are the same in every code page, so only names and labels rest on this guess.
  notes.push("The text is not UTF-8, and was read as Windows-1252. If names look wrong, set encoding.");
  return mendDecoded(new TextDecoder("windows-1252").decode(bytes), "windows-1252");
}

/** What Windows-1252 has for the bytes 0x80 to 0x9f. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Node 20 decodes Windows-1252 as Latin-1, which has control characters for those bytes. */
export function mendDecoded(text: string, encoding: string): string {
  if (encoding !== "windows-1252") return text;
  return text.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]);
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, "\xef\xbb\xbf")) return "utf-8";
  if (startsWith(bytes, "\xff\xfe")) return "utf-16le";
  if (startsWith(bytes, "\xfe\xff")) return "utf-16be";
  // Without a mark, UTF-16 shows in the zero byte that each ASCII character has.
  const zeros = [0, 0];
  const start = bytes.subarray(0, 1000);
  start.forEach((byte, i) => byte === 0 && zeros[i & 1]++);
  if (Math.abs(zeros[0] - zeros[1]) <= start.length / 8) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}
