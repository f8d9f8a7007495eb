// Progress on standard error. A quick run shows nothing.
import { formatInput } from "../src/study/format.ts";
import type { Progress } from "./progress.ts";

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

const secondsNow = (): number => performance.now() / 1000;

export class ProgressLine {
  private readonly isTerminal = process.stderr.isTTY;
  private timer: NodeJS.Timeout | undefined;
  private started = 0;
  /** When the present count began, and when it last rose. A report's parts each count from 0. */
  private counting = { from: 0, to: 0 };
  private due = 0;
  private progress: Progress | undefined;
  private isShown = false;

  constructor() {
    this.resume();
  }

  resume(): void {
    this.started = this.counting.from = secondsNow();
    this.due = this.started + (this.isTerminal ? 0.5 : 2);
    this.timer = setInterval(() => this.show(), 100).unref();
  }

  pause(): void {
    clearInterval(this.timer);
    this.clear();
  }

  update(progress: Progress): void {
    if (progress.done < (this.progress?.done ?? 0)) this.counting.from = this.counting.to;
    this.counting.to = secondsNow();
    this.progress = progress;
  }

  clear(): void {
    if (this.isShown) process.stderr.write("\r\x1b[K");
    this.isShown = false;
  }

  private show(): void {
    const elapsed = secondsNow() - this.started;
    const { done = 0, total = 0, noun = "" } = this.progress ?? {};
    const isCounting = done > 0 && done < total;
    if (secondsNow() < this.due || (!isCounting && elapsed < (this.isTerminal ? 1.5 : 5))) return;
    // A log keeps every line, so it gets fewer as the run goes on.
    if (!this.isTerminal) this.due = secondsNow() + Math.max(2, elapsed / 4);
    const left = (this.counting.to - this.counting.from) * (total / done - 1);
    const text = isCounting
      ? `${formatInput(done)} of ${formatInput(total)} ${noun} (${Math.floor((100 * done) / total)}%), about ${duration(left)} left`
      : `Working, ${duration(elapsed)} so far`;
    process.stderr.write(this.isTerminal ? `\r${text}\x1b[K` : `${text}\n`);
    this.isShown = this.isTerminal;
  }
}
