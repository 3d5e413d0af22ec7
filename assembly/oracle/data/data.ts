import { BLOCK, Order } from "../../codes";
import { Query, Term } from "../term";
import { Pass } from "./pass";

function blocksOf(pass: Pass, query: Query): i32 {
  return (pass.rowsRead(query) + BLOCK - 1) / BLOCK;
}

/** All the data terms of a problem. */
export class Data extends Term {
  readonly passes: Pass[] = [];
  /** Rows read so far, over all passes. */
  rowsRead: f64 = 0;

  add(query: Query): void {
    for (let k = 0; k < this.passes.length; k++) {
      const pass = this.passes[k];
      if (query.point.order == Order.Hessian) pass.weigh(query);
      pass.sumBlocks(query, 0, 0, blocksOf(pass, query));
      pass.deliver(query, 0);
      this.rowsRead += pass.rowsRead(query) as f64;
    }
  }
}
