import { allocateCells, collapseCells } from "../../models/cells.ts";
import { MixedModel } from "../../models/mixed/mixed.ts";
import { dot } from "../../numerics/cholesky.ts";
import { refuse } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { parallelEstimator, standardErrors, zeroVarianceFigure, type Term } from "./method.ts";
import {
  cluster,
  covariates,
  family,
  outcomeOptions,
  strata,
  subgroup,
  subgroupTerm,
  tOptions,
  variance,
} from "./options.ts";
import { clusterDf, readSampleAsCoded, type Sample } from "./sample.ts";
import { dfMethod } from "./satterthwaite.ts";
import { effectVariance, termContrasts, varianceNames, type VarianceName } from "./variances.ts";

const fields = {
  ...outcomeOptions,
  cluster,
  covariates,
  strata,
  subgroup,
  variance: { ...variance, default: "model" },
  family: { ...family, advanced: true },
  ...tOptions,
  term: subgroupTerm,
  dfMethod: {
    ...dfMethod,
    help: "Satterthwaite's follow the estimated ICC, and gain power for a term that varies within clusters.",
  },
} as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "linear-mixed",
  title: "Linear mixed model for a parallel cluster trial",
  summary: "The difference in means, with a normal random intercept for each cluster, by REML.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: {
      outcome: "outcome",
      treatment: "arm",
      cluster: "cluster",
      covariates: "covariate",
      strata: "strata",
      subgroup: "indicator",
    },
  },
  estimand: "marginal-effect",
  traits: ["mixed-model", "pools-arms"],
  inR: "`lme4::lmer(y ~ treatment + ... + (1 | cluster))` gives the fit, lmerTest its Satterthwaite's degrees of freedom, and clubSandwich's CR0 and CR3 the plain and Mancl-DeRouen variances.",
  fields,
  outcomeKind: (options) => options.family,
  scale: () => "difference",
  check({ dfMethod, variance }, prefix) {
    if (dfMethod === "clusters" || variance === "model") return;
    const key = `${prefix}dfMethod`;
    refuse(key, `\`${key}\` is "satterthwaite", which needs \`${prefix}variance\` to be "model". Change one of them.`);
  },
  read: readSampleAsCoded,
  fitter(sample, options) {
    const { cells } = sample;
    const model = new MixedModel(allocateCells(cells.starts.length - 1, cells.starts.length - 1, cells.order));
    const contrasts = termContrasts(cells, options.subgroup !== undefined);
    const varianceOf = (name: VarianceName, contrast = contrasts[0][1]): number =>
      name === "model"
        ? model.variance(contrast)
        : effectVariance(name, model.sandwich(), cells, model.residualVariance, contrast);
    return {
      fit() {
        collapseCells(cells, model.cells, cells.means[cells.order]);
        model.fit("exchangeable");
        const figures = zeroVarianceFigure(model.components.cluster === 0);
        const terms: Record<string, Term> = {};
        for (const [name, contrast] of contrasts) {
          const se = Math.sqrt(varianceOf(options.variance, contrast));
          const df = options.dfMethod === "clusters" ? clusterDf(sample) : model.satterthwaiteDf(contrast);
          terms[name] = { estimate: dot(contrast, model.coefficients), se, df, figures };
        }
        return terms;
      },
      details: () => ({
        icc: model.components.cluster / (1 + model.components.cluster),
        se: standardErrors(varianceNames, varianceOf),
      }),
    };
  },
});
