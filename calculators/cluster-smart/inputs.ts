import { smartKeys } from "../../src/estimators/smart/keys.ts";
import { structures } from "../../src/estimators/smart/structure.ts";
import type { Fields } from "../../src/study/fields.ts";
import { keys } from "../../src/study/keys.ts";
import type { StudyInputOf, StudyOf } from "../design.ts";
import { cellsKey } from "../smart-core/cells.ts";
import { planKeys, withoutCells } from "../smart-core/inputs.ts";

export const fields = {
  ...smartKeys,
  responseRate: {
    ...planKeys.responseRate,
    help: "The share of clusters expected to respond to their first treatment: 0.2 for 20%.",
  },
  cells: cellsKey,
  effectSize: { ...keys.effectSize, not: 0, applies: withoutCells },
  difference: { ...keys.difference, not: 0, applies: withoutCells },
  sd: { ...keys.sd, applies: withoutCells },
  r2Cluster: { ...keys.r2Cluster, applies: withoutCells },
  covariateSlope: planKeys.covariateSlope,
  clusters: keys.clusters,
  clusterSize: keys.clusterSize,
  icc: { ...keys.icc, applies: withoutCells },
  clusterSizeCv: keys.clusterSizeCv,
  sizeAdjustment: keys.sizeAdjustment,
  attrition: keys.attrition,
  power: keys.power,
  alpha: keys.alpha,
  sides: keys.sides,
  test: {
    ...keys.test,
    default: "t",
    help: "t gives a size that holds under the recommended analysis. z is NeCamp's published formula.",
  },
  df: { ...keys.df, defaultText: "clusters minus coefficients" },
  varianceInflation: planKeys.varianceInflation,
  responseGap: planKeys.responseGap,
  covariateClip: planKeys.covariateClip,
  redrawEmptyCells: planKeys.redrawEmptyCells,
} as const satisfies Fields;

export type ClusterSmart = StudyOf<typeof fields>;

/** A study of the design `cluster-smart`. */
export type ClusterSmartStudy = StudyInputOf<"cluster-smart", typeof fields>;

export const hasCovariate = (study: ClusterSmart): boolean => Boolean(study.r2Cluster || study.covariateSlope);

/** K: the mean model's terms, and the covariate's slope. */
export const coefficientCount = (study: ClusterSmart): number =>
  structures[study.smartType].termNames.length + Number(hasCovariate(study));

export const fewestClusters = (study: ClusterSmart): number => coefficientCount(study) + 2;
