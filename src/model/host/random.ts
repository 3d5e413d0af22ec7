/** A seeded generator, uniform on [0, 1): sfc32, with 128 bits of state. Streams of one seed are independent. */
export function seeded(seed: number, stream: number = 0): () => number {
  let [a, b, c, counter] = [seed >>> 0, Math.floor(seed / 2 ** 32) ^ 0x9e3779b9, stream ^ 0x243f6a88, 1];
  const next = (): number => {
    const t = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + t) | 0;
    return (t >>> 0) / 2 ** 32;
  };
  for (let k = 0; k < 15; k++) next();
  return next;
}
