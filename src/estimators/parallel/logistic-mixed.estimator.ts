import { LogisticMixed } from "../../models/mixed/logistic-mixed.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { parallelEstimator, zeroVarianceFigure } from "./method.ts";
import { cluster, covariates, outcomeOptions, quadrature, strata, tOptions } from "./options.ts";
import { withoutFlatStrata } from "./strata.ts";
import { checkEvents, clusterDf, readSample, treatmentColumn, type Sample } from "./sample.ts";

const fields = { ...outcomeOptions, cluster, covariates, strata, quadrature, ...tOptions } as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "logistic-mixed",
  title: "Logistic mixed model for a parallel cluster trial",
  summary: "The odds ratio within a cluster, with a normal random intercept, by adaptive quadrature.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", cluster: "cluster", covariates: "covariate", strata: "strata" },
  },
  estimand: "conditional-effect",
  traits: ["mixed-model"],
  inR: "`lme4::glmer(y ~ treatment + ... + (1 | cluster), family = binomial, nAGQ = 7)` gives the same fit.",
  fields,
  outcomeKind: () => "binomial",
  scale: () => "log-odds-ratio",
  read: withoutFlatStrata(readSample),
  fitter(sample, options) {
    const model = new LogisticMixed(sample.cells, options.quadrature);
    return {
      fit() {
        checkEvents(sample.cells, "binomial");
        model.fit();
        const se = Math.sqrt(model.variance(treatmentColumn));
        const figures = zeroVarianceFigure(model.clusterSd < 1e-4);
        return { effect: { estimate: model.parameters[treatmentColumn], se, df: clusterDf(sample), figures } };
      },
      details: () => ({ clusterSd: model.clusterSd }),
    };
  },
});
