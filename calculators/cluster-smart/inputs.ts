import { choices, type Condition, type Draft, type Fields } from "../../src/study/fields.ts";
import { keys } from "../../src/study/keys.ts";
import { outcomeKeys } from "../../src/study/outcome-keys.ts";
import type { StudyOf } from "../core/design.ts";
import { cellsKey } from "../shared/smart/cells.ts";
import {
  designKeys,
  effectKeys,
  hasVisits,
  isNoPilot,
  measuredOnce,
  planKeys,
  riskKeys,
} from "../shared/smart/inputs.ts";
import { coefficientCount } from "../shared/smart/study.ts";
import type { allFields } from "./added-inputs.ts";

const byIcc: Condition = {
  only: "without `regimeCovariance`, or `cells` of a continuous outcome",
  when: (draft) => (draft.cells === undefined || draft.outcome === "binary") && draft.regimeCovariance === undefined,
};

/** Every other analysis weights a cluster by its size. */
const modelsIcc: Condition = {
  only: "for a continuous outcome that is measured once, when whole clusters are randomised again",
  when: (draft) => draft.outcome !== "binary" && !hasVisits(draft) && draft.secondUnit !== "person",
};

/** Whether the answer is the same for clusters of any size. */
export const ignoresClusterSize = (draft: Draft): boolean =>
  draft.aim === "pilot" || (draft.aim === "best-regime" && draft.regimeCovariance !== undefined);

/** Those of the usual trial. */
export const fields = {
  ...designKeys,
  responseRate: {
    ...designKeys.responseRate,
    help: "The share of clusters expected to respond to their first treatment: 0.2 for 20%. Where people are randomised again, the share of people.",
  },
  outcome: {
    ...outcomeKeys.outcome,
    choices: choices({ continuous: "Continuous", binary: "Binary (yes or no)" }),
    applies: isNoPilot,
  },
  cells: cellsKey,
  ...effectKeys,
  ...riskKeys,
  r2Cluster: { ...keys.r2Cluster, applies: measuredOnce },
  covariateSlope: planKeys.covariateSlope,
  clusters: keys.clusters,
  clusterSize: {
    ...keys.clusterSize,
    default: (draft): number | undefined => (ignoresClusterSize(draft) ? 1 : undefined),
    defaultText: "none; 1 where it plays no part",
  },
  icc: {
    ...keys.icc,
    default: (draft): number | undefined => (draft.aim === "pilot" ? 0 : undefined),
    defaultText: "none; 0 in a pilot",
    applies: byIcc,
  },
  clusterSizeCv: keys.clusterSizeCv,
  sizeAdjustment: { ...keys.sizeAdjustment, applies: modelsIcc },
  attrition: keys.attrition,
  power: planKeys.power,
  alpha: keys.alpha,
  sides: keys.sides,
  test: {
    ...keys.test,
    default: "t",
    help: "t gives a size that holds under the recommended analysis. z is NeCamp's published formula.",
  },
  df: { ...keys.df, defaultText: "clusters minus coefficients" },
  varianceInflation: planKeys.varianceInflation,
  responseGap: {
    ...planKeys.responseGap,
    applies: {
      only: `${measuredOnce.only}, when whole clusters respond`,
      when: (draft) => measuredOnce.when(draft) && draft.secondUnit !== "person",
    },
  },
  covariateClip: planKeys.covariateClip,
  redrawEmptyCells: planKeys.redrawEmptyCells,
} as const satisfies Fields;

export type ClusterSmart = StudyOf<typeof allFields>;

export const fewestClusters = (study: ClusterSmart): number => coefficientCount(study) + 2;
