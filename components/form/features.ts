// "Add to this trial": the parts of a study that the form shows only on request.
import type { AddedFeature, Design } from "../../calculators/core/design.ts";
import { markersOf } from "../../calculators/core/read-study.ts";

export type Feature = AddedFeature;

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

/** The usual features with a design's own, which follow the first two. One with a usual id adds its keys to that one's. */
function listedFor(own: readonly Feature[]): Feature[] {
  const byId = new Map<string, Feature>();
  for (const each of [...declared.slice(0, 2), ...own, ...declared.slice(2)]) {
    const earlier = byId.get(each.id);
    const title = (own.includes(each) && each.title) || (earlier ?? each).title;
    byId.set(each.id, { ...each, ...earlier, title, keys: [...(earlier?.keys ?? []), ...each.keys] });
  }
  return [...byId.values()];
}

function featuresIn({ fields, alternatives = [], features = [] }: Design): Feature[] {
  const markers = alternatives.flatMap(markersOf);
  const isOptional = (key: string): boolean =>
    key === "truth" || (key in fields && !fields[key].required && !markers.includes(key));
  // A design's own feature may hold keys that it then requires.
  const isFree = (key: string): boolean =>
    isOptional(key) || (key in fields && features.some(({ keys }) => keys.includes(key)));
  const claimed = new Set<string>();
  const own = listedFor(features).map((each) => ({
    ...each,
    keys: each.keys.filter((key) => isFree(key) && !claimed.has(key) && claimed.add(key)),
    ways: each.ways?.filter((key) => markers.includes(key)),
  }));
  const others = Object.keys(fields).filter((key) => fields[key].advanced && isOptional(key) && !claimed.has(key));
  return [...own, { id: "other", title: "Other options", keys: others }].filter((each) => pathsOf(each).length > 0);
}

const known = new WeakMap<Design, Feature[]>();

/** A design's features. Its `advanced` fields that none claims make one more, so no field is ever out of reach. */
export function featuresOf(design: Design): Feature[] {
  const features = known.get(design) ?? featuresIn(design);
  known.set(design, features);
  return features;
}
