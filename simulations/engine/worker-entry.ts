// The entry of a Web Worker or a worker thread.
import { InputError } from "../../src/study/errors.ts";
import { nodeThreads, perform, type Reply, type Request } from "./task-worker.ts";
import { Tasks } from "./tasks.ts";

const port = (nodeThreads()?.parentPort ?? globalThis) as unknown as MessagePort;
const reply = (message: Reply): void => port.postMessage(message);
const tasks = new Tasks();

port.addEventListener("message", ({ data: { id, name, input } }: MessageEvent<Request>) => {
  try {
    reply({ id, output: perform(tasks, name, input, (progress) => reply({ id, progress })) });
  } catch (error) {
    if (error instanceof InputError) reply({ id, problems: error.problems });
    else reply({ id, fault: error instanceof Error ? error.message : String(error) });
  }
});
reply({ id: 0, output: "ready" });
