import {
  nodeThreads,
  type TaskWorker,
  type OnTaskProgress,
  type TaskInput,
  type TaskName,
  type TaskOutput,
} from "./task-worker.ts";
import { threadWorker } from "./thread-worker.ts";

export interface PoolOptions {
  /** The most threads at work. The default is the number of cores, up to 16. */
  readonly workers?: number;
  readonly signal?: AbortSignal;
}

/** Does the items from one number up to another on a worker, and gives the milliseconds of computing that took. */
export type Work = (worker: TaskWorker, from: number, to: number) => Promise<number>;

/** Milliseconds. The calling thread must pause within a frame or so; a worker need only report progress. */
const sliceTime = (worker: TaskWorker, timeSpent: number): number =>
  worker.isLocal ? 12 : Math.min(200, 40 + timeSpent / 20);

/** Workers take about this long to start and warm up, so a shorter run does without them. */
const workerStartTime = 300;

function coreCount(): number {
  const system = globalThis.process?.getBuiltinModule?.("node:os");
  return Math.min(16, system?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1);
}

/** The threads of one run. They are started when they are worth it, and all end when the pool is closed. */
export class WorkerPool {
  private readonly workers: TaskWorker[] = [];
  private readonly life = new AbortController();
  private readonly ended: Promise<never>;
  private readonly size: number;
  private readonly first: Promise<TaskWorker>;
  private hasRecruited = false;
  private timeSpent = 0;
  private onJoin?: (worker: TaskWorker) => void;

  /** `start` makes the first worker, which lives until its signal aborts. */
  constructor(start: (signal: AbortSignal) => TaskWorker | Promise<TaskWorker>, { workers, signal }: PoolOptions = {}) {
    const life = this.life.signal;
    this.size = workers ?? coreCount();
    this.ended = new Promise((_, reject) => life.addEventListener("abort", () => reject(life.reason as Error)));
    this.ended.catch(() => undefined);
    this.first = Promise.resolve(start(life)).then((worker) => this.enlist(worker));
    this.first.catch(() => undefined);
    if (signal?.aborted) this.life.abort(signal.reason);
    signal?.addEventListener("abort", () => this.life.abort(signal.reason), { signal: life });
  }

  /** One task, on the first worker. */
  call<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    onProgress?: OnTaskProgress,
  ): Promise<TaskOutput<Name>> {
    return Promise.race([this.ended, this.first.then((worker) => worker.call(name, input, onProgress))]);
  }

  /** Shares a range out in slices, each worker taking the next when it is free. One range at a time. */
  async share(from: number, to: number, work: Work): Promise<void> {
    await Promise.race([this.ended, this.first]);
    if (to <= from) return;
    let next = from;
    let unfinished = to - from;
    const finished = new Promise<void>((resolve, reject) => {
      const takeSlices = async (worker: TaskWorker): Promise<void> => {
        let count = 1;
        while (next < to && !this.isRelieved(worker)) {
          const start = next;
          const taken = Math.min(count, Math.ceil((to - next) / (worker.isLocal ? 1 : 2 * this.workers.length)));
          next += taken;
          const milliseconds = await work(worker, start, start + taken);
          if ((unfinished -= taken) === 0) resolve();
          const each = Math.max(milliseconds, 0.1) / taken;
          count = Math.max(1, Math.min(4 * taken, Math.floor(sliceTime(worker, this.timeSpent) / each)));
          this.timeSpent += milliseconds;
          // The first items run cold and slow, and say little about the rest.
          if (this.timeSpent > 50 && this.timeSpent + each * (to - next) > workerStartTime) this.recruit();
        }
      };
      // A worker has a second slice waiting, so that it never idles while this thread is busy.
      this.onJoin = (worker): void => {
        for (let queue = worker.isLocal ? 1 : 2; queue > 0; queue--) takeSlices(worker).catch(reject);
      };
      this.workers.forEach(this.onJoin);
    });
    try {
      await Promise.race([this.ended, finished]);
    } finally {
      next = to;
      this.onJoin = undefined;
    }
  }

  close(): void {
    this.life.abort();
  }

  private enlist(worker: TaskWorker): TaskWorker {
    this.ended.catch(() => worker.close());
    this.workers.push(worker);
    this.onJoin?.(worker);
    return worker;
  }

  /** A browser's main thread stops computing once a worker can; Node's carries on as one of the pool. */
  private isRelieved(worker: TaskWorker): boolean {
    return worker.isLocal && this.workers.length > 1 && !nodeThreads();
  }

  private recruit(): void {
    if (this.hasRecruited) return;
    this.hasRecruited = true;
    const atWork = this.workers[0].isLocal && !nodeThreads() ? 0 : 1;
    for (let count = atWork; count < this.size; count++) {
      // One signal each, as Node warns of a leak when a signal has more than ten listeners.
      const own = new AbortController();
      this.ended.catch(() => own.abort());
      // Where workers are forbidden, the first worker does everything.
      threadWorker(own.signal).then(
        (worker) => this.enlist(worker),
        () => undefined,
      );
    }
  }
}

/** Runs something with a pool, and ends its threads however that turns out. */
export async function withPool<Result>(pool: WorkerPool, use: (pool: WorkerPool) => Promise<Result>): Promise<Result> {
  try {
    return await use(pool);
  } finally {
    pool.close();
  }
}
