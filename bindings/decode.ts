// The modules are embedded as printable text, in which a byte is one character or, if it is rare, two.
// After gzip that is as small as the bytes themselves; hex is an eighth larger, and base64 a quarter.

/** The characters from "#" to "~" that are safe in a string and in a page. */
export const DIGITS =
  "#$%&'()*+,-./0123456789:;=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_`abcdefghijklmnopqrstuvwxyz{|}~";
/** So many digits stand for the commonest ranks. Each of the others starts a pair. */
export const SINGLES = 88;

/** `ranked` lists the bytes from the commonest on. */
export function decode(text: string, ranked: readonly number[]): Uint8Array<ArrayBuffer> {
  const valueOf = new Uint8Array(128);
  for (let digit = 0; digit < DIGITS.length; digit++) valueOf[DIGITS.charCodeAt(digit)] = digit;
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = valueOf[text.charCodeAt(i)];
    bytes[length++] =
      ranked[digit < SINGLES ? digit : SINGLES * (digit - SINGLES + 1) + valueOf[text.charCodeAt(++i)]];
  }
  return bytes.subarray(0, length);
}
