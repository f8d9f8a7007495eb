import { allocateCells, collapseCells } from "../../models/cells.ts";
import { MixedModel } from "../../models/mixed/mixed.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { parallelEstimator, standardErrors, zeroVarianceFigure } from "./method.ts";
import { cluster, covariates, family, outcomeOptions, tOptions, variance } from "./options.ts";
import { clusterDf, readSampleAsCoded, treatmentColumn, type Sample } from "./sample.ts";
import { effectVariance, treatmentContrast, varianceNames, type VarianceName } from "./variances.ts";

const fields = {
  ...outcomeOptions,
  cluster,
  covariates,
  variance: { ...variance, default: "model" },
  family: { ...family, advanced: true },
  ...tOptions,
} as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "linear-mixed",
  title: "Linear mixed model for a parallel cluster trial",
  summary: "The difference in means, with a normal random intercept for each cluster, by REML.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", cluster: "cluster", covariates: "covariate" },
  },
  estimand: "marginal-effect",
  traits: ["mixed-model"],
  inR: "`lme4::lmer(y ~ treatment + ... + (1 | cluster))` gives the fit, and clubSandwich's CR0 and CR3 the plain and Mancl-DeRouen variances.",
  fields,
  outcomeKind: (options) => options.family,
  scale: () => "difference",
  read: readSampleAsCoded,
  fitter(sample, options) {
    const { cells } = sample;
    const model = new MixedModel(allocateCells(cells.starts.length - 1, cells.starts.length - 1, cells.order));
    const contrast = treatmentContrast(cells);
    const varianceOf = (name: VarianceName): number =>
      name === "model"
        ? model.variance(contrast)
        : effectVariance(name, model.sandwich(), cells, model.residualVariance);
    return {
      fit() {
        collapseCells(cells, model.cells, cells.means[cells.order]);
        model.fit("exchangeable");
        const se = Math.sqrt(varianceOf(options.variance));
        const figures = zeroVarianceFigure(model.components.cluster === 0);
        return { effect: { estimate: model.coefficients[treatmentColumn], se, df: clusterDf(sample), figures } };
      },
      details: () => ({
        icc: model.components.cluster / (1 + model.components.cluster),
        se: standardErrors(varianceNames, varianceOf),
      }),
    };
  },
});
