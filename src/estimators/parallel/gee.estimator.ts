import type { Fields, Values } from "../../study/fields.ts";
import { MarginalModel } from "./marginal-model.ts";
import { parallelEstimator, standardErrors } from "./method.ts";
import { cluster, countExposure, covariates, family, geeOptions, outcomeOptions } from "./options.ts";
import { withoutFlatStrata } from "./strata.ts";
import { scaleOfLink, strata, tOptions, variance } from "./options.ts";
import { clusterDf, readSampleAsCoded, treatmentColumn, type Sample } from "./sample.ts";
import { dfMethod, satterthwaiteDf } from "./satterthwaite.ts";
import { effectVariance, varianceNames, type VarianceName } from "./variances.ts";

const fields = {
  ...outcomeOptions,
  cluster,
  covariates,
  strata,
  family,
  exposure: countExposure,
  ...geeOptions,
  variance: { ...variance, default: "kc" },
  ...tOptions,
  dfMethod,
} as const satisfies Fields;

function weightedDf(sample: Sample, icc: number): number {
  const { count, starts, size, means, order } = sample.cells;
  const [weights, arms] = [[], []] as number[][];
  for (let index = 0; index < count; index++) {
    let people = 0;
    for (let cell = starts[index]; cell < starts[index + 1]; cell++) people += size[cell];
    weights.push(people / (1 + (people - 1) * Math.max(0, icc)));
    arms.push(means[starts[index] * (order + 1) + treatmentColumn]);
  }
  return satterthwaiteDf(weights, arms, count - 2 - clusterDf(sample));
}

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "gee",
  title: "GEE for a parallel cluster trial",
  summary: "The population-average effect on a mean, risk or rate, with sandwich variances corrected for few clusters.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: {
      outcome: "outcome",
      treatment: "arm",
      cluster: "cluster",
      covariates: "covariate",
      strata: "strata",
      exposure: "exposure",
    },
  },
  estimand: "marginal-effect",
  traits: ["gee"],
  inR: "`gee::gee` gives the fit and the geesmv package its corrected variances. With `momentCorrection` off, the fit is that of `geepack::geeglm`.",
  fields,
  outcomeKind: (options) => options.family,
  scale: (options) => scaleOfLink[options.link],
  read: withoutFlatStrata(readSampleAsCoded),
  fitter(sample, options) {
    const model = new MarginalModel(sample.cells, options);
    const varianceOf = (name: VarianceName): number => effectVariance(name, model.sandwich, sample.cells, model.scale);
    return {
      fit() {
        model.fit();
        const se = Math.sqrt(varianceOf(options.variance));
        const df = options.dfMethod === "clusters" ? clusterDf(sample) : weightedDf(sample, model.working.icc);
        return { effect: { estimate: model.coefficients[treatmentColumn], se, df } };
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
