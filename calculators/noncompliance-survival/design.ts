import { NoFormulaError, refuse } from "../../src/study/errors.ts";
import { formatShare } from "../../src/study/format.ts";
import { checkArms } from "../shared/arms.ts";
import { sizeCurve, type Scenario } from "../core/curve.ts";
import type { Design } from "../core/design.ts";
import { analysesOf } from "./analyses.ts";
import { formula, sizeRange } from "./formula.ts";
import { complierShare, fields, hasCovariate, type Noncompliance } from "./inputs.ts";
import { narrate } from "./wording.ts";

/** Everyone complies, the assumed share does, and a fifth fewer do. */
function complianceScenarios(study: Noncompliance): Scenario<Noncompliance>[] {
  const share = complierShare(study);
  const label = (complying: number): string => `${formatShare(complying)} complying`;
  return [
    ...(share < 1 ? [{ label: label(1), change: { neverTakers: 0, alwaysTakers: 0 } }] : []),
    { label: label(share) },
    { label: label(0.8 * share), change: { neverTakers: (study.neverTakers ?? 0) + 0.2 * share } },
  ];
}

const noncompliance: Design<Noncompliance> = {
  id: "noncompliance-survival",
  title: "Survival with non-compliance",
  summary:
    "Some refuse the treatment or cross over to it. The effect among compliers is set beside intention to treat.",
  shelf: "specialised",
  place: 2,
  question: "How large must a survival trial be when people refuse treatment or cross over?",
  fields,
  assumptions: [
    ...["covariateHazardRatio", "covariateLossRatio"],
    ...["controlSurvival", "hazardRatio", "shape", "neverTakers", "alwaysTakers"],
    ...["neverTakerHazardRatio", "alwaysTakerHazardRatio", "attrition", "censoringLevel"],
  ],
  examples: [
    {
      title: "A fifth refuse and a tenth cross over",
      about: "An illustration: survival at three years, where those who refuse are sicker.",
      study: {
        landmark: 3,
        controlSurvival: 0.6,
        hazardRatio: 0.6,
        neverTakers: 0.2,
        alwaysTakers: 0.1,
        neverTakerHazardRatio: 1.5,
        attrition: 0.15,
      },
    },
    {
      title: "Months gained, with refusals",
      about: "An illustration: mean survival over 24 months, with a treatment that controls cannot obtain.",
      study: { estimand: "rmst", landmark: 24, controlSurvival: 0.4, hazardRatio: 0.6, neverTakers: 0.25 },
    },
    {
      title: "An instrument that is not randomised",
      about: "The model of Table 3.1 in Dharmarajan (2018), in days.",
      study: { scenario: "dharmarajan-3", n: 1000 },
    },
  ],
  solvable: ({ scenario }) => (scenario === undefined ? ["n", "hazardRatio"] : ["n"]),
  check(study) {
    if (complierShare(study) < 1e-9) {
      refuse(
        "neverTakers",
        `\`neverTakers\` (${study.neverTakers}) and \`alwaysTakers\` (${study.alwaysTakers}) leave no compliers. They must sum to less than 1.`,
      );
    }
    if (study.solveFor !== "n") checkArms("n", study.n, study.allocation ?? 0.5);
  },
  formula(study) {
    const { scenario } = study;
    if (hasCovariate(study)) {
      const message =
        "No formula covers a baseline covariate here. Give `n` and simulate the trial, or let `calibrate` find the size.";
      throw new NoFormulaError({ key: "covariateHazardRatio", message });
    }
    if (scenario === undefined) return formula;
    const message = "No formula covers a `scenario`. Give `n` and simulate it, or let `calibrate` find the size.";
    throw new NoFormulaError({ key: "scenario", message });
  },
  sizes: (study) => ({
    ...sizeRange(study),
    realFrom: undefined,
    ...(study.scenario && { least: 100, advice: undefined }),
  }),
  analysesToCompare: analysesOf,
  curve: (result, arithmetic) =>
    sizeCurve(result, arithmetic, { key: "n", label: fields.n.label }, complianceScenarios(result.study)),
  narrate,
};

export default noncompliance;
