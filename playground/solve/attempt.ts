import type { Iteration, Options } from "conex";
import { minimizeInWorker } from "conex/worker";
import { byId, setRunning } from "../dom.js";
import type { Landscape } from "../landscape/landscape.js";
import { toProblem, type Typed } from "../problem/read.js";
import { showProgress, showResult, showStatus } from "./outcome.js";
import { Residuals } from "./residuals.js";
import { Trace } from "./trace.js";

/** Above the default, so that many starts can finish. Cancel is always there. */
const MAX_ITERATIONS = 1_000_000;

/** Runs one solve at a time, and draws it as it goes. */
export class Attempt {
  private readonly residuals = new Residuals();
  private current: AbortController | undefined;

  constructor(private readonly landscape: Landscape) {}

  cancel(): void {
    this.current?.abort();
  }

  /** Drops the solve and its result, which no longer belong to the problem. */
  clear(status: string, message: string): void {
    this.replace(undefined);
    this.residuals.show([], 1);
    this.landscape.follow([]);
    showStatus(status, message);
  }

  async solve(typed: Typed, options: Options): Promise<void> {
    const controller = new AbortController();
    const trace = new Trace();
    let frame = 0;
    const draw = (end?: Float64Array): void => {
      frame = 0;
      if (this.current !== controller) return;
      const { iterations } = trace;
      this.residuals.show(iterations, options.tolerance ?? 0);
      this.landscape.follow(
        iterations.map(({ x }) => x),
        end,
      );
      if (iterations.length > 0) showProgress(iterations[iterations.length - 1]);
    };
    const onIteration = (iteration: Iteration): void => {
      trace.add(iteration);
      frame ||= requestAnimationFrame(() => draw());
    };

    this.clear("solving", "");
    this.replace(controller);
    try {
      const { signal } = controller;
      const result = await minimizeInWorker(toProblem(typed), {
        ...options,
        maxIterations: MAX_ITERATIONS,
        onIteration,
        signal,
      });
      if (this.current !== controller) return;
      draw(result.x);
      if (result.status !== "unbounded") this.landscape.reveal();
      showResult(result);
    } catch (error) {
      if (this.current === controller)
        showStatus("error", error instanceof Error ? error.message : String(error));
    } finally {
      if (this.current === controller) this.replace(undefined);
    }
  }

  private replace(controller: AbortController | undefined): void {
    this.cancel();
    this.current = controller;
    setRunning(byId("solve"), byId("cancel"), controller !== undefined);
  }
}
