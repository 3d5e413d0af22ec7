// A module of its own, which unpacks the others. Cold JavaScript would take 8 ms over this loop.
// scripts/embed.js describes the code.

/** Memory starts with a table of bytes by character, and two more for the characters after a "}" and a "~". */
const TABLE: usize = 128;
const LAST_SINGLE: usize = 124;

/** Decodes the text from `start` to `end` in place, and returns where the bytes end. */
export function decode(start: usize, end: usize): usize {
  let out = start;
  for (let at = start; at < end;) {
    let code: usize = load<u8>(at++);
    if (code > LAST_SINGLE) code = TABLE * (code - LAST_SINGLE) + load<u8>(at++);
    store<u8>(out++, load<u8>(code));
  }
  return out;
}
