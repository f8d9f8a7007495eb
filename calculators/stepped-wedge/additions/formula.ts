// The plain formula, over a study that has been put in its terms, with the other variances and the averaged power.
import { findRoot } from "../../../src/numerics/roots.ts";
import { NoFormulaError, unlessRefused } from "../../../src/study/errors.ts";
import { stratifiedTotals } from "../../../src/trial/strata.ts";
import { remembering } from "../../core/memory.ts";
import { powerOf, type Comparison } from "../../core/power.ts";
import { smallestSize, type Unknown, type UnknownSize } from "../../core/solver.ts";
import { anyOf } from "../../shared/failures.ts";
import { fewestClusters, isEstimable } from "../checks.ts";
import { effectRange, formula, sizeRange, unknownIn, type WedgeDetails, type WedgeFormula } from "../formula.ts";
import type { Wedge } from "../inputs.ts";
import { layoutOf, sequenceCount } from "../layout.ts";
import { loneClusterHarm, needsPairs } from "../lone-clusters.ts";
import { groupsOf } from "../plan.ts";
import { isAveraged } from "../power.ts";
import { averagedPower, takesDraws } from "./averaged.ts";
import { completed, lowestUnits } from "./completed.ts";
import { atMedian, conditionalDetails } from "./conditional.ts";
import { filled, firstShare, isFilled, mostFilled } from "./fill.ts";
import { closedPrecision } from "./precision.ts";
import { eventProbability } from "./survival.ts";
import { addedWarnings } from "./warnings.ts";

/** The study as the arithmetic and the generator read it. A population keeps the sequences that its plan filled. */
export function settled(study: Wedge, plan?: Wedge): Wedge {
  const own = atMedian(completed(study));
  if (!plan || !isFilled(study)) return filled(own);
  // A search over sizes may have left the plan without its own.
  const sizes = { [plan.solveFor]: study[plan.solveFor as keyof Wedge], ...plan, clusters: study.clusters };
  return { ...own, clustersPerSequence: settled(sizes).clustersPerSequence };
}

function filledRange(study: Wedge): UnknownSize {
  const least = Math.max(fewestClusters(study), firstShare(study) * sequenceCount(study));
  const range = { kind: "size", least, most: mostFilled } as const;
  const canBeAnalysed = (clusters: number): number => Number(!loneClusterHarm(settled({ ...study, clusters })));
  const message = `With this \`fill\` a trial has at most ${mostFilled} clusters. Set it to "equal" for more.`;
  return {
    ...range,
    least: needsPairs(study) ? (smallestSize(canBeAnalysed, 1, range) ?? least) : least,
    advice: () => ({ key: "fill", message }),
  };
}

export function wholeSizeRange(given: Wedge, key: string): UnknownSize {
  const study = completed(given);
  if (key === "clusters" && isFilled(study)) return filledRange(study);
  const plain = sizeRange(study, key);
  const range = isAveraged(study) ? { ...plain, realFrom: undefined } : plain;
  const units = lowestUnits(study);
  if (key === "subclusterSize") return { ...range, most: Math.floor(range.most / units) };
  if (key === "clusterSize") return { ...range, least: units, step: units };
  if (study.randomisation !== "stratified") return range;
  const totals = stratifiedTotals(study, layoutOf(study).length);
  const [least, step] = [totals.least, totals.step].map((each) => each * (study.batches ?? 1));
  return { ...range, least: step * Math.ceil(Math.max(least, range.least) / step), step };
}

function rangeOf(study: Wedge, key: string): Unknown {
  if (/cluster/.test(key)) return wholeSizeRange(study, key);
  if (key !== "hazardRatio") return effectRange(study, key);
  const none = study.margin ?? 1;
  return { kind: "effect", none, limit: study.direction === "increase" ? 50 * none : none / 50 };
}

/** The same comparison, with the information at which it has this power. */
function withPower(comparison: Comparison, study: Wedge, power: number): Comparison {
  const at = (log: number): Comparison => ({ ...comparison, information: comparison.information * Math.exp(log) });
  const excess = (log: number): number => powerOf(at(log), study) - power;
  return excess(-20) * excess(5) < 0 ? at(findRoot(excess, -20, 5, 1e-12)) : comparison;
}

export function wholeFormula(given: Wedge, plan?: Wedge): WedgeFormula {
  if (given.formula === "ancova" && (given.clusterSizeCv ?? 0) >= 1) {
    const message = `\`clusterSizeCv\` is ${given.clusterSizeCv}, and ANCOVA has no formula from a CV of 1. Give \`clusters\` and simulate the trial, or size it with calibrate.`;
    throw new NoFormulaError({ key: "clusterSizeCv", message });
  }
  const closed = formula(given, closedPrecision);
  const settle = remembering((study: Wedge) => settled(study, plan), 1);
  const settledPower = (study: Wedge): number => (takesDraws(study) ? averagedPower(study).power : closed.power(study));
  const power = (study: Wedge): number => settledPower(settle(study));

  function batchPowers(study: Wedge): WedgeDetails["batchPowers"] {
    const under = (batchPeriodEffects: Wedge["batchPeriodEffects"]): number | undefined => {
      const other = { ...study, batchPeriodEffects };
      return isEstimable(other, groupsOf(other)) ? unlessRefused(() => settledPower(other)) : undefined;
    };
    if (study.formula === "ancova") return { batch: settledPower(study) };
    return { batch: under("batch"), calendar: under("calendar"), timeOnTrial: under("time-on-trial") };
  }

  function spreadDetails(study: Wedge): Partial<WedgeDetails> {
    if (!takesDraws(study)) return { simplePower: closed.power(study) };
    const { powers } = averagedPower(study);
    const powerQuantiles = Array.from({ length: 21 }, (_, at) => powers[Math.round((at * (powers.length - 1)) / 20)]);
    return { simplePower: closed.power(study), lowPower: powerQuantiles[2], powerQuantiles };
  }

  const details = remembering(
    (study: Wedge): WedgeDetails => ({
      ...closed.details(study),
      ...(Number(study.batches) > 1 && { batchPowers: batchPowers(study) }),
      ...(isAveraged(study) && spreadDetails(study)),
      ...(study.formula === "conditional" && conditionalDetails(study)),
      ...(study.outcome === "survival" && {
        immediateWeights: [1],
        eventProbability: eventProbability(study, groupsOf(study)),
      }),
    }),
    1,
  );

  return {
    power,
    comparison(study) {
      const own = settle(study);
      return takesDraws(own) ? withPower(closed.comparison(own), own, power(study)) : closed.comparison(own);
    },
    unknown: (study, key) => unknownIn(completed(study), key, power, rangeOf),
    failureChance(study) {
      const own = settle(study);
      const forEvents = closed.failureChance(own);
      const isLosing = own.clusterAttrition && own.test === "t" && takesDraws(own);
      return isLosing ? anyOf([forEvents ?? 0, averagedPower(own).failed]) : forEvents;
    },
    participants: (study) => closed.participants(settle(study)),
    details: (study) => details(settle(study)),
    warnings(study) {
      const own = settle(study);
      return [...closed.warnings(own), ...addedWarnings(own, details(own), power(study))];
    },
  };
}
