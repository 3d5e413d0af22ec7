// The script that a worker runs: one solve.
import { revive } from "../expressions/recording.js";
import { type AsyncOptions, InputError, type Iteration, minimizeAsync, type Problem } from "../index.js";
import {
  type Ending,
  isObject,
  type Job,
  MAX_AHEAD,
  type Progress,
  READY,
  type Request,
} from "./protocol.js";

function serve(port: MessagePort): void {
  const controller = new AbortController();
  let unseen = 0;
  let resume: (() => void) | undefined;

  function report(progress: Progress): void {
    unseen++;
    port.postMessage(progress);
  }

  async function run(job: Job): Promise<Ending> {
    const onIteration = (iteration: Iteration): Promise<void> | undefined => {
      if (job.wantsIterations) report({ kind: "iteration", iteration });
      return unseen < MAX_AHEAD ? undefined : new Promise((resolve) => (resume = resolve));
    };
    const log = job.wantsLog && ((line: string) => report({ kind: "log", line }));
    if (job.isCancelled) controller.abort();
    revive(job.recording);
    try {
      // A misused `log`, `onIteration` or `signal` is still among the options, for the core to refuse.
      const options = isObject(job.options)
        ? { log, onIteration, signal: controller.signal, ...job.options }
        : job.options;
      return { kind: "result", result: await minimizeAsync(job.problem as Problem, options as AsyncOptions) };
    } catch (error) {
      if (!(error instanceof InputError)) return { kind: "error", error };
      const { field, message, position } = error;
      const reason = message.slice(new InputError(field, "").message.length);
      return { kind: "refusal", field, reason, position };
    }
  }

  port.onmessage = async ({ data }: MessageEvent<Request>) => {
    if (data.kind === "job") port.postMessage(await run(data));
    else if (data.kind === "cancel") controller.abort();
    else if (--unseen < MAX_AHEAD) resume?.();
  };
}

const parent =
  typeof postMessage === "function" ? self : process.getBuiltinModule("node:worker_threads").parentPort;
const scope = parent as Pick<MessagePort, "onmessage" | "postMessage">;
scope.onmessage = ({ data }: MessageEvent<MessagePort>) => serve(data);
scope.postMessage(READY);
