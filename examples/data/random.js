// Made-up data for the examples. It is seeded, so every run prints the same.

/** Uniform on (0, 1), by the Park-Miller generator, and standard normal, by Box-Muller. */
export function seeded(seed) {
  const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
