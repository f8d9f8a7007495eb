// Rose's experiment: each replicate draws a pilot, is sized on it, and then runs a trial of that size.
import { gainOf, signedStandardOf, stagesOf, type OptimalRegime } from "../../../calculators/optimal-regime/inputs.ts";
import { normalAnswer } from "../../../calculators/optimal-regime/normal.ts";
import { enrolledFor, Oversampler } from "../../../calculators/optimal-regime/oversampling.ts";
import { criteriaOf } from "../../../calculators/shared/regime-criteria.ts";
import { fitNormalValue, normalAverage } from "../../../src/estimators/regime/value/normal-value.ts";
import { readTwoStages } from "../../../src/estimators/regime/value/two-stages.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import type { Table } from "../../../src/table/table.ts";
import type { Observed } from "../generator.ts";
import { simulationLimits } from "../../../src/trial/sizes.ts";

export interface Sizing {
  /** The number to enrol, or Infinity. */
  readonly size: number;
  readonly isBelowMargin: boolean;
}

export function sizeOnPilot(study: OptimalRegime, table: Table, seed: number): Sizing {
  const pilot = readTwoStages(table, { stages: stagesOf(study), outcome: "y" });
  const margin = signedStandardOf(study) + gainOf(study);
  if (study.procedure === "normal") {
    const fit = fitNormalValue(pilot);
    const size = normalAnswer({ ...study, solveFor: "n" }, fit.valueSd).value;
    return { size: size > simulationLimits.rows ? Infinity : size, isBelowMargin: normalAverage(fit) <= margin };
  }
  const sampler = new Oversampler(pilot, { ...study, seed });
  const size = criteriaOf(study).reduce(
    (largest, it) => (largest < Infinity ? Math.max(largest, sampler.size(it, false)) : largest),
    0,
  );
  return { size: size < Infinity ? enrolledFor(size, study) : size, isBelowMargin: sampler.pilotValue <= margin };
}

/** Over the finite sizes. */
export function sizeDetails({ histograms: { n: sizes = [] } }: Observed): Record<string, number | undefined> {
  const count = sumOf(sizes, ([, times]) => times);
  if (count === 0) return {};
  const meanN = sumOf(sizes, ([size, times]) => size * times) / count;
  const at = (rank: number): number => {
    let passed = 0;
    return sizes.find(([, times]) => (passed += times) > rank)?.[0] ?? NaN;
  };
  const sdN =
    count > 1 ? Math.sqrt(sumOf(sizes, ([size, times]) => times * (size - meanN) ** 2) / (count - 1)) : undefined;
  return { meanN, medianN: (at(Math.floor((count - 1) / 2)) + at(Math.floor(count / 2))) / 2, sdN };
}
