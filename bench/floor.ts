import { Stream } from "../src/random/stream.ts";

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
  const { normals } = Stream.prototype;
  Stream.prototype.normals = function (into): Float64Array {
    draws.push({ kind: variates.length, first: into.length, second: 0 });
    depth++;
    normals.call(this, into);
    depth--;
    return into;
  };
  try {
    action();
  } finally {
    Stream.prototype.normals = normals;
    variates.forEach((name, kind) => (methods[name] = originals[kind]));
  }
  return draws;
}

let column = new Float64Array(0);

function drawAgain(stream: Stream, kind: number, first: number, second: number): number {
  // Written out, since a call through a table of methods would cost more than the draw.
  if (kind <= 2) return stream.uniform();
  if (kind === 3) return stream.exponential();
  if (kind === 4) return stream.normal();
  if (kind === 5) return stream.gamma(first);
  if (kind === 6) return stream.chiSquare(first);
  if (kind === 7) return stream.beta(first, second);
  if (kind === 8) return stream.binomial(first, second);
  if (kind === 9) return stream.poisson(first);
  if (column.length !== first) column = new Float64Array(first);
  return stream.normals(column)[0];
}

/** An action that seeds a stream and makes the draws of one replicate, and nothing else. */
export function floorOf(replicate: () => void): (call: number) => number {
  const draws = drawsOf(replicate);
  return (call) => {
    const stream = new Stream(1, call);
    let total = 0;
    for (const { kind, first, second } of draws) total += drawAgain(stream, kind, first, second);
    return total;
  };
}
