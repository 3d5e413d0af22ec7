// The same network in TensorFlow.js, on its WebAssembly back end with SIMD and one thread.
import "@tensorflow/tfjs-backend-wasm";
import * as tf from "@tensorflow/tfjs-core";

export async function tensorflowNetwork({ dense, labels }, hidden, classes, x) {
  tf.enableProdMode();
  await tf.setBackend("wasm");
  if (!tf.env().getBool("WASM_HAS_SIMD_SUPPORT")) throw new Error("TensorFlow.js found no SIMD.");
  const { rows, columns, values } = dense;
  const data = Float32Array.from(values);
  let used = 0;
  const [W1, b1, W2, b2] = [[columns, hidden], [hidden], [hidden, classes], [classes]].map((shape) =>
    tf.tensor(Float32Array.from(x.subarray(used, (used += tf.util.sizeFromShape(shape)))), shape),
  );

  // This back end has no sparse product, so sparse rows are held densely.
  return (size, random) =>
    tf.tidy(() => {
      // Copying rows is quicker than its `gather`, as transposing first is than `matMul`'s own flags.
      const [batch, labelled] = [columns, classes].map((width) => new Float32Array(size * width));
      for (let r = 0; r < size; r++) {
        const i = Math.floor(random() * rows);
        batch.set(data.subarray(i * columns, (i + 1) * columns), r * columns);
        labelled[r * classes + labels[i]] = 1;
      }
      const [a, y] = [tf.tensor2d(batch, [size, columns]), tf.tensor2d(labelled, [size, classes])];
      // The way back is written out, which spares it the cost of a tape.
      const h = tf.tanh(tf.fused.matMul({ a, b: W1, bias: b1 }));
      const p = tf.softmax(tf.fused.matMul({ a: h, b: W2, bias: b2 }));
      const above = tf.div(tf.sub(p, y), size);
      const below = tf.mul(tf.matMul(above, tf.transpose(W2)), tf.sub(1, tf.square(h)));
      const gradient = [
        tf.matMul(tf.transpose(a), below),
        tf.sum(below, 0),
        tf.matMul(tf.transpose(h), above),
        tf.sum(above, 0),
      ];
      const loss = tf.neg(tf.mean(tf.log(tf.sum(tf.mul(p, y), 1))));
      // `tidy` would search any array that is returned, entry by entry.
      for (const tensor of [loss, ...gradient]) tensor.dataSync();
    });
}
