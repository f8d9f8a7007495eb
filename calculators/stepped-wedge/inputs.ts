import { choices, type Condition, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { departureKeys } from "../../src/trial/keys.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import type { wholeFields } from "./additions/fields.ts";
import { effectKeys } from "./effect-keys.ts";
import { layoutKeys, lengthOf } from "./layout-keys.ts";
import { sizeKeys } from "./size-keys.ts";

export const withoutScenario: Condition = { only: "without `scenario`", when: (draft) => draft.scenario === undefined };

/** A scenario fixes all of these. Their types still say what every other study has. */
export const planned = <F extends Fields>(fields: F): F =>
  Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, { applies: withoutScenario, ...field }])) as F;

export const fields = {
  ...planned(layoutKeys),
  ...planned(effectKeys),
  clusters: {
    ...keys.clusters,
    default: (draft: Draft): number | undefined =>
      draft.clustersPerSequence ? undefined : lengthOf(draft.clusterSizes),
    defaultText: "as many as `clusterSizes` has",
    required: (draft: Draft): boolean => draft.scenario !== undefined,
    help: "In all sequences together, shared equally between them.",
  },
  ...planned(sizeKeys),
  power: keys.power,
  alpha: keys.alpha,
  sides: keys.sides,
  test: { ...keys.test, default: "t", help: "t holds under the recommended analysis. Most other calculators use z." },
  df: { ...keys.df, defaultText: "clusters minus 2" },
  scenario: {
    kind: "choice",
    choices: choices({
      "chen-li-size": "Study I: effect grows with size",
      "chen-li-1": "Study II, scenario I",
      "chen-li-2": "Study II, scenario II",
      "chen-li-3": "Study II, scenario III",
      "chen-li-4": "Study II, scenario IV",
    }),
    advanced: true,
    group: groups.simulation,
    label: "Scenario of Chen and Li",
    help: "Replaces the whole design with one from their simulations. It can be simulated, but has no formula.",
  },
} as const satisfies Fields;

const { skewness, tailDf, nonAdherence, contamination, lossOddsRatio } = departureKeys;

export const populationFields: Fields = {
  ...planned({ skewness, tailDf, nonAdherence, contamination, lossOddsRatio }),
  // The marginal formula cannot allow for it, but a trial that was sized by that formula may still meet it.
  effectSd: { ...effectKeys.effectSd, applies: withoutScenario },
};

/** With `clustersPerSequence` it has no `clusters`, and with `scenario` little else. An interim look has a `lastPeriod`. */
export type Wedge = StudyOf<typeof wholeFields> & { readonly lastPeriod?: number };

/** What a user writes, apart from interim looks. */
export type PlannedWedgeStudy = StudyInputOf<"stepped-wedge", typeof wholeFields>;
