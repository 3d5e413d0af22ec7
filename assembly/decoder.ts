// A module of its own, which unpacks the others. Cold JavaScript would take 8 ms over this loop.
// scripts/embed.js describes the code.

/** Memory starts with a table of bytes by character, and two more for the characters after a "}" and a "~". */
const TABLE: usize = 128;
const LAST_SINGLE: usize = 124;

/** Then come a rule for each opcode, and the place that each stream has reached. */
const RULES: usize = 3 * TABLE;
const CURSORS: usize = RULES + 256;

/** Decodes the text from `start` to `end`. The module goes after it. Returns its length. */
export function decode(start: usize, end: usize): usize {
  let length: usize = 0;
  for (let at = start; at < end;) {
    let code: usize = load<u8>(at++);
    if (code > LAST_SINGLE) code = TABLE * (code - LAST_SINGLE) + load<u8>(at++);
    store<u8>(start + length++, load<u8>(code));
  }
  for (let out = end, rule: usize = 0; out < end + length; out++) {
    const cursor = rule & 12;
    const at = load<usize>(cursor, CURSORS);
    const byte: usize = load<u8>(start + at);
    store<usize>(cursor, at + 1, CURSORS);
    store<u8>(out, byte);
    rule = rule == 0 ? load<u8>(byte, RULES) : (rule & 3) > 1 ? rule - 1 : 0;
  }
  return length;
}
