// The mean score among survivors, tested together with survival.
import { expit } from "../../models/glm/links.ts";
import { predictChance, predictMean, predictorAt } from "../../models/glm/predictions.ts";
import { flagged } from "../../models/rows.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { normalCdf } from "../../numerics/distributions.ts";
import { exp } from "../../numerics/exp.ts";
import { FitError } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import type { Estimator } from "../estimator.ts";
import { waldTest } from "../wald.ts";
import { chiSquareOf, correlationOf, estimatesOf, figuresOf, survivalTerms, termsOf, type Term } from "./contrasts.ts";
import { fewEventWarnings, modelFields, readSample, sampleFields, sampleFolds, type Sample } from "./sample.ts";
import { ArmSurvival, unadjustedSurvival } from "./survival.ts";

const margin = { kind: "number", default: 0, advanced: true } as const;

const fields = {
  ...sampleFields,
  scoreMargin: {
    ...margin,
    min: -1e15,
    max: 1e15,
    label: "Margin for the score",
    help: "The difference in mean score that is to be exceeded. Negative for non-inferiority.",
  },
  survivalMargin: {
    ...margin,
    above: -1,
    below: 1,
    label: "Margin for survival",
    help: "The difference in the share alive that is to be exceeded. Negative for non-inferiority.",
  },
  ...modelFields,
  term: {
    kind: "choice",
    choices: choices({
      score: "Survivors' mean score: treated minus control",
      scoreControl: "Survivors' mean score under control",
      scoreTreated: "Survivors' mean score under treatment",
      ...survivalTerms,
    }),
    default: "score",
    advanced: true,
    label: "Estimate to simulate",
    help: "The one that a simulation summarises. An analysis of data gives all of them.",
  },
} as const satisfies Fields;

type Options = Values<typeof fields>;

function estimate(sample: Sample, options: Options): { terms: Record<string, Term>; correlation?: number } {
  const { covariates, arm: armOf, scored, score } = sample;
  const values = [0, 1, 2, 3].map(() => zeros(armOf.length));
  const folds = sampleFolds(sample, options);
  sample.arms.forEach((members, arm) => {
    const withScore = flagged(members, scored);
    if (withScore.length < 3) throw new FitError("Fewer than three survivors in one arm have a score.");
    const mean = withScore.reduce((total, row) => total + score[row], 0) / withScore.length;
    const [share, scoredShare] = [members.length / armOf.length, withScore.length / armOf.length];
    for (const { fitted, predicted } of folds) {
      const rows = fitted.filter((row) => armOf[row] === arm);
      const scoredRows = flagged(rows, scored);
      if (scoredRows.length === 0) throw new FitError("One fold holds all of an arm's scores. Lower `folds`.");
      const curve = new ArmSurvival(sample, rows, options);
      const scoreModel = predictMean(covariates, score, scoredRows);
      const scoredModel = predictChance(covariates, scored, rows);
      for (const row of predicted) {
        const isMember = armOf[row] === arm ? 1 : 0;
        const expected =
          expit(predictorAt(scoredModel, covariates, row)) * (predictorAt(scoreModel, covariates, row) - mean);
        const observed = isMember && scored[row] ? score[row] - mean : 0;
        values[arm][row] = mean + (observed - (isMember - share) * expected) / scoredShare;
        values[2 + arm][row] = curve.survival[row] + (isMember ? curve.residual(row) / share : 0);
      }
    }
  });
  const figures = figuresOf(values);
  const [means, covariance] = [[...figures.means], [...figures.covariance]];
  if (covariates.length === 0) {
    const { survival, variance } = unadjustedSurvival(sample);
    for (const arm of [0, 1]) [means[2 + arm], covariance[10 + 5 * arm]] = [survival[arm], variance[arm]];
    covariance[11] = covariance[14] = 0;
  }
  return { terms: termsOf({ means, covariance }, "score"), correlation: correlationOf(figures) };
}

/** That neither of two correlated normal means is above 0, by the distance to that quadrant. */
export function intersectionP(first: number, second: number, correlation: number): number {
  const [high, low] = [Math.max(first, second), Math.min(first, second)];
  if (high <= 0) return 1;
  const distance = low <= correlation * high ? high ** 2 : chiSquareOf(high, low, correlation);
  return normalCdf(-Math.sqrt(distance)) + (0.25 - Math.asin(correlation) / (2 * Math.PI)) * exp(-distance / 2);
}

/** One-sided. An endpoint's closed p-value is the larger of its own and the intersection's. */
function closedTest(
  { terms, correlation }: ReturnType<typeof estimate>,
  { scoreMargin, survivalMargin }: Options,
): Record<"intersectionP" | "scoreClosedP" | "survivalClosedP", number> | undefined {
  if (correlation === undefined || terms.survival[1] === 0) return undefined;
  const score = (terms.score[0] - scoreMargin) / terms.score[1];
  const survival = (terms.survival[0] - survivalMargin) / terms.survival[1];
  const p = intersectionP(score, survival, correlation);
  return {
    intersectionP: p,
    scoreClosedP: Math.max(p, normalCdf(-score)),
    survivalClosedP: Math.max(p, normalCdf(-survival)),
  };
}

const estimator: Estimator<Options> = {
  id: "truncated-score",
  title: "Mean score among survivors, with survival",
  summary: "Compares the survivors' mean scores and the shares alive at a landmark, by a closed test of the two.",
  reads: {
    shape: "person",
    roles: { outcome: "outcome", time: "time", status: "status", treatment: "arm", covariates: "covariate" },
  },
  estimand: "survivors-score",
  inR: "`targeted::estimate_truncatedscore` gives nearly the same estimates, with a slightly different model of censoring.",
  fields,
  fit(table, options) {
    const sample = readSample(table, options, false);
    const fitted = estimate(sample, options);
    const test = closedTest(fitted, options);
    const message =
      "The survivors of the two arms may be different kinds of people, so the difference in their scores is not by itself an effect of treatment. Read it beside survival.";
    const untested = "There is no closed test, since nobody died or the scores do not vary.";
    return {
      estimates: estimatesOf(fitted.terms, options.alpha),
      details: { ...test },
      warnings: [
        ...sample.warnings,
        ...fewEventWarnings(sample),
        { code: "survivors-only", message },
        ...(test ? [] : [{ code: "no-joint-test", message: untested }]),
      ],
    };
  },
  replicateAnalysis(options, plan) {
    const level = plan.alpha / plan.sides;
    const wald = waldTest(plan);
    const againstMargin = waldTest({ ...plan, alpha: level, sides: 1 });
    return (table) => {
      const fitted = estimate(readSample(table, options, true), options);
      const term = fitted.terms[options.term];
      const { scoreClosedP = 1, survivalClosedP = 1 } = closedTest(fitted, options) ?? {};
      return {
        ...wald(...term, Infinity),
        ...(plan.nullValue !== 0 && { rejects: againstMargin(...term, Infinity).rejects }),
        figures: { scoreClaimed: Number(scoreClosedP < level), survivalClaimed: Number(survivalClosedP < level) },
      };
    };
  },
};

export default estimator;
