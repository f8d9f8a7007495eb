import { perform, type TaskWorker, type TaskOutput } from "./task-worker.ts";
import { Tasks } from "./tasks.ts";

/** Lets input, painting and signals through. A timer would do too, but browsers slow those in a hidden tab. */
function pause(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

export function localWorker(): TaskWorker {
  const tasks = new Tasks();
  let isClosed = false;
  return {
    isLocal: true,
    async call(name, input, onProgress) {
      await pause();
      if (isClosed) throw new Error("The run has ended.");
      return perform(tasks, name, input, onProgress) as TaskOutput<typeof name>;
    },
    close: () => void (isClosed = true),
  };
}
