// Realistic studies, drawn at random, for the agreement map and the property tests.
import alea from "seedrandom/lib/alea.js";
import type { Draft } from "../src/study/fields.ts";

/** Values as a planner would type them, to three digits. */
export class Dice {
  constructor(private readonly uniform: () => number) {}

  between(low: number, high: number): number {
    return Number((low + (high - low) * this.uniform()).toPrecision(3));
  }

  /** Evenly on the log scale, so that small values are as common as large ones. */
  spread(low: number, high: number): number {
    return Number((low * (high / low) ** this.uniform()).toPrecision(3));
  }

  whole(low: number, high: number): number {
    return Math.round(this.spread(low - 0.49, high + 0.49));
  }

  oneOf<const Value>(...values: readonly Value[]): Value {
    return values[Math.floor(this.uniform() * values.length)];
  }

  /** Some keys, in about this share of studies. */
  sometimes(share: number, keys: Draft): Draft {
    return this.uniform() < share ? keys : {};
  }

  /** The level, sides and target that protocols use. */
  test(): Draft {
    return { power: this.oneOf(0.8, 0.9), ...this.sometimes(0.15, { sides: 1, alpha: 0.025 }) };
  }

  /** A control risk, and a treated one at an odds ratio of between `least` and `most`, either way. */
  risks(least: number, most: number): Draft {
    const controlRisk = this.between(0.08, 0.6);
    const odds = (controlRisk / (1 - controlRisk)) * this.spread(least, most) ** this.oneOf(1, -1);
    return { controlRisk, treatedRisk: Number((odds / (1 + odds)).toPrecision(3)) };
  }

  rates(least: number, most: number): Draft {
    const controlRate = this.spread(0.2, 4);
    return { controlRate, treatedRate: Number((controlRate / this.spread(least, most)).toPrecision(3)) };
  }
}

/** The default export of `samplers/<design id>.ts`. Its studies leave the size out, and the formula and analysis at their defaults. */
export type Sampler = (dice: Dice) => Draft;

const found = import.meta.glob<Sampler>("./samplers/*.ts", { eager: true, import: "default" });

export const samplers: ReadonlyMap<string, Sampler> = new Map(
  Object.entries(found).map(([path, sampler]) => [path.replace(/^.*\/|\.ts$/g, ""), sampler]),
);

/** A design's studies are numbered from 0. Each depends on its number alone, and not on the product's own random numbers. */
export function sampledStudy(design: string, index: number): Draft & { design: string } {
  return { design, ...samplers.get(design)?.(new Dice(alea(`2026/${index}map`))) };
}
