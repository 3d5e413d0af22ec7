// fair-adult with batches of 128: within 1% of the optimum and 5e-3 of feasibility in 30 passes, on 9 of 10 seeds.
import assert from "node:assert/strict";
import { minimize } from "conex";
import { WORKLOADS } from "../../bench/workloads/problems.js";

const OPTIMUM = 0.355668;
const build = WORKLOADS["fair-adult"]();
let hits = 0;
for (let seed = 0; seed < 10; seed++) {
  const { objective, constraintValues, passes } = minimize(build({ batchSize: 128 }), {
    method: "conex",
    seed,
    maxPasses: 30,
  });
  const [error, violation] = [objective / OPTIMUM - 1, Math.max(...constraintValues) - 0.02];
  console.log(
    `seed ${seed}: objective ${(100 * error).toFixed(2)}%, violation ${violation.toExponential(1)}, ${passes.toFixed(1)} passes`,
  );
  if (Math.abs(error) <= 0.01 && violation <= 5e-3 && passes <= 30) hits++;
}
assert.ok(hits >= 9, `only ${hits} of 10 seeds`);
