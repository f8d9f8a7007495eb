// The main thread: it passes on the working thread's output, shows its progress, and ends it at Ctrl-C.
import { fstatSync, realpathSync, writeFileSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { ProgressLine } from "./progress-line.ts";
import type { Progress } from "./progress.ts";

function failedToWrite({ code, message }: NodeJS.ErrnoException): never {
  // A reader such as `head` may close the pipe early, which is no fault.
  if (code !== "EPIPE") process.stderr.write(`The output is incomplete, as it could not be written: ${message}\n`);
  return process.exit(code === "EPIPE" ? 0 : 1);
}

/** To a file, Node's own stream takes a partial write for a whole one, as when a disk fills. */
function print(chunk: Buffer): void {
  try {
    if (fstatSync(1).isFile()) writeFileSync(1, chunk);
    else process.stdout.write(chunk);
  } catch (error) {
    failedToWrite(error as NodeJS.ErrnoException);
  }
}

export function supervise(): void {
  const worker = new Worker(realpathSync(process.argv[1]), {
    argv: process.argv.slice(2),
    stdin: true,
    stdout: true,
    stderr: true,
  });
  const line = new ProgressLine();
  worker.on("message", (message: Progress | "input") => {
    if (message !== "input") return line.update(message);
    line.pause();
    if (worker.stdin) process.stdin.on("end", () => line.resume()).pipe(worker.stdin);
  });
  worker.stdout.on("data", (chunk: Buffer) => {
    line.clear();
    print(chunk);
  });
  worker.stderr.on("data", (chunk: Buffer) => {
    line.clear();
    process.stderr.write(chunk);
  });
  worker.on("error", (error: Error) => process.stderr.write(`${error.message}\n`));
  worker.on("exit", (status) => {
    line.pause();
    if (worker.stdin) process.stdin.unpipe(worker.stdin).destroy();
    process.exitCode = status;
  });
  process.stdout.on("error", failedToWrite);
  process.once("SIGINT", () => {
    line.pause();
    process.stderr.write("Stopped.\n");
    process.exit(130);
  });
}
