// The usual way to train under a constraint: Adam on the Lagrangian, and gradient ascent on the multiplier.

/** `sample(x)` gives one mini-batch's gradients, and its constraint's excess over the limit. The rate falls linearly to 0. */
export function adamOnLagrangian(x0, sample, { steps, rate, dualRate }) {
  const x = x0.slice();
  const [first, second] = [0, 1].map(() => new Float64Array(x.length));
  let multiplier = 0;
  for (let t = 1; t <= steps; t++) {
    const { gradient, excess, excessGradient } = sample(x);
    multiplier = Math.max(0, multiplier + dualRate * excess);
    const step = (rate * (1 - (t - 1) / steps)) / (1 - 0.9 ** t);
    for (let j = 0; j < x.length; j++) {
      const slope = gradient[j] + multiplier * excessGradient[j];
      first[j] += 0.1 * (slope - first[j]);
      second[j] += 0.001 * (slope * slope - second[j]);
      x[j] -= (step * first[j]) / (Math.sqrt(second[j] / (1 - 0.999 ** t)) + 1e-8);
    }
  }
  return x;
}
