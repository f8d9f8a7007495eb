import { unsettled } from "../../models/gee/gee.ts";
import { singularModel } from "../../models/linear/normal-equations.ts";
import { factorCholesky } from "../../numerics/cholesky.ts";
import { symmetricEigen } from "../../numerics/eigen.ts";
import { invertCholesky, multiply, quadraticForm, transpose } from "../../numerics/matrices.ts";
import { FitError } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import type { Warning } from "../../study/results.ts";
import { MarginalModel } from "./marginal-model.ts";
import { parallelEstimator, type Fitter } from "./method.ts";
import { canonicalLinks, cluster, countExposure, covariates, family } from "./options.ts";
import { outcomeOptions, scaleOfLink, tOptions } from "./options.ts";
import { QifMoments } from "./qif-moments.ts";
import { clusterDf, readSampleAsCoded, treatmentColumn, type Sample } from "./sample.ts";

const fields = {
  ...outcomeOptions,
  cluster,
  covariates,
  family,
  exposure: countExposure,
  variant: {
    kind: "choice",
    choices: choices({
      standard: "Standard",
      "gee-class": "Weighted by size as a GEE is",
      "2a": "2a: shrunk to the model",
      "2b": "2b: shrunk less to the model",
      "3": "3: pooled over sizes",
      "4a": "4a: shrunk to the pooled form",
      "4b": "4b: shrunk less to the pooled form",
      "5": "5: shrunk half as far",
    }),
    default: "2a",
    label: "Weighting matrix",
    help: "Westgate's ways to steady the empirical weights.",
  },
  ...tOptions,
} as const satisfies Fields;

type Options = Values<typeof fields>;

/** ω, and the empirical matrix moved that share of the way to its target. */
function shrunk(
  moments: QifMoments,
  variant: Options["variant"],
  count: number,
): { omega: number; matrix: Float64Array } {
  const { empirical, modelBased, sizePooled } = moments;
  if (variant === "standard" || variant === "gee-class") return { omega: 0, matrix: empirical.mean };
  const target = (variant.startsWith("2") ? modelBased : sizePooled).mean;
  const distance = target.reduce((total, value, entry) => total + (value - empirical.mean[entry]) ** 2, 0);
  const spread = empirical.spread(count);
  const excess =
    variant === "5"
      ? (spread - sizePooled.spread(count)) / 2
      : spread - (variant.endsWith("b") ? modelBased.spread(count) : 0);
  // With equal sizes the pooled matrix is the empirical one, but for rounding error.
  const isApart = distance > 1e-24 * empirical.squares;
  const omega = variant === "3" ? 1 : isApart ? Math.min(1, Math.max(0, excess / distance)) : 0;
  return { omega, matrix: target.map((value, entry) => omega * value + (1 - omega) * empirical.mean[entry]) };
}

/** The inverse; or, where the rank falls short, the pseudo-inverse after scaling to a unit diagonal. */
function generalInverse(matrix: Float64Array, order: number): Float64Array {
  const factor = matrix.slice();
  if (factorCholesky(factor, order)) return invertCholesky(factor, order);
  const units = Array.from({ length: order }, (_, k) =>
    matrix[k * order + k] > 0 ? matrix[k * order + k] ** -0.5 : 0,
  );
  const scaled = (value: number, entry: number): number =>
    value * units[Math.floor(entry / order)] * units[entry % order];
  const { values, vectors } = symmetricEigen(matrix.map(scaled), order);
  const divided = vectors.map((value, entry) => {
    const eigenvalue = values[Math.floor(entry / order)];
    return eigenvalue > 1e-10 * values[0] ? value / eigenvalue : 0;
  });
  return multiply(transpose(vectors, order), divided, order).map(scaled);
}

export const liberalQif: Warning = {
  code: "liberal-test",
  message: "With fewer than 40 clusters, QIF tests reject too often. A corrected GEE holds its level better.",
  key: "clusters",
};

function fitter(sample: Sample, { family: kind, variant }: Options): Fitter {
  const { cells } = sample;
  const p = cells.order;
  const gee = new MarginalModel(cells, { family: kind });
  const moments = new QifMoments(gee, variant === "gee-class");
  let [shrinkage, q] = [0, 0];
  return {
    fit() {
      gee.fit();
      const { scale } = gee;
      for (let round = 0; round < 500; round++) {
        moments.update(scale);
        const { omega, matrix } = shrunk(moments, variant, cells.count);
        if (omega === 0 && cells.count <= 2 * p)
          throw new FitError("Without shrinkage, QIF needs more than twice as many clusters as coefficients.");
        const weight = generalInverse(matrix, 2 * p);
        const weighted = multiply(transpose(moments.derivative, 2 * p), weight, 2 * p);
        const information = multiply(weighted, moments.derivative, 2 * p);
        if (!factorCholesky(information, p)) throw new FitError(singularModel);
        const influence = multiply(invertCholesky(information, p), weighted, p);
        const step = multiply(influence, moments.score, 2 * p);
        if (step.some((value) => Math.abs(value) > 1e-9 * gee.unit)) {
          gee.advance(step);
          continue;
        }
        [shrinkage, q] = [omega, cells.count * quadraticForm(weight, moments.score)];
        const ofEffect = influence.subarray(treatmentColumn * 2 * p, (treatmentColumn + 1) * 2 * p);
        const se = Math.sqrt(quadraticForm(moments.empirical.mean, ofEffect) / cells.count);
        const estimate = gee.coefficients[treatmentColumn];
        return { effect: { estimate, se, df: clusterDf(sample), figures: { meanShrinkage: omega } } };
      }
      throw new FitError(unsettled);
    },
    details: () => ({ shrinkage, q }),
    warnings: () => (cells.count < 40 ? [{ ...liberalQif, key: "cluster" }] : []),
  };
}

export default parallelEstimator<Options, Sample>({
  id: "qif",
  title: "Quadratic inference functions",
  summary: "The population-average effect in a parallel cluster trial, with Westgate's steadier weighting matrices.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", cluster: "cluster", covariates: "covariate", exposure: "exposure" },
  },
  estimand: "marginal-effect",
  traits: ["needs-many-clusters"],
  inR: "`qif::qif` with an exchangeable correlation gives the usual QIF. We know of no R function for Westgate's weighting matrices.",
  fields,
  outcomeKind: (options) => options.family,
  scale: (options) => scaleOfLink[canonicalLinks[options.family]],
  read: readSampleAsCoded,
  fitter,
});
