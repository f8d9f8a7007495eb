import { structures } from "../../src/estimators/smart/structure.ts";
import type { Condition, Draft, Fields } from "../../src/study/fields.ts";
import { keys } from "../../src/study/keys.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import { cellsKey } from "../shared/smart/cells.ts";
import { designKeys, effectKeys, isNoPilot, planKeys } from "../shared/smart/inputs.ts";

const byIcc: Condition = {
  only: "without `cells` or `regimeCovariance`",
  when: (draft) => draft.cells === undefined && draft.regimeCovariance === undefined,
};

const byIccAndEffect: Condition = {
  only: `${byIcc.only}, outside a pilot`,
  when: (draft) => byIcc.when(draft) && isNoPilot.when(draft),
};

/** Whether the answer is the same for clusters of any size. */
export const ignoresClusterSize = (draft: Draft): boolean =>
  draft.aim === "pilot" || (draft.aim === "best-regime" && draft.regimeCovariance !== undefined);

export const fields = {
  ...designKeys,
  responseRate: {
    ...planKeys.responseRate,
    help: "The share of clusters expected to respond to their first treatment: 0.2 for 20%.",
  },
  minPerCell: planKeys.minPerCell,
  cells: { ...cellsKey, applies: isNoPilot },
  ...effectKeys,
  r2Cluster: { ...keys.r2Cluster, applies: byIccAndEffect },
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
  sizeAdjustment: keys.sizeAdjustment,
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
  responseGap: { ...planKeys.responseGap, applies: byIccAndEffect },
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
