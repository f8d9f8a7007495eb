import { NoFormulaError, refuse } from "../../src/study/errors.ts";
import { checkArms } from "../shared/arms.ts";
import { sizeCurve } from "../core/curve.ts";
import type { Design } from "../core/design.ts";
import { analysesOf } from "./analyses.ts";
import { formula, sizeRange } from "./formula.ts";
import { fields, type QolSurvival } from "./inputs.ts";
import { narrate } from "./wording.ts";

const trial = { landmark: 12, controlSurvival: 0.7, hazardRatio: 0.8, controlMean: 50, sd: 20 };
const baseline = { baselineCorrelation: 0.6, prognosticHazardRatio: 0.7, attrition: 0.1, missing: 0.1 };

const adjustment = (adjusted: boolean): string => (adjusted ? "adjustment for baseline" : "no adjustment");

const qolSurvival: Design<QolSurvival> = {
  id: "qol-survival",
  title: "Quality of life when some patients die",
  summary: "Only survivors have a score, so the arms are compared on the share who are alive and well at a landmark.",
  shelf: "specialised",
  place: 1,
  question: "How many patients show that more are alive and well at a set time?",
  fields,
  assumptions: [
    ...["controlSurvival", "hazardRatio", "shape", "prognosticHazardRatio", "controlMean"],
    ...["difference", "sd", "baselineCorrelation", "missing", "attrition"],
  ],
  examples: [
    {
      title: "Alive and well at 12 months",
      about: "An illustration: treatment adds 8 points to a score of 50 and lowers the hazard of death by a fifth.",
      study: { ...trial, difference: 8, ...baseline },
    },
    {
      title: "What gain can 300 patients detect?",
      about: "The same illustration, with the size fixed.",
      study: { solveFor: "difference", n: 300, ...trial, ...baseline },
    },
    {
      title: "Kidney function at two years",
      about: "The first scenario of Martinussen et al. (2026), at the smaller of their sizes.",
      study: { scenario: "martinussen-1", n: 500 },
    },
  ],
  solvable: ({ scenario, estimand }) =>
    scenario !== undefined
      ? ["n"]
      : estimand === "survival"
        ? ["n", "hazardRatio"]
        : ["n", "difference", "hazardRatio"],
  check(study) {
    if (study.estimand === "both" && study.sides === 1) {
      refuse("sides", '`sides` is 1, but must be 2 when `estimand` is "both": that test has no direction.');
    }
    if (study.solveFor !== "n") checkArms("n", study.n, study.allocation ?? 0.5);
  },
  formula({ scenario }) {
    if (scenario !== "martinussen-3") return formula;
    const message =
      "No formula covers this `scenario`, where treatment is not randomised. Give `n` and simulate it, or let `calibrate` find the size.";
    throw new NoFormulaError({ key: "scenario", message });
  },
  sizes: (study) => ({ ...sizeRange(study), realFrom: undefined }),
  analysesToCompare: analysesOf,
  curve: (result, arithmetic) =>
    sizeCurve(result, arithmetic, { key: "n", label: fields.n.label }, [
      { label: adjustment(result.study.adjusted) },
      { label: adjustment(!result.study.adjusted), change: { adjusted: !result.study.adjusted } },
    ]),
  narrate,
};

export default qolSurvival;
