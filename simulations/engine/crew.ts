import { nodeThreads, type Lane, type OnTaskProgress, type TaskInput, type TaskName, type TaskOutput } from "./lane.ts";
import { workerLane } from "./worker-lane.ts";

export interface CrewOptions {
  /** The most threads at work. The default is the number of cores, up to 16. */
  readonly workers?: number;
  readonly signal?: AbortSignal;
}

/** Does the items from one number up to another on a lane, and gives the milliseconds of computing that took. */
export type Work = (lane: Lane, from: number, to: number) => Promise<number>;

/** Milliseconds. The calling thread must pause within a frame or so; a worker need only report progress. */
const sliceTime = (lane: Lane, timeSpent: number): number => (lane.isLocal ? 12 : Math.min(200, 40 + timeSpent / 20));

/** Workers take about this long to start and warm up, so a shorter run does without them. */
const worthWorkers = 300;

function coreCount(): number {
  const system = globalThis.process?.getBuiltinModule?.("node:os");
  return Math.min(16, system?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1);
}

/** The threads of one run. They are started when they are worth it, and all end when the crew is closed. */
export class Crew {
  private readonly lanes: Lane[] = [];
  private readonly life = new AbortController();
  private readonly ended: Promise<never>;
  private readonly size: number;
  private readonly first: Promise<Lane>;
  private hasRecruited = false;
  private timeSpent = 0;
  private onJoin?: (lane: Lane) => void;

  /** `start` makes the first lane, which lives until its signal aborts. */
  constructor(start: (signal: AbortSignal) => Lane | Promise<Lane>, { workers, signal }: CrewOptions = {}) {
    const life = this.life.signal;
    this.size = workers ?? coreCount();
    this.ended = new Promise((_, reject) => life.addEventListener("abort", () => reject(life.reason as Error)));
    this.ended.catch(() => undefined);
    this.first = Promise.resolve(start(life)).then((lane) => this.enlist(lane));
    this.first.catch(() => undefined);
    if (signal?.aborted) this.life.abort(signal.reason);
    signal?.addEventListener("abort", () => this.life.abort(signal.reason), { signal: life });
  }

  /** One task, on the first lane. */
  call<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    onProgress?: OnTaskProgress,
  ): Promise<TaskOutput<Name>> {
    return Promise.race([this.ended, this.first.then((lane) => lane.call(name, input, onProgress))]);
  }

  /** Shares a range out in slices, each lane taking the next when it is free. One range at a time. */
  async share(from: number, to: number, work: Work): Promise<void> {
    await Promise.race([this.ended, this.first]);
    if (to <= from) return;
    let next = from;
    let unfinished = to - from;
    const finished = new Promise<void>((resolve, reject) => {
      const takeSlices = async (lane: Lane): Promise<void> => {
        let count = 1;
        while (next < to && !this.isRelieved(lane)) {
          const start = next;
          const taken = Math.min(count, Math.ceil((to - next) / (lane.isLocal ? 1 : 2 * this.lanes.length)));
          next += taken;
          const milliseconds = await work(lane, start, start + taken);
          if ((unfinished -= taken) === 0) resolve();
          const each = Math.max(milliseconds, 0.1) / taken;
          count = Math.max(1, Math.min(4 * taken, Math.floor(sliceTime(lane, this.timeSpent) / each)));
          this.timeSpent += milliseconds;
          // The first items run cold and slow, and say little about the rest.
          if (this.timeSpent > 50 && this.timeSpent + each * (to - next) > worthWorkers) this.recruit();
        }
      };
      // A worker has a second slice waiting, so that it never idles while this thread is busy.
      this.onJoin = (lane): void => {
        for (let queue = lane.isLocal ? 1 : 2; queue > 0; queue--) takeSlices(lane).catch(reject);
      };
      this.lanes.forEach(this.onJoin);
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

  private enlist(lane: Lane): Lane {
    this.ended.catch(() => lane.close());
    this.lanes.push(lane);
    this.onJoin?.(lane);
    return lane;
  }

  /** A browser's main thread stops computing once a worker can; Node's carries on as one of the crew. */
  private isRelieved(lane: Lane): boolean {
    return lane.isLocal && this.lanes.length > 1 && !nodeThreads();
  }

  private recruit(): void {
    if (this.hasRecruited) return;
    this.hasRecruited = true;
    const atWork = this.lanes[0].isLocal && !nodeThreads() ? 0 : 1;
    for (let count = atWork; count < this.size; count++) {
      // One signal each, as Node warns of a leak when a signal has more than ten listeners.
      const own = new AbortController();
      this.ended.catch(() => own.abort());
      // Where workers are forbidden, the first lane does everything.
      workerLane(own.signal).then(
        (lane) => this.enlist(lane),
        () => undefined,
      );
    }
  }
}

/** Runs something with a crew, and ends its threads however that turns out. */
export async function withCrew<Result>(crew: Crew, use: (crew: Crew) => Promise<Result>): Promise<Result> {
  try {
    return await use(crew);
  } finally {
    crew.close();
  }
}
