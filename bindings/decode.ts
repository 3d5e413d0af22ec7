/** The modules are embedded in hex. After gzip that is an eighth smaller than base64, which hides repeats. */
export function decode(hex: string): Uint8Array<ArrayBuffer> {
  // Node's Buffer and the newer fromHex are many times quicker than a loop.
  const host = globalThis as { Buffer?: { from(text: string, encoding: string): Uint8Array<ArrayBuffer> } };
  const native = Uint8Array as { fromHex?(text: string): Uint8Array<ArrayBuffer> };
  if (native.fromHex) return native.fromHex(hex);
  if (host.Buffer) return host.Buffer.from(hex, "hex");
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) {
    // "0" is 48 and "a" is 97.
    bytes[i] = 16 * ((hex.charCodeAt(2 * i) - 48) % 39) + ((hex.charCodeAt(2 * i + 1) - 48) % 39);
  }
  return bytes;
}
