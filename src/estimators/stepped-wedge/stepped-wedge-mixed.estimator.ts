import { MixedModel } from "../../models/mixed/mixed.ts";
import { dot } from "../../numerics/cholesky.ts";
import { refuse } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import type { Details } from "../../study/results.ts";
import { analysisKeys } from "../estimator.ts";
import { wedgeKeys } from "./keys.ts";
import { checkCovariates, columnKeys, testKeys, waldMethod, type CellEstimator, type CellFitter } from "./method.ts";
import { Regression, timeWarnings } from "./regression.ts";
import { wedgeTraits } from "./traits.ts";

const fields = {
  ...columnKeys,
  id: {
    kind: "column",
    label: "Person",
    help: "For a cohort, the column of people's labels. Each person of a cluster then has a random intercept.",
  },
  covariates: analysisKeys.covariates,
  correlation: {
    kind: "choice",
    choices: choices({
      exchangeable: "The same across periods",
      nested: "Lower between periods than within",
      decay: "Decaying with time",
    }),
    default: "nested",
    label: "Correlation in a cluster",
    help: "A structure simpler than the truth makes the model-based standard error too small.",
  },
  effectModel: wedgeKeys.effectModel,
  exposureWeights: wedgeKeys.exposureWeights,
  timeModel: wedgeKeys.timeModel,
  variance: {
    kind: "choice",
    choices: choices({ model: "Model-based", robust: "Plain sandwich", md: "Bias-corrected sandwich" }),
    default: "model",
    label: "Variance estimator",
    help: "Mancl and DeRouen's corrected sandwich holds when the correlation is wrong or the effect varies by cluster.",
  },
  ...testKeys,
} as const satisfies Fields;

export type MixedOptions = Values<typeof fields>;

function detailsOf(model: MixedModel, { effectColumns }: Regression, options: MixedOptions): Details {
  const { cluster, cell, decay, person } = model.components;
  return {
    icc: (cluster + cell) / (cluster + cell + person + 1),
    cac: cell > 0 ? cluster / (cluster + cell) : cluster > 0 ? decay : 1,
    iac: person / (1 + person),
    sd: Math.sqrt(model.residualVariance * (cluster + cell + person + 1)),
    remlCriterion: model.criterion,
    ...(options.effectModel === "exposure-time" && {
      exposureEffects: effectColumns.map((column) => (column < 0 ? null : model.coefficients[column])),
    }),
  };
}

function fitter(options: MixedOptions): CellFitter {
  const regression = new Regression(options, true);
  let kept: MixedModel | undefined;
  return (grid) => {
    regression.fill(grid);
    const { cells, contrast } = regression;
    const model = (kept = kept?.cells === cells ? kept : new MixedModel(cells));
    const people = regression.people(grid);
    model.fit(options.correlation, people);
    let variance = model.variance(contrast);
    if (options.variance !== "model") {
      const sandwich = model.sandwich();
      sandwich.update(options.variance);
      variance = sandwich.variance(contrast);
    }
    const message = "Nobody in `id` was measured twice, so the model has no effect for each person.";
    return {
      estimate: dot(contrast, model.coefficients),
      variance,
      clusters: cells.count,
      details: () => detailsOf(model, regression, options),
      warnings: () => [
        ...timeWarnings(options),
        ...(people && !people.hasRepeats ? [{ code: "no-repeats", message, key: "id" }] : []),
      ],
    };
  };
}

const estimator: CellEstimator<MixedOptions> = {
  id: "stepped-wedge-mixed",
  title: "Linear mixed model for a stepped wedge",
  summary: "Period effects and random effects for clusters, their periods and their people, fitted by REML.",
  reads: {
    shape: "cluster-period",
    alsoTakes: ["trials"],
    roles: {
      outcome: "outcome",
      treatment: "arm",
      cluster: "cluster",
      period: "period",
      id: "id",
      covariates: "covariate",
    },
  },
  estimand: "marginal-effect",
  traits: wedgeTraits["stepped-wedge-mixed"],
  inR: "`lme4::lmer` by REML gives the exchangeable and nested models, and clubSandwich's CR3 their Mancl-DeRouen variance. We have matched no R function to the decaying correlation.",
  fields,
  check(options, prefix) {
    checkCovariates(options, prefix);
    const key = `${prefix}exposureWeights`;
    if (options.exposureWeights?.every((weight) => weight === 0)) refuse(key, `\`${key}\` must have a weight above 0.`);
  },
  ...waldMethod(fitter),
};

export default estimator;
