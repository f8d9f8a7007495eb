import { formatNumber } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import { sizeCurve } from "../core/curve.ts";
import type { Curve, Formula } from "../core/design.ts";
import { goalOf, type Criterion } from "../shared/regime-criteria.ts";
import { chanceDetail, detailsOf, type RegimeDetails } from "./details.ts";
import type { OptimalRegime } from "./inputs.ts";
import { normalChance } from "./normal.ts";

/** One criterion's chance at the sizes that have it, if there are at least two. */
export function chanceCurve(
  study: OptimalRegime,
  sizes: NonNullable<RegimeDetails["curve"]>,
  criterion: Criterion,
): Curve | undefined {
  const points = sizes.flatMap(({ n, [chanceDetail[criterion]]: chance }) =>
    chance === undefined ? [] : [[n, chance] as const],
  );
  if (points.length < 2) return undefined;
  const { label, target } = goalOf(criterion, study);
  return {
    title: `${label} by participants`,
    xLabel: "Participants",
    yLabel: criterion === "power" ? "Power" : "Chance",
    series: [{ label, isCentral: true, points }],
    target,
    mark: points.find(([n]) => n === study.n),
  };
}

export function powerCurveOf(result: Calculation<OptimalRegime>, formula: Formula<OptimalRegime>): Curve | undefined {
  const { valueSd, curve } = detailsOf(result);
  if (curve) return chanceCurve(result.study, curve, "power");
  const scenarios = [0.8, 1, 1.2].map((factor) => ({
    label: `SD ${formatNumber(factor * valueSd)}`,
    ...(factor !== 1 && { change: { valueSd: factor * valueSd } }),
  }));
  return sizeCurve(result, formula, { key: "n", label: "Participants" }, scenarios);
}

export function toleranceCurveOf(result: Calculation<OptimalRegime>): Curve | undefined {
  const { study } = result;
  const { valueSd, curve } = detailsOf(result);
  if (study.valueTolerance === undefined || valueSd === undefined) return undefined;
  const grid = (): number[] => [
    ...new Set(Array.from({ length: 40 }, (_, step) => Math.ceil((study.n * (step + 1)) / 20))),
  ];
  const sizes =
    curve ?? grid().map((n) => ({ n, toleranceProbability: normalChance({ ...study, n }, valueSd, "near-optimal") }));
  return chanceCurve(study, sizes, "near-optimal");
}
