// A network in plain JavaScript, from the layout in docs/modelling.md.
import { times, total } from "./naive.js";

const ACTIVATIONS = { tanh: Math.tanh, relu: (a) => Math.max(a, 0) };

export function countWeights(sizes) {
  return total(sizes.slice(1).map((units, l) => (sizes[l] + 1) * units));
}

/** z for one row: its score, or the log-probability of its class. */
export function naiveScore({ hidden, activation = "tanh", classes = 1, offset = 0 }, x, row, label) {
  let [values, first] = [row, offset];
  [...hidden, classes].forEach((units, l) => {
    const inputs = [...values, 1];
    const sums = times(units, (k) => total(inputs.map((input, j) => input * x[first + j * units + k])));
    first += inputs.length * units;
    values = l < hidden.length ? sums.map(ACTIVATIONS[activation]) : sums;
  });
  return classes === 1 ? values[0] : values[label] - Math.log(total(values.map(Math.exp)));
}
