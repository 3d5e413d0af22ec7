import { BLOCK, Order } from "../../codes";
import { Query, Term } from "../term";
import { Job, runAll } from "./thread-pool";
import { Pass } from "./pass";

/** Sums every share of every pass. */
class Summing extends Job {
  readonly passes: Pass[] = [];
  readonly shares: i32[] = [];
  query: Query | null = null;

  run(task: i32): void {
    const pass = this.passes[task];
    const share = this.shares[task];
    const query = this.query as Query;
    const blocks = f64((pass.rowsRead(query) + BLOCK - 1) / BLOCK) / f64(pass.shareCount);
    pass.sumBlocks(
      query,
      share,
      nearest(blocks * f64(share)) as i32,
      nearest(blocks * f64(share + 1)) as i32,
    );
  }
}

/** All the data terms of a problem. */
export class Data extends Term {
  readonly passes: Pass[] = [];
  /** Rows read so far, over all passes. */
  @host rowsRead: f64 = 0;
  private readonly job: Summing = new Summing();

  /** Splits a pass into one more part that a thread can take. */
  addShare(pass: Pass): void {
    this.job.passes.push(pass);
    this.job.shares.push(pass.shareCount);
    pass.addShare();
  }

  add(query: Query): void {
    const job = this.job;
    const tasks = job.shares.length;
    job.query = query;
    for (let k = 0; k < this.passes.length; k++) {
      if (query.point.order == Order.Hessian) this.passes[k].weigh(query);
      this.rowsRead += f64(this.passes[k].rowsRead(query));
    }
    // Mini-batches draw from one generator, so they keep to one thread.
    if (query.sampled) for (let task = 0; task < tasks; task++) job.run(task);
    else if (tasks > 0) runAll(job, tasks);
    for (let task = 0; task < tasks; task++) job.passes[task].deliver(query, job.shares[task]);
  }
}
