// The stepped wedge with all that can be added to it: batches, subclusters, margins, very unequal and informative
// sizes, lost clusters, strata, sequences filled one cluster at a time, mixed models on the link's scale, survival and
// interim looks.
import type { Draft } from "../../src/study/fields.ts";
import { formatInput } from "../../src/study/format.ts";
import type { Analysis } from "../../src/study/results.ts";
import { iccScenarios, sizeCurve, type Scenario } from "../core/curve.ts";
import type { Alternatives, Design } from "../core/design.ts";
import { loosely } from "../shared/additions/adding.ts";
import type { LooksAdded } from "../shared/additions/looks/keys.ts";
import { outcomeAlternatives } from "../shared/parallel/inputs.ts";
import { withRelativeEffects } from "../shared/relative-effect.ts";
import { wholeCheck } from "./additions/checks.ts";
import { completed, lowestUnits } from "./additions/completed.ts";
import { addedExamples } from "./additions/examples.ts";
import { wholeFields, wholePopulationFields } from "./additions/fields.ts";
import { isFilled } from "./additions/fill.ts";
import { wholeFormula, wholeSizeRange } from "./additions/formula.ts";
import { withWedgeLooks } from "./additions/looks.ts";
import { wholeNarrative } from "./additions/wording.ts";
import { analysesToCompare, assumedAnalysis, cox, gee, glmm } from "./analyses.ts";
import { isPlanned, steppedWedge as plain } from "./design.ts";
import type { PlannedWedgeStudy, Wedge } from "./inputs.ts";
import { layoutOf, sequenceCount } from "./layout.ts";
import { isAveraged } from "./power.ts";

const isSurvival = ({ outcome }: Draft): boolean => outcome === "survival";
const isNested = ({ subclusters }: Draft): boolean => subclusters !== undefined;

const [effects, shares, sizes] = plain.alternatives ?? [];
const hazards = outcomeAlternatives[1];

const alternatives: readonly Alternatives[] = [
  effects,
  { ...shares, ways: shares.ways.with(0, { ...shares.ways[0], label: "From a total" }) },
  { ...sizes, when: (draft) => isPlanned(draft) && !isNested(draft) && !isSurvival(draft) },
  {
    label: "Give the number measured for",
    when: isNested,
    ways: [
      {
        label: "Each subcluster",
        keys: ["subclusterSize"],
        start: (study) => ({
          subclusterSize: Math.ceil(Number(study.clusterSize) / lowestUnits(study as unknown as Wedge)) || undefined,
        }),
      },
      { label: "The whole cluster", keys: ["clusterSize"] },
    ],
  },
  {
    label: "Give the clustering as",
    when: ({ formula }) => formula === "conditional",
    ways: [
      { label: "An ICC, with the population's risks or rates", keys: ["icc"] },
      {
        label: "A standard deviation, with the median cluster's",
        keys: ["clusterSd"],
        start: (_, { clusterSd } = {}) => ({ clusterSd: Number(Number(clusterSd).toPrecision(3)) || undefined }),
      },
    ],
  },
  { ...hazards, ways: [...hazards.ways, { label: "A share still free of it", keys: ["controlSurvival", "landmark"] }] },
];

function solvable(draft: Draft): string[] {
  const keys = plain
    .solvable(draft)
    .flatMap((key) => (key === "clusterSize" && isNested(draft) ? [key, "subclusterSize"] : key));
  return isSurvival(draft) ? [...keys.filter((key) => key.startsWith("cluster")), "hazardRatio"] : keys;
}

function wholeAnalyses(study: Wedge): Record<string, Analysis> {
  if (study.outcome === "survival") {
    return {
      "Cox model, bias-corrected sandwich": { method: cox },
      "Cox model, plain sandwich": { method: cox, variance: "robust" },
    };
  }
  const usual = analysesToCompare(completed(study));
  if (study.formula !== "conditional") return usual;
  const name = `${study.outcome === "binary" ? "Logistic" : "Poisson"} mixed model`;
  return {
    [name]: { method: glmm },
    [`${name}, bias-corrected sandwich`]: { method: glmm, variance: "md" },
    [`${name}, cluster intercept alone`]: { method: glmm, correlation: "exchangeable" },
    ...Object.fromEntries(Object.entries(usual).filter(([, { method }], at) => method !== gee || at === 0)),
  };
}

/** Half and twice the measure of clustering that the study gives. A subcluster's correlation moves with the ICC. */
function clusteringScenarios(study: Wedge): Scenario<Wedge>[] {
  const { icc, subclusterIcc, clusterSd, kendallTau } = study;
  const varied = (name: string, key: string, value: number, most: number): Scenario<Wedge>[] =>
    [...new Set([value / 2, value, Math.min(most, 2 * value)])].map((other) => ({
      label: `${name} ${formatInput(other)}`,
      ...(other !== value && { change: { [key]: other } }),
    }));
  if (kendallTau !== undefined) return varied("Kendall's τ", "kendallTau", kendallTau, wholeFields.kendallTau.max);
  if (clusterSd !== undefined) return varied("SD", "clusterSd", clusterSd, wholeFields.clusterSd.max);
  if (subclusterIcc === undefined) return iccScenarios(icc);
  return iccScenarios(icc).map(({ label, change }) => {
    const moved = [subclusterIcc].flat().map((own) => own + (((change?.icc ?? icc) - icc) * (1 - own)) / (1 - icc));
    return { label, change: change && { ...change, subclusterIcc: moved } };
  });
}

const whole: Design<Wedge> = withRelativeEffects(
  {
    ...plain,
    fields: wholeFields,
    populationFields: wholePopulationFields,
    assumptions: [
      ...plain.assumptions,
      ...["batchOffset", "subclusterIcc", "subclusterCac", "clusterSd", "sizeEffect", "clusterAttrition"],
      ...["hazardRatio", "controlMedian", "controlSurvival", "kendallTau", "dropoutRate", "dropout"],
    ],
    analysisAssumptions: [...(plain.analysisAssumptions ?? []), "sizeEffect"],
    alternatives,
    examples: [...plain.examples, ...addedExamples],
    solvable,
    check: wholeCheck,
    formula: (study, { plan }) => wholeFormula(study, plan && whole.resolve?.(plan as unknown as Wedge)),
    isSlow(study) {
      if (study.scenario) return false;
      const work = sequenceCount(study) * layoutOf(study)[0].length ** 2;
      const isLarge = work * (isFilled(study) ? 20 : Number(study.batches) > 1 ? 4 : 0) > 8000;
      return isLarge || isAveraged(study) || study.outcome === "survival" || Boolean(plain.isSlow?.(study));
    },
    sizes(study, key) {
      const range = wholeSizeRange(study, key);
      return { ...range, most: Math.min(range.most, 100_000) };
    },
    analysesToCompare: wholeAnalyses,
    assumedAnalysis: (study) => assumedAnalysis(completed(study)),
    curve(result, formula) {
      const { study } = result;
      if (study.clusterSizes) return undefined;
      const size = study.subclusterSize === undefined ? "clusterSize" : "subclusterSize";
      const key = study.solveFor === size || study.clustersPerSequence ? size : "clusters";
      // Each point of an averaged power costs thousands of trials.
      const scenarios = clusteringScenarios(study).filter(({ change }) => !change || !isAveraged(study));
      return sizeCurve<Wedge>(result, formula, { key, label: wholeFields[key].label }, scenarios);
    },
    narrate: wholeNarrative,
  },
  isPlanned,
);

/** A study of the design `stepped-wedge`. */
export type SteppedWedgeStudy = PlannedWedgeStudy & LooksAdded<"lookPeriods">;

export default withWedgeLooks(loosely(whole));
