import { refuse } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import { forEditing } from "../../src/study/format.ts";
import type { Analysis } from "../../src/study/results.ts";
import { iccScenarios, sizeCurve } from "../core/curve.ts";
import type { Design } from "../core/design.ts";
import { continuousWays } from "../shared/effect.ts";
import { orderedCells } from "../shared/smart/cells.ts";
import { checkAim, goals, isSlow, labelledCurve } from "../shared/smart/goals.ts";
import { isNoPilot, smartAssumptions, smartDepartures, solvableEffects } from "../shared/smart/inputs.ts";
import { formula } from "./formula.ts";
import { coefficientCount, fewestClusters, fields, ignoresClusterSize, type ClusterSmart } from "./inputs.ts";
import { cellOutcomes, clusterVariances, covariateSlope } from "./outcomes.ts";
import { narrate } from "./wording.ts";

/** The cells that the simpler inputs imply, rounded to be edited. */
function startingCells(draft: Draft): Draft {
  const study = draft as unknown as ClusterSmart;
  if (study.responseRate === undefined || study.regimeCovariance) return {};
  const cells = cellOutcomes(study).map((cell) => ({
    ...cell,
    mean: forEditing(cell.mean),
    variance: forEditing(cell.variance),
    icc: forEditing(cell.icc),
  }));
  return { cells, covariateSlope: forEditing(covariateSlope(study)) };
}

const clusterSmart: Design<ClusterSmart> = {
  id: "cluster-smart",
  title: "Cluster-randomised SMART",
  summary:
    "Clinics, schools or other groups are randomised, and some are randomised again once their response is known.",
  shelf: "adaptive",
  question: "How many clinics or schools are needed to compare two adaptive strategies?",
  fields,
  assumptions: [...smartAssumptions, "icc", "r2Cluster", "clusterSizeCv"],
  populationFields: smartDepartures,
  alternatives: [
    {
      label: "Give the effect as",
      when: isNoPilot.when,
      ways: [...continuousWays, { label: "The outcome on each treatment path", keys: ["cells"], start: startingCells }],
    },
  ],
  idleKeys: ({ aim }) => (aim === "pilot" ? ["alpha", "sides", "test", "df"] : []),
  examples: [
    {
      title: "ADEPT: facilitation in mental health clinics",
      about:
        "ADEPT's planning values from NeCamp, Kilbourne and Almirall (2016), with the effect of 0.282 that its 60 clinics could detect rounded to 0.3.",
      study: {
        smartType: "adept",
        randomisation: "blocked",
        responseRate: 0.2,
        effectSize: 0.3,
        clusterSize: 10,
        icc: 0.01,
      },
    },
    {
      title: "Schools of unequal size, with losses",
      about: "An illustration: a prototypical SMART with a raw difference, a covariate, unequal sizes and attrition.",
      study: {
        responseRate: [0.3, 0.5],
        difference: 3,
        sd: 10,
        clusterSize: 25,
        icc: 0.05,
        r2Cluster: 0.3,
        clusterSizeCv: 0.4,
        attrition: 0.15,
      },
    },
    {
      title: "What can 40 clusters detect?",
      about: "An illustration: the smallest difference between the first treatments that a fixed trial can detect.",
      study: {
        solveFor: "effectSize",
        aim: "first-stage",
        responseRate: 0.4,
        clusters: 40,
        clusterSize: 20,
        icc: 0.03,
      },
    },
    {
      title: "Screen for the best regime",
      about: "An illustration: exclude the three regimes that fall 0.3 standard deviations short of the best.",
      study: { aim: "best-regime", responseRate: 0.3, effectSize: 0.3, clusterSize: 10, icc: 0.05 },
    },
    {
      title: "A pilot in clinics",
      about: "An illustration: enough clinics to see every treatment path at least twice.",
      study: { aim: "pilot", responseRate: 0.4, minPerCell: 2, clusterSize: 10 },
    },
  ],
  solvable: (draft) => ["clusters", ...(ignoresClusterSize(draft) ? [] : ["clusterSize"]), ...solvableEffects(draft)],
  check(study) {
    checkAim(study, "clusters", study.clusters);
    if (study.cells) orderedCells(study.smartType, study.cells);
    else if (study.responseGap) clusterVariances(study);
    if (study.solveFor !== "clusters" && study.clusters < fewestClusters(study)) {
      refuse(
        "clusters",
        `\`clusters\` is ${study.clusters}, but must be at least ${fewestClusters(study)} to fit this design's ${coefficientCount(study)} coefficients.`,
      );
    }
  },
  formula,
  isSlow,
  goals,
  sizes: (study, key) => ({ kind: "size", least: key === "clusters" ? fewestClusters(study) : 1, most: 100_000 }),
  analysesToCompare: ({ aim }): Record<string, Analysis> =>
    aim === "pilot"
      ? { "Paths filled": { method: "smart-pilot" } }
      : {
          "Bias-corrected, t (Pan)": { method: "smart-gee" },
          "Bias-corrected, t, independence": { method: "smart-gee", correlation: "independence" },
          "Bias-corrected, t, estimated weights": { method: "smart-gee", weights: "estimated" },
          "Scaled sandwich, t": { method: "smart-gee", variance: "robust", dfAdjustment: true },
          "Plain sandwich, z (NeCamp)": { method: "smart-gee", variance: "robust", test: "z", iterations: 2 },
        },
  curve(result, arithmetic) {
    const { study } = result;
    const key = study.solveFor === "clusterSize" ? "clusterSize" : "clusters";
    const scenarios =
      study.icc === undefined || study.aim === "pilot" ? [{ label: "As specified" }] : iccScenarios(study.icc);
    return labelledCurve(study, sizeCurve(result, arithmetic, { key, label: fields[key].label }, scenarios));
  },
  narrate,
};

export default clusterSmart;
