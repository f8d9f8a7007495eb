import { InputError } from "../../src/study/errors.ts";
import {
  nodeThreads,
  type TaskWorker,
  type OnTaskProgress,
  type Reply,
  type Request,
  type TaskOutput,
} from "./task-worker.ts";

interface Thread {
  postMessage(request: Request): void;
  terminate(): unknown;
}

let scriptUrl: string | undefined;

function startThread(source: string, onReply: (reply: Reply) => void, onError: (error: Error) => void): Thread {
  const threads = nodeThreads();
  if (threads) {
    // The host's own flags, such as --input-type or a loader, are not meant for this script.
    return new threads.Worker(source, { eval: true, execArgv: [] }).on("message", onReply).on("error", onError);
  }
  // A blob has the page's origin, whichever origin served this script.
  scriptUrl ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(scriptUrl);
  worker.onmessage = ({ data }: MessageEvent<Reply>): void => onReply(data);
  worker.onerror = (event): void => {
    event.preventDefault();
    onError(new Error(event.message ?? "A worker could not start."));
  };
  return worker;
}

interface Waiting {
  readonly resolve: (output: unknown) => void;
  readonly reject: (error: Error) => void;
  readonly onProgress?: OnTaskProgress;
}

/** Starts a worker, which lives until it is closed or `signal` aborts. Rejects where workers are forbidden. */
export async function threadWorker(signal: AbortSignal): Promise<TaskWorker> {
  const { default: source } = await import("virtual:worker-source");
  signal.throwIfAborted();
  const waiting = new Map<number, Waiting>();
  let lastId = 0;
  let ending: Error | undefined;

  const answer = (id: number, onProgress?: OnTaskProgress): Promise<unknown> =>
    new Promise((resolve, reject) => (ending ? reject(ending) : waiting.set(id, { resolve, reject, onProgress })));

  function receive(reply: Reply): void {
    const caller = waiting.get(reply.id);
    if ("progress" in reply) return caller?.onProgress?.(reply.progress);
    waiting.delete(reply.id);
    if ("output" in reply) caller?.resolve(reply.output);
    else caller?.reject("problems" in reply ? new InputError(reply.problems) : new Error(reply.fault));
  }

  function end(error: Error): void {
    ending ??= error;
    thread.terminate();
    for (const { reject } of waiting.values()) reject(ending);
    waiting.clear();
  }

  const thread = startThread(source, receive, end);
  const close = (): void => end(new Error("The run has ended."));
  signal.addEventListener("abort", close, { once: true });
  await answer(0);
  return {
    isLocal: false,
    call(name, input, onProgress) {
      thread.postMessage({ id: ++lastId, name, input });
      return answer(lastId, onProgress) as Promise<TaskOutput<typeof name>>;
    },
    close,
  };
}
