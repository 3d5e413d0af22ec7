import { Order, Signal } from "../../codes";
import { Coroutine } from "../../coroutine";
import { Quadratic } from "../forms";
import { Query } from "../term";
import { Job, runAll } from "./thread-pool";
import { Pass } from "./pass";

/** The terms of a problem that read large arrays. Its tasks are the shares of the passes, and then the strips of the forms. */
@final
export class Data extends Job {
  readonly passes: Pass[] = [];
  readonly forms: Quadratic[] = [];
  /** Rows read so far, over all passes. */
  @host rowsRead: f64 = 0;
  /** The matrices that the host holds come in this many parts, of which `round` is the one wanted. */
  rounds: i32 = 1;
  @host round: i32 = 0;
  private readonly passOf: Pass[] = [];
  private readonly shareOf: i32[] = [];
  private query: Query | null = null;

  /** Splits a pass into one more part that a thread can take. */
  addShare(pass: Pass): void {
    this.passOf.push(pass);
    this.shareOf.push(pass.shareCount);
    pass.addShare();
  }

  run(task: i32): void {
    const query = this.query as Query;
    const shares = this.shareOf.length;
    if (task < shares) this.passOf[task].sumShare(query, this.shareOf[task], this.round);
    else if (this.round == 0) this.forms[task - shares].multiply(query.point.x);
  }

  add(query: Query, coroutine: Coroutine): void {
    const shares = this.shareOf.length;
    const tasks = shares + this.forms.length;
    if (tasks == 0) return;
    this.query = query;
    for (let k = 0; k < this.passes.length; k++) {
      if (query.point.order == Order.Hessian) this.passes[k].weigh(query);
      this.rowsRead += f64(this.passes[k].rowsRead(query));
    }
    for (this.round = 0; this.round < this.rounds; this.round++) {
      if (this.rounds > 1) coroutine.suspend(Signal.Rows);
      // Mini-batches draw from one generator, so they keep to one thread.
      if (query.sampled) for (let task = 0; task < tasks; task++) this.run(task);
      else runAll(this, tasks);
    }
    for (let task = 0; task < shares; task++) this.passOf[task].deliver(query, this.shareOf[task]);
    for (let k = 0; k < this.forms.length; k++) this.forms[k].add(query);
  }
}
