import { mostSampledRows } from "../../src/estimators/transition-regimes/sampler-keys.ts";
import { refuse, show } from "../../src/study/errors.ts";
import { formatNumber } from "../../src/study/format.ts";
import { wholeArms } from "../shared/arms.ts";
import { sizeCurve } from "../core/curve.ts";
import type { Design } from "../core/design.ts";
import { analysesOf, samplerCost } from "./analyses.ts";
import { formulaOf } from "./formula.ts";
import { fields, type TransitionRegimes } from "./inputs.ts";
import { modelOf, momentsOf } from "./model.ts";
import { narrate } from "./wording.ts";

const transitionRegimes: Design<TransitionRegimes> = {
  id: "transition-regimes",
  title: "Induction and salvage regimes",
  summary:
    "A frontline treatment ends in resistance or response, and salvage follows resistance or progression. Whole regimes are compared on mean survival.",
  shelf: "specialised",
  place: 6,
  question: "How many patients separate two induction-and-salvage regimes on mean survival?",
  fields,
  assumptions: ["transitions", "logSd", "logEffect", "covariateMean", "covariateSd", "attrition"],
  examples: [
    {
      title: "A frontline that lengthens remission",
      about:
        "An illustration, in months. Frontline 1 brings response sooner, and lengthens a median remission of 12 months by about 40%.",
      study: {
        transitions: {
          resistance: [0.9, 0, 0],
          response: [0.7, 0, -0.1],
          resistantDeath: [1.6, -0.2, 0, 0, 0.2],
          progression: [2.5, -0.2, 0.35, 0],
          progressionDeath: [1.8, -0.2, 0, 0, 0, 0.2],
        },
        logSd: 0.5,
        covariateMean: 0,
        covariateSd: 1,
      },
    },
    {
      title: "Leukaemia, with salvage chosen by the doctor",
      about: "Simulation 4 of Xu et al. (2016), with 15% censored.",
      study: { scenario: "xu-4", n: 200, compare: ["regime100", "regime000"] },
    },
  ],
  solvable: () => ["n"],
  check(study) {
    for (const regime of study.compare ?? []) momentsOf(modelOf(study), regime);
  },
  formula: formulaOf,
  sizes: (study) =>
    wholeArms(0.5, samplerCost({ ...study, n: 1 }).length > 0 ? mostSampledRows : 100_000, fields.n.min),
  goals({ analyses = {}, power }) {
    const [[label, { term }] = ["", { term: undefined }]] = Object.entries(analyses);
    if (typeof term === "string" && term.startsWith("regime")) {
      const key = `analyses.${label}.term`;
      refuse(key, `\`${key}\` is ${show(term)}, but must be "difference" for there to be a test to size for.`);
    }
    return [{ figure: "power", label: "Power", target: power }];
  },
  analysesToCompare: analysesOf,
  curve(result, formula) {
    const { logSd } = modelOf(result.study);
    const spreads = [0.75, 1, 1.25].map((share) => ({
      label: `log-time SD ${formatNumber(share * logSd)}`,
      ...(share !== 1 && { change: { logSd: share * logSd } }),
    }));
    return sizeCurve(result, formula, { key: "n", label: fields.n.label }, spreads);
  },
  narrate,
};

export default transitionRegimes;
