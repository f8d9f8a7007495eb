// Induction and salvage with curved regressions, written apart from the product's own generator.
import { Stream } from "../src/random/stream.ts";

type Stage = "frontline" | "resistance" | "progression";

/** One life. `choose` gives each treatment, from the stage's name and the covariate. */
function life(stream: Stream, choose: (stage: Stage, x: number) => number): Record<string, number> {
  const x = stream.normal();
  const bend = Math.cos(1.5 * x);
  const frontline = choose("frontline", x);
  const noise = (): number => 0.3 * stream.normal();
  const [resistance, response] = [1 + 0.3 * bend + noise(), 1 - 0.2 * bend + 0.1 * x - 0.3 * frontline + noise()];
  const first = Math.min(resistance, response);
  const turn = Math.tanh(3 * (first - 0.7));
  const row = { x, frontline, time1: Math.exp(first), time3: NaN, state3: NaN };
  if (resistance < response) {
    const salvage = choose("resistance", x);
    const time2 = Math.exp(1.5 + 0.5 * bend + 0.3 * turn + 0.3 * salvage + noise());
    return { ...row, state1: 1, salvage, time2, state2: 1 };
  }
  const second = 2 + 0.4 * Math.abs(x) + 0.3 * frontline - 0.3 * turn + noise();
  const salvage = choose("progression", x);
  const time3 = Math.exp(0.5 - 0.5 * bend + Math.sqrt(Math.max(0, second)) + 0.3 * salvage + noise());
  return { ...row, state1: 2, salvage, time2: Math.exp(second), state2: 2, time3, state3: 1 };
}

/** Salvage is confounded by the covariate, as in simulation 4 of Xu et al. (2016). */
export function curvedTrial(n: number, seed: number): Record<string, number>[] {
  const stream = new Stream(seed, 0, "curved");
  const chance = (stage: Stage, x: number): number =>
    stage === "frontline" ? 0.5 : x < 0 === (stage === "resistance") ? 0.8 : 0.2;
  return Array.from({ length: n }, () => life(stream, (stage, x) => Number(stream.chance(chance(stage, x)))));
}

/** Mean survival under a regime such as "regime101", over many lives. */
export function curvedTruth(name: string, lives = 200_000): number {
  const stream = new Stream(0, 0, "truth");
  const given = { frontline: Number(name[6]), resistance: Number(name[7]), progression: Number(name[8]) };
  let total = 0;
  for (let at = 0; at < lives; at++) {
    const { time1, time2, time3 } = life(stream, (stage) => given[stage]);
    total += time1 + time2 + (time3 || 0);
  }
  return total / lives;
}
