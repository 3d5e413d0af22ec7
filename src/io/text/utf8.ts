// A file's text as bytes, for a reader that makes no strings.
import { decode } from "./decode.js";

const NEWLINE = 10;
const RETURN = 13;

/**
 * UTF-8 in which every line ends in "\n" or "\r\n", and all spaces are ASCII.
 * `isEnded` is false if a last line with words in it had to be ended. Plain ASCII is not copied.
 */
export function toUtf8(contents: string | Uint8Array): { bytes: Uint8Array; isEnded: boolean } {
  if (typeof contents !== "string" && isPlain(contents)) return { bytes: contents, isEnded: true };
  const text = decode(contents).replace(/[^\S\n\t ]/g, " ");
  const lastLine = text.slice(text.lastIndexOf("\n") + 1);
  return {
    bytes: new TextEncoder().encode(lastLine === "" ? text : `${text}\n`),
    isEnded: lastLine.trim() === "",
  };
}

/** Whether it is ASCII with no NUL, and with every line ended by "\n" or "\r\n". It looks at four bytes at a time. */
function isPlain(bytes: Uint8Array): boolean {
  if (bytes.length < 4 || bytes.at(-1) !== NEWLINE) return false;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const last = bytes.length - 4;
  let odd = 0;
  let returns = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    const word = view.getInt32(at < last ? at : last, true);
    // Taking 1 from each ASCII byte sets a top bit only if one of them is 0.
    odd |= word | (word - 0x01010101);
    returns |= (word ^ 0x0d0d0d0d) - 0x01010101;
  }
  return (odd & 0x80808080) === 0 && ((returns & 0x80808080) === 0 || !hasLoneReturn(bytes));
}

function hasLoneReturn(bytes: Uint8Array): boolean {
  for (let i = 0; i < bytes.length; i++) if (bytes[i] === RETURN && bytes[i + 1] !== NEWLINE) return true;
  return false;
}
