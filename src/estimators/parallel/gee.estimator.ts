import type { Fields, Values } from "../../study/fields.ts";
import { MarginalModel } from "./marginal-model.ts";
import { parallelEstimator, standardErrors } from "./method.ts";
import { cluster, countExposure, covariates, family, geeOptions, outcomeOptions } from "./options.ts";
import { scaleOfLink, tOptions, variance } from "./options.ts";
import { clusterDf, readSampleAsCoded, treatmentColumn, type Sample } from "./sample.ts";
import { effectVariance, varianceNames, type VarianceName } from "./variances.ts";

const fields = {
  ...outcomeOptions,
  cluster,
  covariates,
  family,
  exposure: countExposure,
  ...geeOptions,
  variance: { ...variance, default: "kc" },
  ...tOptions,
} as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "gee",
  title: "GEE for a parallel cluster trial",
  summary: "The population-average effect on a mean, risk or rate, with sandwich variances corrected for few clusters.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", cluster: "cluster", covariates: "covariate", exposure: "exposure" },
  },
  estimand: "marginal-effect",
  traits: ["gee"],
  inR: "`gee::gee` gives the fit and the geesmv package its corrected variances. With `momentCorrection` off, the fit is that of `geepack::geeglm`.",
  fields,
  outcomeKind: (options) => options.family,
  scale: (options) => scaleOfLink[options.link],
  read: readSampleAsCoded,
  fitter(sample, options) {
    const model = new MarginalModel(sample.cells, options);
    const varianceOf = (name: VarianceName): number => effectVariance(name, model.sandwich, sample.cells, model.scale);
    return {
      fit() {
        model.fit();
        const se = Math.sqrt(varianceOf(options.variance));
        return { effect: { estimate: model.coefficients[treatmentColumn], se, df: clusterDf(sample) } };
      },
      warnings() {
        const message =
          "The estimated correlation is negative, which gives the largest clusters undue weight if sizes differ. Consider `nonNegativeIcc`.";
        return model.working.icc < 0 ? [{ code: "negative-icc", message, key: "nonNegativeIcc" }] : [];
      },
      details: () => ({ icc: model.working.icc, scale: model.scale, se: standardErrors(varianceNames, varianceOf) }),
    };
  },
});
