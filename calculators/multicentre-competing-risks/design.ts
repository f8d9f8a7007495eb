import { NoFormulaError } from "../../src/study/errors.ts";
import { counted, formatChance, formatInput, formatNumber, formatShare } from "../../src/study/format.ts";
import type { Analysis, Calculation } from "../../src/study/results.ts";
import { checkArms } from "../shared/arms.ts";
import { sizeCurve } from "../core/curve.ts";
import type { Design, Narrative } from "../core/design.ts";
import { powerFigure, software, solvedFirst, testPhrase } from "../shared/wording.ts";
import { formula, sizeRange, type MulticentreDetails } from "./formula.ts";
import { fields, modelOf, type Multicentre } from "./inputs.ts";

const sources = (): string[] => [
  "Published: the model of correlated centre effects, its fit and the test of correlation. Dharmarajan SH (2018), Methods for clustered competing risks data and causal inference using instrumental variables for censored time-to-event data, chapter 1.",
  "Ours: the treatment in that model, its t test when centres are randomised, and the formula for its power.",
];

function narrate(result: Calculation<Multicentre>): Narrative {
  const { study, power, participants } = result;
  const model = modelOf(study);
  const details = result.details as unknown as MulticentreDetails;
  const pair = (values: readonly number[]): string => values.map(formatInput).join(" and ");
  const ratio = formatNumber(model.hazardRatio);
  const covariate = model.covariateEffects.some(Boolean)
    ? ` A baseline covariate has log hazard ratios of ${pair(model.covariateEffects)} for one standard deviation.`
    : "";
  const spread =
    model.assignment === "cluster" && model.clusterSizeCv > 0
      ? ` on average (coefficient of variation ${formatInput(model.clusterSizeCv)})`
      : "";
  return {
    figures: solvedFirst(study.solveFor, {
      clusters: { label: "Centres", value: formatInput(study.clusters) },
      clusterSize:
        study.solveFor === "clusterSize"
          ? {
              label: "Patients per centre",
              value: formatInput(study.clusterSize),
              note: `${formatInput(participants ?? 0)} in all`,
            }
          : {
              label: "Patients",
              value: formatInput(participants ?? 0),
              note: `${formatInput(study.clusterSize)} per centre`,
            },
      ...(study.solveFor === "hazardRatio" && { hazardRatio: { label: "Detectable hazard ratio", value: ratio } }),
      power: powerFigure(result),
    }),
    remarks: [
      `By the end of follow-up, ${formatChance(details.controlIncidence)} of controls and ${formatChance(details.treatedIncidence)} of treated patients have cause 1: about ${formatInput(Math.round(details.events))} events.`,
    ],
    paragraph: `${model.assignment === "cluster" ? "Centres" : "Patients within centres"} will be randomised, ${formatShare(model.allocation)} to treatment, and patients followed for ${formatInput(model.followUp)} [units] until [name the event of interest] or the competing [name the event]. We assume control rates of ${pair(model.rates)} [give the source], and centre effects on the two log hazards with variances ${pair(model.centreVariances)} and correlation ${formatInput(model.centreCorrelation)} [give the source].${covariate} With ${formatInput(study.clusters)} centres of ${counted(study.clusterSize, "patient")}${spread}, ${testPhrase(study, details)} has ${formatChance(power ?? 0)} power to detect a cause-specific hazard ratio of ${ratio}, chosen because [say why this effect is important or realistic], when that of the competing event is ${formatInput(model.competingHazardRatio)}. The analysis will be a Cox model for each cause with correlated centre effects (Dharmarajan 2018). The calculation was made in ${software}.`,
    workings: [
      ["Expected events of cause 1", formatNumber(details.events, 5)],
      ["Variance of the log hazard ratio", formatNumber(details.variance, 5)],
    ],
    sources: sources(),
  };
}

const frailty = { method: "competing-frailty" };

const design: Design<Multicentre> = {
  id: "multicentre-competing-risks",
  title: "Multicentre trial with competing risks",
  summary: "Patients in many centres have one of two events, and centres differ in how often each happens.",
  shelf: "specialised",
  place: 3,
  question: "How many centres are needed when another event competes with the one of interest?",
  fields,
  assumptions: [
    ...["hazardRatio", "competingHazardRatio", "rates", "clusterSizeCv", "centreVariances"],
    ...["centreCorrelation", "covariateEffects", "centreEffects"],
  ],
  examples: [
    {
      title: "Transplant, with death competing",
      about:
        "An illustration, in years: patients are randomised within centres, and treatment raises the rate of transplant.",
      study: { hazardRatio: 1.5, rates: [0.3, 0.15], followUp: 2, clusterSize: 30, centreCorrelation: -0.5 },
    },
    {
      title: "Centres are randomised",
      about: "An illustration: the same trial, for a change that a whole centre must make.",
      study: {
        assignment: "cluster",
        hazardRatio: 1.5,
        rates: [0.3, 0.15],
        followUp: 2,
        clusterSize: 30,
        centreCorrelation: -0.5,
      },
    },
    {
      title: "Can correlated centre effects be detected?",
      about: "The first row of Dharmarajan's (2018) Table 1.2.",
      study: { scenario: "dharmarajan-1", clusters: 50, clusterSize: 20 },
    },
  ],
  solvable: (draft) => ["clusters", "clusterSize", ...(draft.scenario === undefined ? ["hazardRatio"] : [])],
  check(study) {
    if (study.assignment === "cluster" && study.solveFor !== "clusters")
      checkArms("clusters", study.clusters, modelOf(study).allocation);
  },
  formula(study) {
    if (study.scenario === undefined) return formula;
    throw new NoFormulaError({
      key: "scenario",
      message:
        "The test of correlation in this `scenario` has no formula. Simulate the study, or size it with calibrate.",
    });
  },
  sizes: (study, key) => ({ ...sizeRange(study, key), most: key === "clusters" ? 1000 : 5000 }),
  generation: () =>
    "Each centre drew a pair of normal effects on the log hazards. Hazards were constant, each patient had one normal covariate, and everyone was censored at the end of follow-up.",
  analysesToCompare: (study): Record<string, Analysis> =>
    study.scenario
      ? {}
      : {
          "Correlated centre effects": frailty,
          "Independent centre effects": { ...frailty, correlated: false },
          "Sandwich variance (Dharmarajan)": { ...frailty, variance: "robust" },
        },
  curve(result, arithmetic) {
    const key = result.study.solveFor === "clusterSize" ? "clusterSize" : "clusters";
    return sizeCurve(result, arithmetic, { key, label: fields[key].label }, [{ label: "As specified" }]);
  },
  sources,
  narrate,
};

export default design;
