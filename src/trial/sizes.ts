import type { Stream } from "../random/stream.ts";
import { refuse } from "../study/errors.ts";
import { formatInput } from "../study/format.ts";

/** Gamma with the stated mean and CV, rounded and at least 1. Equal sizes with a fractional mean mix its neighbours. */
export function drawClusterSize(stream: Stream, mean: number, cv: number): number {
  if (cv > 1e-6) return Math.max(1, Math.round(mean * cv * cv * stream.gamma(1 / (cv * cv))));
  const whole = Math.floor(mean);
  return whole === mean || !stream.chance(mean - whole) ? whole : whole + 1;
}

/** How many of `size` participants are left when each is lost independently. */
export const drawCompleters = (stream: Stream, size: number, attrition: number): number =>
  attrition > 0 ? size - stream.binomial(size, attrition) : size;

export const simulationLimits = { clusters: 100_000, rows: 2_000_000 } as const;

/** Refuses a trial past a limit. `key` is the input to lower. */
export function checkTrialSize(key: string, kind: keyof typeof simulationLimits, count: number): void {
  if (count <= simulationLimits[kind]) return;
  const [size, limit] = [Math.round(count), simulationLimits[kind]].map(formatInput);
  refuse(key, `\`${key}\` gives a trial of ${size} ${kind}, but a generated trial may have at most ${limit}.`);
}
