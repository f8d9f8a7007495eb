import { refuse } from "../../src/study/errors.ts";
import { formatNumber } from "../../src/study/format.ts";
import { checkArms } from "../shared/arms.ts";
import { sizeCurve, type Scenario } from "../core/curve.ts";
import type { Design } from "../core/design.ts";
import { armLevels, checkOutcome, effectKey, isRatio, nullLevels } from "../shared/parallel/effect.ts";
import { outcomeAlternatives, outcomeAssumptionKeys, solvableEffects } from "../shared/parallel/inputs.ts";
import { withRelativeEffects } from "../shared/relative-effect.ts";
import { departureKeys } from "../../src/trial/keys.ts";
import { conflicting } from "../../src/trial/combinations.ts";
import { checkStructure } from "../shared/parallel/strata.ts";
import { structureConflicts, structureFeatures } from "../shared/parallel/structure-keys.ts";
import { analysesOf, covariatesOf } from "./analyses.ts";
import { groupFields, groupIccs, isGrouped } from "./groups.ts";
import { fewestParticipants, formula, sizeRange } from "./formula.ts";
import { fields, residualVariances, type TwoArm } from "./inputs.ts";
import { narrate } from "./wording.ts";

/** The assumed effect, and ones a fifth nearer to the null and further from it. */
function effectScenarios(study: TwoArm): Scenario<TwoArm>[] {
  const key = effectKey(study);
  const [[control, treated], [, atNull]] = [armLevels(study), nullLevels(study)];
  const unit = key === "hazardRatio" ? control : key === "effectSize" ? (study.sd ?? 1) : 1;
  const noun = { continuous: "difference", binary: "treated risk", count: "treated rate", survival: "hazard ratio" }[
    study.outcome
  ];
  return (treated === atNull ? [1] : [0.8, 1, 1.2]).flatMap((share) => {
    const level = isRatio(study) ? atNull * (treated / atNull) ** share : atNull + share * (treated - atNull);
    if (study.outcome === "binary" && !(level > 0 && level < 1)) return [];
    const label = `${noun} ${formatNumber(Math.abs(level) < 1e-12 * Math.abs(atNull) ? 0 : level / unit)}`;
    return [{ label, ...(share !== 1 && { change: { [key]: level / unit } }) }];
  });
}

/** What strata, a covariate and groups account for must leave each arm some variance of its own. */
function checkVariances(study: TwoArm): void {
  const { sd = 1, treatedSd = sd, baselineCorrelation: r } = study;
  // However a baseline is analysed, it accounts for r² of the outcome.
  const left = residualVariances({ ...study, ...(r !== undefined && { baseline: "ancova" }) });
  if (left[1] <= 0) {
    const least = formatNumber(Math.sqrt(treatedSd ** 2 - left[1]));
    refuse(
      "treatedSd",
      `\`treatedSd\` is ${treatedSd}, but must be above the ${least} that the covariate and any strata alone account for.`,
    );
  }
  [sd, treatedSd].forEach((total, arm) => {
    const [key, icc, most] = [arm === 0 ? "controlIcc" : "treatedIcc", groupIccs(study)[arm], left[arm] / total ** 2];
    if (icc >= most)
      refuse(
        key,
        `\`${key}\` is ${icc}, but must be below ${formatNumber(most)}, the share of the variance that the covariate leaves.`,
      );
  });
}

const twoArm: Design<TwoArm> = {
  id: "two-arm",
  title: "Individually randomised trial",
  summary: "People are randomised to two or more arms. Means, risks, rates or times to an event are compared.",
  shelf: "common",
  place: 1,
  question: "How many participants are needed to compare a treatment with a control?",
  fields,
  assumptions: [
    ...outcomeAssumptionKeys,
    "treatedSd",
    "dispersion",
    "r2Strata",
    "effectSd",
    "baselineCorrelation",
    "treatedIcc",
    "controlIcc",
    "subgroupShare",
  ],
  analysisAssumptions: ["effectSd"],
  features: [
    ...structureFeatures,
    {
      id: "groups",
      title: "Treatment in groups",
      keys: Object.keys(groupFields),
      start: () => ({ treatedGroupSize: 8, treatedIcc: 0.05 }),
    },
  ],
  conflicts: [
    ...structureConflicts,
    ...conflicting(
      "treatedGroupSize controlGroupSize",
      "randomisation=stratified randomisation=matched aim=subgroups",
      "We have no formula for groups with it.",
    ),
  ],
  populationFields: departureKeys,
  alternatives: outcomeAlternatives,
  fromFormat1: (study) => (study.outcome === "survival" ? { formula: "schoenfeld", ...study } : study),
  examples: [
    {
      title: "Two means",
      about: "An illustration: a difference of 5 points on a scale with a standard deviation of 10.",
      study: { difference: 5, sd: 10 },
    },
    {
      title: "Two proportions",
      about: "An illustration: a response that rises from 30% to 45%.",
      study: { outcome: "binary", controlRisk: 0.3, treatedRisk: 0.45, power: 0.9 },
    },
    {
      title: "Non-inferiority of a cure rate",
      about: "An illustration: both arms cure 80%, and a loss of 10 points is to be ruled out.",
      study: { outcome: "binary", controlRisk: 0.8, treatedRisk: 0.8, margin: -0.1, alpha: 0.025, sides: 1 },
    },
    {
      title: "Exacerbations per year",
      about: "An illustration: a quarter fewer events, in patients whose rates differ widely.",
      study: { outcome: "count", controlRate: 1.4, treatedRate: 1.05, dispersion: 0.7 },
    },
    {
      title: "Survival",
      about: "An illustration, in months: 18 of recruitment, 12 more of follow-up and a median survival of 14.",
      study: { outcome: "survival", hazardRatio: 0.7, controlMedian: 14, accrualTime: 18, followUp: 12 },
    },
    {
      title: "What can 200 participants detect?",
      about: "An illustration: the smallest difference for a fixed trial that loses a fifth of its participants.",
      study: { solveFor: "difference", sd: 12, n: 200, attrition: 0.2 },
    },
    {
      title: "Many sites, whose effects differ",
      about: "An illustration: sites of 30, and a claim for such sites in general.",
      study: { effectSize: 0.4, randomisation: "stratified", stratumSize: 30, r2Strata: 0.2, effectSd: 0.25 },
    },
    {
      title: "Group therapy, with a baseline",
      about: "An illustration: only the treated meet in groups, of 8.",
      study: { effectSize: 0.45, treatedGroupSize: 8, treatedIcc: 0.05, baseline: "ancova", baselineCorrelation: 0.6 },
    },
  ],
  solvable: (draft) => ["n", ...solvableEffects(draft)],
  check(study) {
    checkOutcome(study);
    checkVariances(study);
    checkStructure(study, "n", study.solveFor === "n" ? undefined : study.n);
    if (study.solveFor === "n") return;
    checkArms("n", study.n, study.allocation);
    if (study.n < fewestParticipants(study)) {
      refuse(
        "n",
        `\`n\` is ${study.n}, but must be at least ${fewestParticipants(study)} to estimate a variance${isGrouped(study) ? " between groups" : ""} once \`attrition\` is allowed for.`,
      );
    }
  },
  formula: (_, { plan }) => formula(plan as TwoArm | undefined),
  sizes: sizeRange,
  analysesToCompare: analysesOf,
  assumedAnalysis: (study) => ({ covariates: covariatesOf(study), ...Object.values(analysesOf(study))[0] }),
  curve: (result, arithmetic) =>
    sizeCurve(result, arithmetic, { key: "n", label: fields.n.label }, effectScenarios(result.study)),
  narrate,
};

export default withRelativeEffects(twoArm);
