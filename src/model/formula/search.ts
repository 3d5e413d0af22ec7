import { Op } from "../../../bindings/codes.js";
import type { Nodes } from "./degree.js";

export interface Search {
  /** The operations under the last root, in no order. */
  found: Int32Array;
  /** Returns how many there are. A root of -1 has none. */
  from(root: number, onVariable?: (variable: number) => void): number;
}

/** Finds what one node after another depends on, in time proportional to the answer and with no allocation. */
export function makeSearch({ ops, a, b }: Nodes): Search {
  const found = new Int32Array(ops.length);
  const seen = new Int32Array(ops.length);
  let [stamp, count] = [0, 0];
  const visit = (node: number, onVariable?: (variable: number) => void): void => {
    if (seen[node] === stamp) return;
    seen[node] = stamp;
    if (ops[node] > Op.Input) found[count++] = node;
    else if (ops[node] === Op.Variable) onVariable?.(node);
  };
  const from: Search["from"] = (root, onVariable) => {
    stamp++;
    count = 0;
    if (root >= 0) visit(root, onVariable);
    for (let k = 0; k < count; k++) {
      visit(a[found[k]], onVariable);
      visit(b[found[k]], onVariable);
    }
    return count;
  };
  return { found, from };
}
