// A continuous outcome that is measured at several visits, in a parallel trial of people or of clusters.
import { applies, defaultOf, type Draft, type Field, type Fields } from "../../../../src/study/fields.ts";
import { groups } from "../../../../src/study/keys.ts";
import type { Analysis, Calculation, Study } from "../../../../src/study/results.ts";
import { ensured } from "../../../../src/study/validate.ts";
import { conflicting } from "../../../../src/trial/combinations.ts";
import type { ClusterSizes } from "../../../../src/trial/size-distribution.ts";
import type { Alternatives, Design, Example, Formula } from "../../../core/design.ts";
import { criticalValue, powerOf, type Comparison } from "../../../core/power.ts";
import type { Unknown } from "../../../core/solver.ts";
import { unitSdWarnings } from "../../effect.ts";
import { describeTest, distanceFromNull, effectWarnings, estimateAt, powerTest } from "../../parallel/effect.ts";
import { warningsFrom } from "../../warning-rules.ts";
import { adding, answering, insertedAfter, unitKeyOf } from "../adding.ts";
import { askingWays, narrativeOfSimpler, narrowed, widened } from "../narrowing.ts";
import { checkVisits } from "./checks.ts";
import { contrasts, hasLines, hasVisits, lineFields, varianceKeys, visitFields, withoutLines } from "./keys.ts";
import { personCovariance, retentionOf, type Visited } from "./model.ts";
import { fewestUnits, visitVariance } from "./variance.ts";
import { narrateVisits } from "./wording.ts";

/** Absent in a trial of people. */
type SizesOf = ((study: Study) => ClusterSizes) | undefined;

/** The trial with only its last visit. */
function atLastVisit(given: Study): Study {
  const study = given as Visited;
  const last = study.times.length - 1;
  return {
    ...study,
    ...Object.fromEntries([...Object.keys(visitFields), ...varianceKeys, "cac"].map((key) => [key, undefined])),
    attrition: 1 - retentionOf(study)[last],
    ...(hasLines(study) && { sd: Math.sqrt(personCovariance(study)[last][last]) }),
  };
}

function visitFormula(once: Formula<Study>, sizesOf: SizesOf): Formula<Visited> {
  function comparison(study: Visited): Comparison {
    const { variance, df } = visitVariance(study, sizesOf?.(study));
    return { ...powerTest(study, df), effect: distanceFromNull(study), information: 1 / variance };
  }
  function unknown(study: Visited, key: string): Unknown {
    const search = once.unknown(atLastVisit(study), key);
    if (search.kind !== "size" || key !== unitKeyOf(study)) return search;
    const { step = 1 } = search;
    const least = Math.max(search.least, step * Math.ceil(fewestUnits(study, sizesOf !== undefined) / step));
    return { ...search, least, realFrom: least };
  }
  const ofArms = ["treated", "control", "treatedClusters", "controlClusters", "analysedParticipants", "strata"];
  return {
    comparison,
    unknown,
    power: (study) => powerOf(comparison(study), study),
    failureChance: (study) => once.failureChance?.(atLastVisit(study)),
    participants: (study) => once.participants(atLastVisit(study)),
    details(study) {
      const { information, df } = comparison(study);
      return {
        ...Object.fromEntries(Object.entries(once.details(atLastVisit(study))).filter(([key]) => ofArms.includes(key))),
        retention: retentionOf(study),
        variance: 1 / information,
        criticalEffect: estimateAt(study, criticalValue({ ...study, df }) / Math.sqrt(information)),
        ...describeTest(study, df),
      };
    },
    warnings(study) {
      const lost = powerOf(comparison(study), study) - powerOf(comparison({ ...study, test: "t" }), study);
      const seenLast = sizesOf ? sizesOf(study).mean * ensured(retentionOf(study).at(-1)) : Infinity;
      return [
        ...effectWarnings(study).filter(({ code }) => !hasLines(study) || code !== unitSdWarnings(study)[0]?.code),
        ...warningsFrom([
          [
            lost > 0.01,
            "large-sample-formula",
            "test",
            "The z formula takes the covariance of the visits as known, and overstates the power of a trial this small. Use t.",
          ],
          [
            seenLast < 5 && (study.attrition > 0 || study.retention !== undefined),
            "small-clusters",
            "clusterSize",
            "With under 5 left in a cluster at the last visit, the formula can overstate the power. Check by simulation.",
          ],
        ]),
      ];
    },
  };
}

function analysesOf({ contrast, times }: Visited, isOfClusters: boolean): Record<string, Analysis> {
  if (contrast === "slope") return { "Random intercepts and slopes": { method: "random-slope" } };
  const mmrm = { method: "mmrm", contrast, ...(isOfClusters && { cluster: "cluster" }) };
  const label = `Mixed model of ${times.length} visits`;
  return { [`${label}, t`]: mmrm, [`${label}, z`]: { ...mmrm, test: "z" } };
}

const covarianceWays: Alternatives = {
  label: "Give the covariance as",
  when: (draft) => hasVisits.when(draft) && draft.contrast !== "slope",
  mayCombine: true,
  ways: [
    { label: "A correlation between visits", keys: ["iac", "correlation"], start: () => ({ iac: 0.5 }) },
    { label: "Variances of intercepts and slopes", keys: varianceKeys },
  ],
};

/** In clusters a baseline has `cac` and `iac` too. */
function sharedWithBaseline(single: Design): Design {
  const own = single.fields.iac;
  const { cac } = widened(single, ["cac"], hasVisits);
  const iac: Field = {
    ...visitFields.iac,
    label: own.label,
    default: (draft: Draft) => (hasVisits.when(draft) ? undefined : (defaultOf(own, draft) as number)),
    defaultText: "0 for a baseline, and required with `times`",
    applies: {
      only: `${own.applies?.only}, or with \`times\``,
      when: (draft) => applies(own, draft) || visitFields.iac.applies.when(draft),
    },
  };
  return adding(single, { cac: { ...cac, group: groups.effect }, iac });
}

/** The form passes over the keys of a section that is not added, so those two must leave the baseline's. */
const unclaimed = (single: Design): Design => ({
  ...single,
  features: single.features?.map((each) => ({
    ...each,
    keys: each.keys.filter((key) => key !== "cac" && key !== "iac"),
  })),
});

const conflicts = [
  ...conflicting("times", "baseline", "A time of 0 is the baseline. Keep one."),
  ...conflicting("retention", "attrition>0", "Both say who is lost. Keep one."),
  ...conflicting(
    "times",
    "r2Individual>0 r2Cluster>0 r2Strata>0 clusterCovariates>0 treatedSd sizeEffect>0 clusterAttrition>0 meanCv subclusters aim=subgroups treatedGroupSize controlGroupSize randomisation=matched randomisation=constrained effectSd clusterCost",
    "We have no formula for repeated visits with it.",
  ),
];

export function withVisits(single: Design, examples: readonly Example[], sizesOf?: SizesOf): Design {
  const { times, contrast, iac, ...others } = visitFields;
  const own: Fields = sizesOf
    ? { times, contrast: { ...contrast, choices: contrasts.slice(0, 2) }, ...others }
    : { times, contrast, correlation: others.correlation, iac, ...lineFields, retention: others.retention };
  // They stand before the effect's keys, whose conditions read them.
  const keyed = insertedAfter(unclaimed(sizesOf ? sharedWithBaseline(single) : single), "outcome", own);
  const design = adding(
    askingWays(keyed, ["effectSize"], withoutLines.when),
    sizesOf ? {} : narrowed(single, ["effectSize", "sd"], withoutLines),
    {
      features: [
        {
          id: "visits",
          title: "Repeated visits",
          keys: Object.keys(own),
          ways: ["iac"],
          start: () => ({ times: [0, 1, 2, 3], iac: 0.5, cac: 0.8 }),
        },
      ],
      alternatives: sizesOf ? [] : [covarianceWays],
      assumptions: ["correlation", "retention", ...(sizesOf ? [] : ["iac", ...varianceKeys])],
      conflicts,
      examples,
    },
  );
  const solvable = (draft: Draft): string[] =>
    single.solvable(draft).filter((key) => key !== "effectSize" || !hasLines(draft));
  const formula: Design["formula"] = (study, context) =>
    visitFormula(single.formula(atLastVisit(study), context), sizesOf) as Formula<Study>;
  return answering({ ...design, solvable }, hasVisits.when, {
    check(study) {
      checkVisits(study as Visited, sizesOf?.(study));
      single.check?.(atLastVisit(study));
    },
    formula,
    sizes: (study, key) => formula(study, {}).unknown(study, key) as ReturnType<Required<Design>["sizes"]>,
    analysesToCompare: (study) => analysesOf(study as Visited, sizesOf !== undefined),
    assumedAnalysis: (study) => Object.values(analysesOf(study as Visited, sizesOf !== undefined))[0],
    narrate: (result) =>
      narrateVisits(
        result as Calculation<Visited>,
        narrativeOfSimpler(single, result, atLastVisit(result.study)),
        sizesOf?.(result.study),
      ),
  });
}
