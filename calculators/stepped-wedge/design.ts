import type { Draft } from "../../src/study/fields.ts";
import { iccScenarios, sizeCurve } from "../core/curve.ts";
import type { Design } from "../core/design.ts";
import { continuousWays } from "../shared/effect.ts";
import { analysesToCompare, assumedAnalysis } from "./analyses.ts";
import { check } from "./checks.ts";
import { formula, sizeRange } from "./formula.ts";
import { fields, populationFields, type Wedge } from "./inputs.ts";
import { withRelativeEffects } from "../shared/relative-effect.ts";
import { layoutOf, sequenceCount } from "./layout.ts";
import { mostKnownSizes } from "./size-keys.ts";
import { narrate } from "./wording.ts";

export const isPlanned = (draft: Draft): boolean => draft.scenario === undefined;

function equalShares(draft: Draft): Draft {
  const study = draft as unknown as Wedge;
  const length = sequenceCount(study);
  return { clustersPerSequence: Array.from({ length }, () => Math.ceil((study.clusters ?? 1) / length)) };
}

function equalSizes({ clusters, clustersPerSequence, clusterSize }: Draft): Draft {
  const count = Array.isArray(clustersPerSequence)
    ? clustersPerSequence.reduce((a: number, b: number) => a + b)
    : clusters;
  if (!(Number(count) <= mostKnownSizes)) return {};
  const clusterSizes = new Array<number>(Number(count)).fill(Math.round(Number(clusterSize)));
  // Known sizes fix the number of clusters too, which leaves the power to find.
  return { clusterSizes, clusters, solveFor: "power" };
}

function solvable(draft: Draft): string[] {
  if (!isPlanned(draft)) return ["clusters"];
  const sizes =
    draft.clusterSizes !== undefined
      ? []
      : draft.clustersPerSequence !== undefined
        ? ["clusterSize"]
        : ["clusters", "clusterSize"];
  if (draft.outcome === "binary") return [...sizes, "treatedRisk"];
  return draft.outcome === "count" ? [...sizes, "treatedRate"] : [...sizes, "effectSize", "difference"];
}

export const steppedWedge: Design<Wedge> = {
  id: "stepped-wedge",
  title: "Stepped wedge and other multi-period cluster trials",
  summary:
    "Clusters are measured over several periods and switch treatment on a schedule: a stepped wedge, staircase, crossover or your own layout.",
  shelf: "common",
  place: 3,
  question: "How many clusters are needed when they switch to the treatment in turn?",
  fields,
  conflicts: [
    { keys: ["blockSize", "clusterSizes"], reason: "Clusters of known sizes already have their sequences. Keep one." },
  ],
  assumptions: [
    ...["effectSize", "difference", "sd", "controlRisk", "treatedRisk", "controlRate", "treatedRate", "varianceRatio"],
    ...["effectCurve", "effectSd", "periodTrend", "r2Cluster", "r2Individual", "icc", "cac", "iac", "correlation"],
    ...["clusterSizeCv", "attrition", "churn"],
  ],
  populationFields,
  analysisAssumptions: ["correlation", "effectSd", "r2Cluster", "r2Individual"],
  alternatives: [
    {
      label: "Give the effect as",
      when: (draft) => isPlanned(draft) && (draft.outcome ?? "continuous") === "continuous",
      ways: continuousWays,
    },
    {
      label: "Clusters are shared between sequences",
      when: (draft) => isPlanned(draft) && draft.clusterSizes === undefined,
      ways: [
        { label: "Equally", keys: ["clusters"] },
        { label: "As listed", keys: ["clustersPerSequence"], start: equalShares },
      ],
    },
    {
      label: "Give cluster sizes as",
      when: isPlanned,
      ways: [
        { label: "An average", keys: ["clusterSize", "clusterSizeCv", "sizeAdjustment"] },
        { label: "A size for each cluster", keys: ["clusterSizes"], start: equalSizes },
      ],
    },
  ],
  examples: [
    {
      title: "Wards switch in four steps",
      about: "An illustration: a standard stepped wedge with new patients in each period and a continuous outcome.",
      study: { sequences: 4, effectSize: 0.25, clusterSize: 20, icc: 0.05, cac: 0.8 },
    },
    {
      title: "Fewer infections, against a falling trend",
      about: "An illustration: a binary outcome analysed by GEE, with a risk that is already falling under control.",
      study: {
        sequences: 4,
        outcome: "binary",
        controlRisk: 0.2,
        treatedRisk: 0.155,
        periodTrend: -0.2,
        clusterSize: 40,
        icc: 0.03,
        cac: 0.5,
      },
    },
    {
      title: "Falls in care homes, an open cohort",
      about: "An illustration: counts from residents who come and go, with an unmeasured period for training.",
      study: {
        sequences: 5,
        transitionPeriods: 1,
        sampling: "open-cohort",
        churn: 0.3,
        outcome: "count",
        controlRate: 1.5,
        treatedRate: 1.32,
        clusterSize: 25,
        icc: 0.03,
        cac: 0.8,
        iac: 0.3,
      },
    },
    {
      title: "An effect that takes time to build",
      about:
        "An illustration: the analysis estimates an effect for each exposure time, and reports those after the build-up.",
      study: {
        sequences: 5,
        effectSize: 0.3,
        effectCurve: [0, 0.5, 1],
        effectModel: "exposure-time",
        exposureWeights: [0, 0, 1, 1, 1],
        clusterSize: 25,
        icc: 0.05,
        cac: 0.8,
      },
    },
    {
      title: "Sized for ANCOVA",
      about: "An illustration: Chen and Li's estimator, with covariates at both levels.",
      study: {
        sequences: 5,
        formula: "ancova",
        effectSize: 0.25,
        r2Cluster: 0.5,
        r2Individual: 0.3,
        clusterSize: 20,
        icc: 0.1,
        cac: 0.8,
      },
    },
    {
      title: "What can a staircase of 18 clusters detect?",
      about: "An illustration: each cluster is measured only around its own switch, and the correlation decays.",
      study: {
        solveFor: "effectSize",
        layout: "staircase",
        sequences: 6,
        finalPeriods: 2,
        clusters: 18,
        clusterSize: 25,
        icc: 0.05,
        cac: 0.9,
        correlation: "decay",
      },
    },
  ],
  solvable,
  check,
  formula: (study) => formula(study),
  isSlow(study) {
    if (study.scenario) return false;
    const layout = layoutOf(study);
    const inversions =
      study.clusterSizes?.length ??
      (study.effectSd || typeof study.layout !== "string" || study.transitionPeriods ? layout.length : 1);
    const nodes = study.clusterSizeCv && study.sizeAdjustment === "efficient" ? 24 : 1;
    return (inversions * nodes + layout.length / 4) * layout[0].length ** 3 > 1e6;
  },
  sizes: (study, key) => ({ ...sizeRange(study, key), most: 100_000 }),
  analysesToCompare,
  assumedAnalysis,
  curve(result, arithmetic) {
    const { study } = result;
    if (study.clusterSizes) return undefined;
    const key = study.solveFor === "clusterSize" || study.clustersPerSequence ? "clusterSize" : "clusters";
    return sizeCurve<Wedge>(result, arithmetic, { key, label: fields[key].label }, iccScenarios(study.icc));
  },
  narrate,
};

export default withRelativeEffects(steppedWedge, isPlanned);
