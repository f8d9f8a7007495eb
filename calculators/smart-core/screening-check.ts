// How far the large-sample chance of screening out the inferior regimes can be trusted.
import { structures } from "../../src/estimators/smart/structure.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { smallestSize } from "../solver.ts";
import { bestRegimePower, gapsOf, type BestRegimePlan } from "./best-regime.ts";
import { spreadOverCells } from "./placement.ts";
import { regimeMean, weightedMoment } from "./plan.ts";

export interface ScreenedUnits {
  readonly key: string;
  readonly noun: string;
  /** The number analysed, and its share of those enrolled. */
  readonly count: number;
  readonly retained: number;
  /** v, the variance of one unit's mean, and K, the number of coefficients. */
  readonly variance: number;
  readonly coefficients: number;
}

/** Regimes that start alike can differ only through their paths' means, and that spread adds to their covariance. */
function withSpread(plan: BestRegimePlan, variance: number): BestRegimePlan {
  const { regimes } = structures[plan.smartType];
  const means = spreadOverCells(plan, gapsOf(plan));
  const regimeCovariance = regimes.map((first) =>
    regimes.map((second) =>
      weightedMoment(plan, (cell) => {
        if (!first.cells.includes(cell) || !second.cells.includes(cell)) return 0;
        const [a, b] = [first, second].map((regime) => means[cell] - regimeMean(plan, regime, means));
        return variance + a * b;
      }),
    ),
  );
  return { ...plan, regimeCovariance };
}

export function screeningWarnings(plan: BestRegimePlan & { readonly power: number }, units: ScreenedUnits): Warning[] {
  if (plan.aim !== "best-regime") return [];
  const { key, noun, count, retained, variance, coefficients } = units;
  const spread = plan.regimeCovariance ? plan : withSpread(plan, variance);
  const chanceAt = (analysed: number): number => bestRegimePower(spread, Math.max(0, analysed - coefficients));
  if (count >= 100 && bestRegimePower(plan, count / variance) - chanceAt(count) < 0.02) return [];
  const range = { kind: "size", least: coefficients + 2, most: 1e7 } as const;
  const needed = smallestSize((size) => chanceAt(size * retained), plan.power, range);
  const remedy =
    needed && needed * retained > count ? `, and the target needs about ${formatInput(needed)} ${noun}` : "";
  const message = `This large-sample formula overstates the chance. Allowing for the trial's size and for how far apart the gaps put the paths' means gives about ${formatChance(chanceAt(count))}${remedy}. Check by simulation, or size the trial with calibrate.`;
  return [{ code: "large-sample-formula", message, key }];
}
