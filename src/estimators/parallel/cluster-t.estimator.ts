import { allocateCells } from "../../models/cells.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { leastSquaresEffect, toClusterMeans } from "./linear.ts";
import { parallelEstimator } from "./method.ts";
import { cluster, covariates, exposure, family, outcomeOptions, tOptions } from "./options.ts";
import { readSample, type Sample } from "./sample.ts";

const fields = { ...outcomeOptions, cluster, covariates, family, exposure, ...tOptions } as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "cluster-t",
  title: "t test of cluster means",
  summary: "Least squares on the unweighted means, risks or rates of the clusters of a parallel trial.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", cluster: "cluster", covariates: "covariate", exposure: "exposure" },
  },
  estimand: "marginal-effect",
  inR: "`lm` on the clusters' means gives the same fit.",
  fields,
  outcomeKind: (options) => options.family,
  scale: () => "difference",
  read: readSample,
  fitter({ cells }) {
    const means = allocateCells(cells.starts.length - 1, cells.starts.length - 1, cells.order);
    return {
      fit() {
        toClusterMeans(cells, means);
        return { effect: leastSquaresEffect(means, false) };
      },
    };
  },
});
