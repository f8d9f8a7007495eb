import type { ClusterCells } from "../../models/cells.ts";
import { cellProducts } from "../../models/gee/correlation.ts";
import { Gee } from "../../models/gee/gee.ts";
import { SparseGee } from "../../models/gee/sparse-gee.ts";
import { families } from "../../models/glm/families.ts";
import { links } from "../../models/glm/links.ts";
import { dot } from "../../numerics/cholesky.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import type { Details } from "../../study/results.ts";
import { scaleOfLink } from "../parallel/options.ts";
import { checkCellLevel, checkNoLoneStratum, fillAdjusted } from "./adjustment.ts";
import { readCellsOf } from "./data.ts";
import { wedgeKeys } from "./keys.ts";
import { checkCovariates, waldMethod, type CellEstimator, type CellFitter } from "./method.ts";
import { batchKeys, cellKeys, columnKeys, testKeys } from "./options.ts";
import { Regression, timeWarnings } from "./regression.ts";
import { wedgeTraits } from "./traits.ts";

const linkChoices = choices({ logit: "Logit (odds ratio)", log: "Log (ratio)", identity: "Identity (difference)" });

const fields = {
  ...columnKeys,
  ...cellKeys,
  link: {
    kind: "choice",
    choices: linkChoices,
    open: ({ family }) => linkChoices.filter(({ value }) => value !== "logit" || family === "binomial"),
    default: ({ family }) => (family === "poisson" ? "log" : "logit"),
    defaultText: '"logit", or "log" for counts',
    label: "Link",
    help: "The scale of the effect.",
  },
  correlation: {
    kind: "choice",
    choices: choices({
      independence: "None",
      exchangeable: "The same across periods",
      nested: "Lower between periods than within",
      decay: "Decaying with time",
    }),
    default: "nested",
    label: "Working correlation",
    help: "A wrong choice costs power, but the sandwich variances still hold.",
  },
  adjustCorrelation: {
    kind: "boolean",
    default: true,
    advanced: true,
    label: "Correct the correlations for few clusters",
    help: "Allows for the shrinkage of residuals that comes from fitting the mean.",
  },
  nonNegativeIcc: {
    kind: "boolean",
    default: false,
    label: "Keep the correlations to possible values",
    help: "Advised. With few or unequal clusters, free estimates often fail the fit or make the test reject too often.",
  },
  timeModel: wedgeKeys.timeModel,
  ...batchKeys,
  variance: {
    kind: "choice",
    choices: choices({
      "kc-product": "Kauermann–Carroll, product form",
      md: "Mancl–DeRouen",
      fg: "Fay–Graubard",
      robust: "Plain sandwich",
      model: "Model-based",
    }),
    default: "kc-product",
    label: "Variance estimator",
    help: "The first three correct the sandwich for few clusters. The model-based one does not hold for a cohort.",
  },
  ...testKeys,
} as const satisfies Fields;

export type GeeOptions = Values<typeof fields>;

function varianceOf(gee: Gee, kind: GeeOptions["variance"], contrast: Float64Array): number {
  if (gee instanceof SparseGee && kind !== "fg") return gee.variance(kind, contrast);
  const { sandwich } = gee;
  if (kind === "model") return sandwich.modelVariance(contrast);
  if (kind === "kc-product") return sandwich.productVariance(contrast);
  sandwich.update(kind);
  return sandwich.variance(contrast);
}

/** For counts the working covariance is in units of the mean, and the total of its parts is the variance ratio. */
function detailsOf(
  { working: { within, icc, between, decay, person }, iterations }: Gee,
  options: GeeOptions,
): Details {
  return {
    ...(options.correlation !== "independence" && {
      icc: icc / (icc + within),
      cac: options.correlation === "nested" && icc !== 0 ? between / icc : decay,
    }),
    ...(options.nonNegativeIcc && options.correlation === "nested" && { iac: person / within }),
    ...(options.family === "poisson" && { varianceRatio: icc + within }),
    iterations,
  };
}

/** Both give the same fit. Fay and Graubard's variance needs each cluster's whole information. */
function geeFor(cells: ClusterCells, { family, link, variance }: GeeOptions): Gee {
  const isSparse = cells.order > 12 && variance !== "fg";
  return new (isSparse ? SparseGee : Gee)(cells, families[family], links[link]);
}

function fitter(options: GeeOptions): CellFitter {
  const { family, correlation, adjustCorrelation, variance } = options;
  const deletesClusters =
    variance === "md" || variance === "kc-product" || (adjustCorrelation && correlation !== "independence");
  const regression = new Regression(options, false);
  const estimateWorking = cellProducts({
    correlation,
    isAdjusted: adjustCorrelation,
    hasDispersion: family === "poisson",
    isNonNegative: options.nonNegativeIcc,
  });
  let kept: Gee | undefined;
  return (grid) => {
    checkCellLevel(grid, options);
    if (deletesClusters) checkNoLoneStratum(grid);
    const { spent, warnings } = fillAdjusted(regression, grid, options);
    const { cells, contrast } = regression;
    const gee = (kept = kept?.cells === cells ? kept : geeFor(cells, options));
    gee.fit(estimateWorking);
    return {
      estimate: dot(contrast, gee.coefficients),
      variance: varianceOf(gee, variance, contrast),
      spent,
      clusters: cells.count,
      details: () => detailsOf(gee, options),
      warnings: () => [...warnings, ...timeWarnings(options)],
    };
  };
}

const estimator: CellEstimator<GeeOptions> = {
  id: "stepped-wedge-gee",
  title: "Cluster-period GEE for a stepped wedge",
  summary: "The marginal effect on a binary outcome or a count, from each cluster's mean in each period.",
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
      batch: "label",
    },
  },
  estimand: "marginal-effect",
  traits: wedgeTraits["stepped-wedge-gee"],
  inR: "`geeCRT::cpgeeSWD` gives the fit to a binary outcome, and `geepack::geeglm` the fit under independence.",
  fields,
  check: checkCovariates,
  ...waldMethod(fitter, ({ link }) => scaleOfLink[link], readCellsOf),
};

export default estimator;
