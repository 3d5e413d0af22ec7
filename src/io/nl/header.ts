// The ten lines of text that open every .nl file. See D. M. Gay, "Writing .nl Files" (2005).
import { MAX_NODES } from "../../model/formula/expression.js";
import { fail, unexpected } from "../errors.js";
import { type Source, unpack } from "../text/decode.js";
import { toUtf8 } from "../text/utf8.js";
import { BinaryCursor, type Cursor, TextCursor, type Widths } from "./cursor.js";
import { refuseSize } from "./program.js";

const HEADER_LINES = 10;

/** By the file's first letter, in either case. */
const BINARY_FORMATS: Partial<Record<string, Widths>> = {
  b: { opcode: 4, integer: 4 },
  z: { opcode: 2, integer: 4 },
  h: { opcode: 2, integer: 8 },
};

export interface Header {
  /** The numbers on the first line, which a .sol file repeats: a count, that many options, and perhaps a tolerance. */
  options: number[];
  variables: number;
  constraints: number;
  objectives: number;
  definedVariables: number;
  /** The entries of all J segments, and of all G segments. */
  nonzeros: { J: number; G: number };
  /** Whether the writer takes suffixes back. */
  wantsSuffixes: boolean;
}

/** Reads the header, and returns it with a cursor at the first segment. */
export function openNl(source: Source): { header: Header; cursor: Cursor } {
  const contents = unpack(source);
  const start = typeof contents === "string" ? "" : String.fromCharCode(...contents.subarray(0, 2));
  const letter = /^.[\d\s]/.test(start) ? start[0].toLowerCase() : "";
  const widths = BINARY_FORMATS[letter];
  if (typeof contents === "string" || !widths) {
    const { bytes, isEnded } = toUtf8(contents);
    const cursor = new TextCursor(bytes);
    const { header } = readHeader(cursor, "g", bytes.length - (isEnded ? 0 : 1));
    // Only this shows that the last number is whole.
    if (!isEnded) fail("file", "its last line has no end. It may be cut short.");
    return { header, cursor };
  }
  let end = 0;
  for (let k = 0; k < HEADER_LINES; k++) end = contents.indexOf(10, end) + 1 || contents.length;
  const { header, arithmetic } = readHeader(
    new TextCursor(toUtf8(contents.subarray(0, end)).bytes),
    letter,
    contents.length,
  );
  if (arithmetic > 2) unexpected("line 6", "IEEE arithmetic, of kind 1 or 2", arithmetic);
  return { header, cursor: new BinaryCursor(contents, end, arithmetic !== 2, widths) };
}

function readHeader(cursor: TextCursor, tag: string, size: number): { header: Header; arithmetic: number } {
  const first = cursor.tag();
  if (first.toLowerCase() !== tag)
    unexpected(
      cursor.place,
      'a .nl file, which starts with "g", or with "b", "z" or "h" if it is given as bytes',
      first,
    );
  const options: number[] = [];
  while (cursor.findWord()) options.push(cursor.finite());

  const counts = (least: number): number[] => {
    cursor.startRecord();
    const line: number[] = [];
    while (cursor.findWord() || line.length < least) line.push(cursor.index("a count", 2 ** 31));
    return line;
  };
  const total = (line: number[]): number => line.reduce((sum, count) => sum + count, 0);
  const refuse = (what: string, count: number = 0): void => {
    if (count > 0) fail(cursor.place, `conex does not handle ${what}, and the model has ${count}.`);
  };

  const [variables, constraints, objectives, , , logical] = counts(3);
  // Each takes at least a byte, so nothing is allocated on the header's word alone.
  if (variables + constraints + objectives > size)
    fail(
      cursor.place,
      `a file of ${size} bytes cannot hold ${variables} variables, ${constraints} constraints and ${objectives} objectives. It is cut short or damaged.`,
    );
  if (variables === 0) fail(cursor.place, "the model has no variables.");
  refuse("logical constraints", logical);
  refuse("complementarity constraints", total(counts(2).slice(2, 4)));
  counts(2); // Network constraints, which are read as any others.
  counts(2); // Nonlinear variables.
  const [, functions, arithmetic = 0, flags = 0] = counts(2);
  refuse("imported functions", functions);
  refuse("integer variables (binary ones included)", total(counts(2)));
  const [J, G] = counts(2);
  counts(2); // The longest names.
  const definedVariables = total(counts(3));
  // A function of k variables takes k - 1 operations or more, unless it shares them through a defined variable.
  if (definedVariables === 0 && J + G - constraints - objectives > MAX_NODES) refuseSize();
  const header = {
    options,
    variables,
    constraints,
    objectives,
    definedVariables,
    nonzeros: { J, G },
    wantsSuffixes: flags % 2 === 1,
  };
  return { header, arithmetic };
}
