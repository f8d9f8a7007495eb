import { allocateCells } from "../../models/cells.ts";
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { leastSquaresEffect, toClusterMeans } from "./linear.ts";
import { parallelEstimator } from "./method.ts";
import { cluster, covariates, exposure, family, outcomeOptions, strata, tOptions } from "./options.ts";
import { readStratifiedSample, type Sample } from "./sample.ts";

const fields = {
  ...outcomeOptions,
  cluster,
  covariates,
  strata,
  family,
  exposure,
  ...tOptions,
} as const satisfies Fields;

function clusterStrata({ cells: { count, starts }, strata }: Sample): Int32Array | undefined {
  return (
    strata &&
    starts.slice(0, count).map((first, index) => {
      if (strata.subarray(first, starts[index + 1]).every((stratum) => stratum === strata[first])) return strata[first];
      throw new FitError("A cluster lies in more than one stratum, but each must lie in one.");
    })
  );
}

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "cluster-t",
  title: "t test of cluster means",
  summary: "Least squares on the unweighted means, risks or rates of the clusters of a parallel trial.",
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
  traits: ["pools-arms"],
  inR: "`lm` on the clusters' means gives the same fit.",
  fields,
  outcomeKind: (options) => options.family,
  scale: () => "difference",
  read: readStratifiedSample,
  fitter(sample) {
    const [{ cells }, strata] = [sample, clusterStrata(sample)];
    const means = allocateCells(cells.starts.length - 1, cells.starts.length - 1, cells.order);
    return {
      fit() {
        toClusterMeans(cells, means);
        return { effect: leastSquaresEffect(means, false, strata) };
      },
    };
  },
});
