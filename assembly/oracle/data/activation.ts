// The activations of hidden units, over an even number of rows.
import { Activation } from "../../codes";
import { Vec } from "../../memory";
import { vectorExp } from "../../math/exp";

/** h = σ(h + bias) */
export function activate(activation: Activation, h: Vec, bias: f64, n: i32): void {
  const shift = f64x2.splat(bias);
  if (activation == Activation.Relu) {
    const zero = f64x2.splat(0);
    for (let r = 0; r < n; r += 2) h.setPair(r, f64x2.pmax(f64x2.add(h.pair(r), shift), zero));
    return;
  }
  // tanh a = 1 - 2 / (1 + exp 2a), which is right even where exp overflows.
  const one = f64x2.splat(1);
  const two = f64x2.splat(2);
  for (let r = 0; r < n; r += 2) h.setPair(r, f64x2.mul(two, f64x2.add(h.pair(r), shift)));
  vectorExp(h, h, n);
  for (let r = 0; r < n; r += 2) h.setPair(r, f64x2.sub(one, f64x2.div(two, f64x2.add(one, h.pair(r)))));
}

/** Multiplies slopes by σ′, which it finds from the output h. At its kink, relu's is 0. */
export function chainActivation(activation: Activation, slopes: Vec, h: Vec, n: i32): void {
  if (activation == Activation.Relu) {
    const zero = f64x2.splat(0);
    for (let r = 0; r < n; r += 2) slopes.setPair(r, v128.and(slopes.pair(r), f64x2.gt(h.pair(r), zero)));
    return;
  }
  const one = f64x2.splat(1);
  for (let r = 0; r < n; r += 2)
    slopes.setPair(r, f64x2.mul(slopes.pair(r), f64x2.sub(one, f64x2.mul(h.pair(r), h.pair(r)))));
}
