// "Add to this trial": the parts of a study that the form shows only on request.
import type { Design } from "../../calculators/core/design.ts";
import { markersOf } from "../../calculators/core/read-study.ts";

export interface Feature {
  /** Saved studies and the site's addresses hold it, so it never changes. */
  readonly id: string;
  readonly title: string;
  /** In the form, they keep the design's order. The first that a design has decides what the feature conflicts with. */
  readonly keys: readonly string[];
  /** Sets of ways, each by its first key, whose selector stands in the section. Without it, the first way is taken. */
  readonly ways?: readonly string[];
}

const feature = (id: string, title: string, keys: string): Feature => ({ id, title, keys: keys.split(" ") });

/** The controls of its section. */
export const pathsOf = ({ keys, ways = [] }: Feature): string[] => [...keys, ...ways.map((key) => `way-of-${key}`)];

/** In the order of the list. A design is offered each feature of which it has a key that applies. */
const declared: readonly Feature[] = [
  feature("losses", "Losses to follow-up", "attrition dropoutRate dropout missing clusterAttrition"),
  feature("margin", "Non-inferiority", "margin"),
  {
    ...feature(
      "sizes",
      "Unequal cluster sizes",
      "clusterSizeCv clusterSizeRange sizeAdjustment sizeEffect sizeModifier",
    ),
    ways: ["clusterSize"],
  },
  { id: "sequences", title: "Unequal sequences", keys: ["fill"], ways: ["clusters"] },
  feature("batches", "Batches", "batches batchOffset batchPeriodEffects"),
  feature("subclusters", "Subclusters", "subclusters subclusterCac"),
  feature("covariates", "Baseline covariates", "r2Individual r2Cluster clusterCovariates covariateSlope covariateClip"),
  feature("tree", "Your own tree of treatments", "tree"),
  feature("compare", "Compare other strategies", "compare"),
  feature("aims", "Secondary aims", "secondaryAims"),
  feature("multilevel", "People randomised within clusters", "secondUnit"),
  feature("baseline", "The outcome at baseline", "baseline"),
  feature("visits", "Repeated measures", "times changeTime responseCorrelation responseBaseline"),
  feature("allocation", "Unequal arms", "allocation secondAllocation"),
  feature("randomisation", "Blocks or simple randomisation", "randomisation blockSize strata stratumSize"),
  feature("periods", "Extra or transition periods", "baselinePeriods periodsPerStep transitionPeriods finalPeriods"),
  feature("trend", "A trend over time", "periodTrend timeModel"),
  feature("varying", "An effect that builds or varies", "effectCurve effectModel exposureWeights effectSd"),
  feature("spread", "Unequal spread in the arms", "treatedSd varianceRatio"),
  feature("costs", "Costs, for the cheapest design", "clusterCost participantCost"),
  feature("test", "Another analysis, or a one-sided test", "sides test df varianceInflation formula measure"),
  feature("scenario", "A published scenario", "scenario"),
  feature("truth", "What if the truth differs?", "truth"),
];

/** A design's features. Its `advanced` fields that none claims make one more, so no field is ever out of reach. */
export function featuresOf({ fields, alternatives = [] }: Design): Feature[] {
  const markers = alternatives.flatMap(markersOf);
  const isOptional = (key: string): boolean =>
    key === "truth" || (key in fields && !fields[key].required && !markers.includes(key));
  const own = declared.map((each) => ({
    ...each,
    keys: each.keys.filter(isOptional),
    ways: each.ways?.filter((key) => markers.includes(key)),
  }));
  const claimed = own.flatMap(({ keys }) => keys);
  const others = Object.keys(fields).filter((key) => fields[key].advanced && isOptional(key) && !claimed.includes(key));
  return [...own, { id: "other", title: "Other options", keys: others }].filter((each) => pathsOf(each).length > 0);
}
