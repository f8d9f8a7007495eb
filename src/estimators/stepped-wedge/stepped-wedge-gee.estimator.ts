import { cellProducts } from "../../models/gee/correlation.ts";
import { Gee } from "../../models/gee/gee.ts";
import { families } from "../../models/glm/families.ts";
import { links } from "../../models/glm/links.ts";
import { dot } from "../../numerics/cholesky.ts";
import { FitError, show } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import type { Details } from "../../study/results.ts";
import { analysisKeys } from "../estimator.ts";
import { scaleOfLink } from "../parallel/options.ts";
import type { CellGrid } from "./data.ts";
import { wedgeKeys } from "./keys.ts";
import { checkCovariates, columnKeys, testKeys, waldMethod, type CellEstimator, type CellFitter } from "./method.ts";
import { Regression, timeWarnings } from "./regression.ts";
import { wedgeTraits } from "./traits.ts";

const linkChoices = choices({ logit: "Logit (odds ratio)", log: "Log (ratio)", identity: "Identity (difference)" });

const fields = {
  ...columnKeys,
  covariates: {
    ...analysisKeys.covariates,
    default: undefined,
    help: "Columns that are the same for everyone in a cluster and period, such as the strata of the randomisation.",
  },
  family: {
    kind: "choice",
    choices: choices({ binomial: "Binary", poisson: "Count" }),
    default: "binomial",
    label: "Outcome type",
    help: "A binary outcome is coded 0 and 1.",
  },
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

function varianceOf({ sandwich }: Gee, kind: GeeOptions["variance"], contrast: Float64Array): number {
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

/** The fit is to the cells' means, which hold all that the rows say only if no covariate varies within a cell. */
function checkCellLevel({ width, size, means, scatter }: CellGrid, { covariates = [] }: GeeOptions): void {
  covariates.forEach((name, a) => {
    if (
      size.every((people, at) => scatter[(at * width + a) * width + a] <= 1e-20 * people * means[at * width + a] ** 2)
    )
      return;
    throw new FitError(
      `The covariate ${show(name)} varies within a cluster and period, and this GEE fits their means. Leave it out, or use the mixed model or ANCOVA.`,
    );
  });
}

function fitter(options: GeeOptions): CellFitter {
  const { family, link, correlation, adjustCorrelation } = options;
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
    regression.fill(grid);
    const { cells, contrast } = regression;
    const gee = (kept = kept?.cells === cells ? kept : new Gee(cells, families[family], links[link]));
    gee.fit(estimateWorking);
    return {
      estimate: dot(contrast, gee.coefficients),
      variance: varianceOf(gee, options.variance, contrast),
      clusters: cells.count,
      details: () => detailsOf(gee, options),
      warnings: () => timeWarnings(options),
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
    roles: { outcome: "outcome", treatment: "arm", cluster: "cluster", period: "period", covariates: "covariate" },
  },
  estimand: "marginal-effect",
  traits: wedgeTraits["stepped-wedge-gee"],
  inR: "`geeCRT::cpgeeSWD` gives the fit to a binary outcome, and `geepack::geeglm` the fit under independence.",
  fields,
  check: checkCovariates,
  ...waldMethod(fitter, ({ link }) => scaleOfLink[link]),
};

export default estimator;
