// A module of its own, which unpacks the others. Cold JavaScript would take 8 ms over this loop.
// scripts/embed.js describes the code.

/** Memory starts with a table of bytes by character, and two more for the characters after a "}" and a "~". */
const TABLE: usize = 128;
const LAST_SINGLE: usize = 124;

/** The opcodes local.get, local.set and local.tee. */
const FIRST_LOCAL_OP: u8 = 0x20;
const LAST_LOCAL_OP: u8 = 0x22;

/** Decodes the text from `start` to `end`, whose first `split` bytes are the main stream. The module goes after it. Returns its length. */
export function decode(start: usize, end: usize, split: usize): usize {
  let length: usize = 0;
  for (let at = start; at < end;) {
    let code: usize = load<u8>(at++);
    if (code > LAST_SINGLE) code = TABLE * (code - LAST_SINGLE) + load<u8>(at++);
    store<u8>(start + length++, load<u8>(code));
  }
  for (let main = start, locals = start + split, out = end; main < start + split; main++) {
    const byte = load<u8>(main);
    store<u8>(out++, byte);
    if (byte >= FIRST_LOCAL_OP && byte <= LAST_LOCAL_OP) store<u8>(out++, load<u8>(locals++));
  }
  return length;
}
