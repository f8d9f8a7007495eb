import { Stream } from "../src/random/stream.ts";
import { timeOf } from "./timing.ts";

const variates = [
  "uniform",
  "chance",
  "index",
  "exponential",
  "normal",
  "gamma",
  "chiSquare",
  "beta",
  "binomial",
  "poisson",
] as const;

type Variate = (this: Stream, first: number, second: number) => unknown;

/** The draws that an action asks of any stream, leaving out those that one variate makes for another. */
function drawsOf(action: () => void): { kind: number; first: number; second: number }[] {
  const methods = Stream.prototype as unknown as Record<string, Variate>;
  const originals = variates.map((name) => methods[name]);
  const draws: ReturnType<typeof drawsOf> = [];
  let depth = 0;
  variates.forEach((name, kind) => {
    methods[name] = function (first, second): unknown {
      if (depth++ === 0) draws.push({ kind, first: first ?? 0, second: second ?? 0 });
      const value = originals[kind].call(this, first, second);
      depth--;
      return value;
    };
  });
  try {
    action();
  } finally {
    variates.forEach((name, kind) => (methods[name] = originals[kind]));
  }
  return draws;
}

function drawAgain(stream: Stream, kind: number, first: number, second: number): number {
  // Written out, since a call through a table of methods would cost more than the draw.
  if (kind <= 2) return stream.uniform();
  if (kind === 3) return stream.exponential();
  if (kind === 4) return stream.normal();
  if (kind === 5) return stream.gamma(first);
  if (kind === 6) return stream.chiSquare(first);
  if (kind === 7) return stream.beta(first, second);
  return kind === 8 ? stream.binomial(first, second) : stream.poisson(first);
}

/** Milliseconds to seed a stream and make the draws of one replicate, and nothing else. */
export function floorOf(replicate: () => void): number {
  const draws = drawsOf(replicate);
  return timeOf((call) => {
    const stream = new Stream(1, call);
    let total = 0;
    for (const { kind, first, second } of draws) total += drawAgain(stream, kind, first, second);
    return total;
  }, 100);
}
