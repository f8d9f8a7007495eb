import { MixedModel } from "../../models/mixed/mixed.ts";
import { dot } from "../../numerics/cholesky.ts";
import { refuse } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import type { Details } from "../../study/results.ts";
import type { Table } from "../../table/table.ts";
import { analysisKeys } from "../estimator.ts";
import { checkNoLoneStratum, fillAdjusted } from "./adjustment.ts";
import { readGridOf, type GridReading } from "./data.ts";
import { wedgeKeys } from "./keys.ts";
import { checkCovariates, checkWeights, waldMethod, type CellEstimator, type CellFitter } from "./method.ts";
import { batchKeys, columnKeys, mixedKeys, strata, testKeys } from "./options.ts";
import { Regression, timeWarnings } from "./regression.ts";
import { averagedBySubcluster } from "./subclusters.ts";
import { wedgeTraits } from "./traits.ts";

const fields = {
  ...columnKeys,
  id: {
    kind: "column",
    label: "Person",
    help: "For a cohort, the column of people's labels. Each person of a cluster then has a random intercept.",
  },
  subcluster: {
    kind: "column",
    advanced: true,
    label: "Subcluster",
    help: "In place of `id`, the column of units within a cluster. The model is then of their means in each period.",
  },
  covariates: analysisKeys.covariates,
  strata,
  correlation: mixedKeys.correlation,
  effectModel: wedgeKeys.effectModel,
  exposureWeights: wedgeKeys.exposureWeights,
  timeModel: wedgeKeys.timeModel,
  ...batchKeys,
  variance: mixedKeys.variance,
  ...testKeys,
} as const satisfies Fields;

export type MixedOptions = Values<typeof fields>;

function detailsOf(model: MixedModel, { effectColumns }: Regression, options: MixedOptions): Details {
  const { cluster, cell, decay, person } = model.components;
  return {
    // A model of subclusters' means says nothing of the correlations of people.
    ...(options.subcluster === undefined && {
      icc: (cluster + cell) / (cluster + cell + person + 1),
      cac: cell > 0 ? cluster / (cluster + cell) : cluster > 0 ? decay : 1,
      iac: person / (1 + person),
      sd: Math.sqrt(model.residualVariance * (cluster + cell + person + 1)),
    }),
    remlCriterion: model.criterion,
    ...(options.effectModel === "exposure-time" && {
      exposureEffects: effectColumns.map((column) => (column < 0 ? null : model.coefficients[column])),
    }),
  };
}

function read(table: Table, options: MixedOptions): GridReading {
  if (options.subcluster === undefined) return readGridOf(table, options);
  const reading = readGridOf(table, { ...options, id: options.subcluster });
  return { ...reading, grid: averagedBySubcluster(reading.grid) };
}

function fitter(options: MixedOptions): CellFitter {
  const regression = new Regression(options, true);
  let kept: MixedModel | undefined;
  return (whole) => {
    if (options.variance === "md") checkNoLoneStratum(whole);
    const { grid, spent } = fillAdjusted(regression, whole, options, options.covariates.length);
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
    const [key, message] =
      options.subcluster === undefined
        ? ["id", "Nobody in `id` was measured twice, so the model has no effect for each person."]
        : ["subcluster", "No `subcluster` was measured twice, so the model has no lasting effect for each."];
    return {
      estimate: dot(contrast, model.coefficients),
      variance,
      clusters: cells.count,
      spent,
      details: () => detailsOf(model, regression, options),
      warnings: () => [
        ...timeWarnings(options),
        ...(people && !people.hasRepeats ? [{ code: "no-repeats", message, key }] : []),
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
      subcluster: "label",
      strata: "strata",
      batch: "label",
    },
  },
  estimand: "marginal-effect",
  traits: wedgeTraits["stepped-wedge-mixed"],
  inR: "`lme4::lmer` by REML gives the exchangeable and nested models, and clubSandwich's CR3 their Mancl-DeRouen variance. We have matched no R function to the decaying correlation.",
  fields,
  check(options: MixedOptions & { readonly trials?: string }, prefix) {
    checkCovariates(options, prefix);
    checkWeights(options, prefix);
    const other = (["id", "trials"] as const).find((key) => options[key] !== undefined);
    const key = `${prefix}subcluster`;
    if (other && options.subcluster !== undefined)
      refuse(key, `\`${key}\` cannot be used with \`${other}\`, as the model is then of subclusters' means. Keep one.`);
  },
  ...waldMethod(fitter, () => "difference", read),
};

export default estimator;
