// A softmax network with one layer of tanh units, as one would write it by hand in JavaScript.

/** Returns a function that writes the gradient of a mini-batch's cross-entropy. Rows are { indices, values }. */
export function plainNetwork({ rows, columns, labels }, hidden, classes) {
  const second = (columns + 1) * hidden;
  const n = second + (hidden + 1) * classes;
  const [h, back, p] = [hidden, hidden, classes].map((size) => new Float64Array(size));

  function add(x, i, weight, gradient) {
    const { indices, values } = rows[i];
    for (let u = 0; u < hidden; u++) h[u] = x[second - hidden + u];
    for (let e = 0; e < indices.length; e++)
      for (let u = 0, at = indices[e] * hidden; u < hidden; u++) h[u] += values[e] * x[at + u];
    for (let u = 0; u < hidden; u++) h[u] = 1 - 2 / (1 + Math.exp(2 * h[u]));
    let [top, total] = [-Infinity, 0];
    for (let k = 0; k < classes; k++) {
      p[k] = x[n - classes + k];
      for (let u = 0; u < hidden; u++) p[k] += x[second + k * hidden + u] * h[u];
      top = Math.max(top, p[k]);
    }
    for (let k = 0; k < classes; k++) total += p[k] = Math.exp(p[k] - top);
    for (let k = 0; k < classes; k++) p[k] /= total;
    back.fill(0);
    for (let k = 0; k < classes; k++) {
      const d = weight * (p[k] - Number(k === labels[i]));
      gradient[n - classes + k] += d;
      for (let u = 0, at = second + k * hidden; u < hidden; u++) {
        gradient[at + u] += d * h[u];
        back[u] += d * x[at + u];
      }
    }
    for (let u = 0; u < hidden; u++) gradient[second - hidden + u] += back[u] *= 1 - h[u] * h[u];
    for (let e = 0; e < indices.length; e++)
      for (let u = 0, at = indices[e] * hidden; u < hidden; u++) gradient[at + u] += values[e] * back[u];
    return -weight * Math.log(p[labels[i]]);
  }

  return (x, gradient, size, random) => {
    let value = 0;
    for (let b = 0; b < size; b++) value += add(x, Math.floor(random() * rows.length), 1 / size, gradient);
    return value;
  };
}
