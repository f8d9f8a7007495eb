import { infiniteEstimates } from "../../models/glm/families.ts";
import { Glmm } from "../../models/mixed/glmm.ts";
import { dot } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { counted } from "../../study/format.ts";
import type { Details, Warning } from "../../study/results.ts";
import { countExposure } from "../parallel/options.ts";
import { checkCellLevel, checkNoLoneStratum, fillAdjusted } from "./adjustment.ts";
import { readCellsOf, type CellGrid } from "./data.ts";
import { wedgeKeys } from "./keys.ts";
import { checkCovariates, checkWeights, waldMethod, type CellEstimator, type CellFitter } from "./method.ts";
import { batchKeys, cellKeys, columnKeys, mixedKeys, testKeys } from "./options.ts";
import { periodColumns } from "./periods.ts";
import { Regression, timeWarnings } from "./regression.ts";
import { wedgeTraits } from "./traits.ts";

const fields = {
  ...columnKeys,
  ...cellKeys,
  exposure: countExposure,
  correlation: mixedKeys.correlation,
  effectModel: wedgeKeys.effectModel,
  exposureWeights: wedgeKeys.exposureWeights,
  timeModel: wedgeKeys.timeModel,
  ...batchKeys,
  variance: mixedKeys.variance,
  ...testKeys,
} as const satisfies Fields;

export type GlmmOptions = Values<typeof fields>;

/** A log odds ratio or log rate ratio beyond this is on its way to infinity. */
const largestEffect = 10;

/** For each kind of cell, whether it has both some events and, with a binary outcome, some people without one. */
function haveBothOutcomes(grid: CellGrid, isBinary: boolean, kinds: number, kindOf: (at: number) => number): boolean[] {
  const { size, means, width } = grid;
  const seen = new Array<number>(kinds).fill(isBinary ? 0 : 2);
  for (let at = 0; at < size.length; at++) {
    const mean = means[(at + 1) * width - 1];
    if (size[at] > 0) seen[kindOf(at)] |= Number(mean > 0) | (mean < 1 - 1e-12 ? 2 : 0);
  }
  return seen.map((outcomes) => outcomes === 3);
}

/** A period with no events, or nothing else, has an infinite effect of its own and says nothing of the treatment's. */
function withoutEmptyPeriods(grid: CellGrid, options: GlmmOptions): { grid: CellGrid; dropped: number } {
  if (options.timeModel !== "categorical") return { grid, dropped: 0 };
  const { count, column } = periodColumns(grid, options.batchPeriodEffects);
  const isKept = haveBothOutcomes(grid, options.family === "binomial", count, (at) => column[at]);
  const dropped = isKept.filter((isIn) => !isIn).length;
  if (dropped === 0) return { grid, dropped };
  return {
    grid: { ...grid, measured: grid.size, size: grid.size.map((size, at) => (isKept[column[at]] ? size : 0)) },
    dropped,
  };
}

function detailsOf({ parameters, coefficients }: Glmm, { effectColumns }: Regression, options: GlmmOptions): Details {
  const [shared, second] = parameters;
  const isDecay = options.correlation === "decay";
  const variance = isDecay ? shared : shared + second;
  return {
    clusterSd: Math.sqrt(variance),
    cac: variance === 0 ? 1 : isDecay ? second : shared / variance,
    ...(options.effectModel === "exposure-time" && {
      exposureEffects: effectColumns.map((column) => (column < 0 ? null : coefficients[column])),
    }),
  };
}

const droppedNote = ["A period with no events, or only events, was left out."];

function warningsOf(options: GlmmOptions, dropped: number, clusters: number): Warning[] {
  const found = timeWarnings(options);
  if (dropped > 0) {
    const message = `Left out ${counted(dropped, "period")} with no events, or only events, which cannot bear on the effect.`;
    found.push({ code: "periods-dropped", message, key: "period" });
  }
  if (options.test === "z" && clusters <= 40) {
    const message = `With ${clusters} clusters a z test rejects 6 to 9% of trials with no effect at the 5% level. Set \`test\` to "t".`;
    found.push({ code: "liberal-test", message, key: "test" });
  }
  return found;
}

function fitter(options: GlmmOptions): CellFitter {
  const isBinary = options.family === "binomial";
  const regression = new Regression(options, false);
  let kept: Glmm | undefined;
  return (whole) => {
    checkCellLevel(whole, options);
    if (options.variance === "md") checkNoLoneStratum(whole);
    const { grid, dropped } = withoutEmptyPeriods(whole, options);
    const isWholly = grid.treatment.every((share) => share === 0 || share === 1);
    const arms = haveBothOutcomes(grid, isBinary, isWholly ? 2 : 1, (at) => (isWholly ? grid.treatment[at] : 0));
    if (arms.includes(false)) throw new FitError(infiniteEstimates);
    const { spent, warnings } = fillAdjusted(regression, grid, options);
    const { cells, contrast, effectColumns } = regression;
    const model = (kept = kept?.cells === cells ? kept : new Glmm(cells, isBinary, options.correlation));
    model.fit();
    if (effectColumns.some((column) => contrast[column] > 0 && Math.abs(model.coefficients[column]) > largestEffect))
      throw new FitError(infiniteEstimates);
    return {
      estimate: dot(contrast, model.coefficients),
      variance: model.variance(options.variance, contrast),
      clusters: cells.count,
      spent,
      details: () => detailsOf(model, regression, options),
      warnings: () => [...warnings, ...warningsOf(options, dropped, cells.count)],
      notes: dropped > 0 ? droppedNote : undefined,
    };
  };
}

const estimator: CellEstimator<GlmmOptions> = {
  id: "stepped-wedge-glmm",
  title: "Logistic or Poisson mixed model for a stepped wedge",
  summary:
    "The odds or rate ratio within a cluster, with period effects and random effects for clusters and their periods.",
  reads: {
    shape: "cluster-period",
    alsoTakes: ["trials"],
    roles: {
      outcome: "outcome",
      treatment: "arm",
      cluster: "cluster",
      period: "period",
      covariates: "covariate",
      strata: "strata",
      exposure: "exposure",
      batch: "label",
    },
  },
  estimand: "conditional-effect",
  traits: wedgeTraits["stepped-wedge-glmm"],
  inR: "`lme4::glmer` gives the exchangeable and nested models, and glmmTMB's `ar1` the decaying one. glmer's default standard error uses the whole Hessian, and can be about 2% larger.",
  fields,
  check(options, prefix) {
    checkCovariates(options, prefix);
    checkWeights(options, prefix);
  },
  ...waldMethod(fitter, ({ family }) => (family === "binomial" ? "log-odds-ratio" : "log-ratio"), readCellsOf),
};

export default estimator;
