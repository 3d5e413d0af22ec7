// The JavaScript half of evaluations.py. Each constraint is put in the form c(x) <= 0.
import { json } from "node:stream/consumers";
import { compile, evaluate } from "conex";
import { WORKLOADS } from "../../bench/workloads/problems.js";

function atPoints({ workload, problem = WORKLOADS[workload]()(), points }) {
  const compiled = compile(problem);
  return points.map((x) => {
    const { objective, gradient, constraintValues, jacobian } = evaluate(compiled, x);
    const values = [objective];
    const rows = [[...gradient]];
    problem.constraints.forEach(({ lower, upper }, i) => {
      const sign = upper === undefined ? -1 : 1;
      const row = new Array(x.length).fill(0);
      for (let p = jacobian.rowStarts[i]; p < jacobian.rowStarts[i + 1]; p++) {
        row[jacobian.indices[p]] = sign * jacobian.values[p];
      }
      values.push(sign * (constraintValues[i] - (upper ?? lower)));
      rows.push(row);
    });
    return [values, rows];
  });
}

console.log(JSON.stringify((await json(process.stdin)).map(atPoints)));
