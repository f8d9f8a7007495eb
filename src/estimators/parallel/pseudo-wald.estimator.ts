// Westgate's test of a marginal log odds ratio, whose standard error is taken at risks corrected for bias.

import { expit, logit } from "../../models/glm/links.ts";
import { FitError } from "../../study/errors.ts";
import { choices, type Draft, type Fields, type Values } from "../../study/fields.ts";
import { noEquivalentInR } from "../declaration.ts";
import { anovaIcc, riskOf, sumByArm, weightedRisks, worthOf } from "./cluster-risks.ts";
import { parallelEstimator, type Fitter } from "./method.ts";
import { cluster, outcomeOptions, tOptions, varianceLabels } from "./options.ts";
import { checkEvents, readSample, type Sample } from "./sample.ts";

const fields = {
  ...outcomeOptions,
  cluster,
  variance: {
    kind: "choice",
    choices: choices({
      pseudo: "Pseudo-Wald",
      leverage: "Pseudo-Wald, corrected for leverage",
      robust: varianceLabels.robust,
      md: varianceLabels.md,
    }),
    default: "pseudo",
    label: "Variance",
    help: "The pseudo-Wald forms are model-based.",
  },
  exponent: {
    kind: "number",
    min: 0,
    max: 100,
    default: 1.5,
    advanced: true,
    label: "Exponent",
    help: "How far the risks in the standard error are corrected for bias. 0 gives the ordinary Wald test.",
  },
  knownIcc: {
    kind: "number",
    min: 0,
    below: 1,
    defaultText: "estimated",
    advanced: true,
    label: "Known ICC",
    help: "Replaces the estimate by analysis of variance.",
  },
  ...tOptions,
  test: {
    ...tOptions.test,
    default: (draft: Draft): string => (draft.variance === "leverage" ? "z" : "t"),
    defaultText: '"z" when `variance` is "leverage", else "t"',
  },
} as const satisfies Fields;

type Options = Values<typeof fields>;

function withoutBias(estimate: number, information: number): number {
  for (let round = 0, current = estimate; round < 500; round++) {
    const risk = expit(current);
    const move = estimate - (2 * risk - 1) / (2 * risk * (1 - risk) * information) - current;
    if (Math.abs(move) < 1e-9) return current + move;
    // The slope of the correction damps the step, which would otherwise oscillate with very few events.
    current += move / (1 + Math.cosh(current) / information);
  }
  throw new FitError("The correction for bias did not settle.");
}

function fitter({ cells }: Sample, options: Options): Fitter {
  let [icc, biasCorrected] = [0, 0];
  const weightOf = (index: number): number => worthOf(cells, index, icc);
  return {
    fit() {
      checkEvents(cells, "binomial");
      icc = options.knownIcc ?? anovaIcc(cells);
      const { weights, risks } = weightedRisks(cells, icc);
      const logits = risks.map(logit);
      const corrected = logits.map((value, arm) => withoutBias(value, weights[arm]));
      const [beta, unbiased] = [logits, corrected].map(([control, treated]) => [control, treated - control]);
      const ratios = beta.map((value, k) => (value === 0 ? 1 : Math.min(1, Math.max(0, unbiased[k] / value))));
      const [intercept, slope] = beta.map((value, k) => value * ratios[k] ** options.exponent);
      biasCorrected = ratios[1] * beta[1];

      const isLevered = options.variance === "leverage" || options.variance === "md";
      const rest = (index: number, arm: number): number => (isLevered ? 1 - weightOf(index) / weights[arm] : 1);
      const parts =
        options.variance === "robust" || options.variance === "md"
          ? sumByArm(cells, (index, arm) => {
              const information = weights[arm] * risks[arm] * (1 - risks[arm]) * rest(index, arm);
              return ((weightOf(index) * (riskOf(cells, index) - risks[arm])) / information) ** 2;
            })
          : sumByArm(cells, (index, arm) => weightOf(index) * rest(index, arm)).map((weight, arm) => {
              const risk = expit(intercept + arm * slope);
              return 1 / (weight * risk * (1 - risk));
            });
      return { effect: { estimate: beta[1], se: Math.sqrt(parts[0] + parts[1]), df: cells.count } };
    },
    details: () => ({ icc, biasCorrected }),
  };
}

export default parallelEstimator<Options, Sample>({
  id: "pseudo-wald",
  title: "Westgate's pseudo-Wald test",
  summary: "The population-average odds ratio in a parallel cluster trial with few clusters or few events.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", cluster: "cluster" },
  },
  estimand: "marginal-effect",
  inR: noEquivalentInR,
  fields,
  outcomeKind: () => "binomial",
  scale: () => "log-odds-ratio",
  read: readSample,
  fitter,
});
