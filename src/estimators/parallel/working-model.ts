// The outcome model that standardization averages over.
import { allocateCells, collapseCells, type ClusterCells } from "../../models/cells.ts";
import { links, type LinkName } from "../../models/glm/links.ts";
import { LogisticMixed } from "../../models/mixed/logistic-mixed.ts";
import { MixedModel } from "../../models/mixed/mixed.ts";
import { MarginalModel, type MarginalOptions } from "./marginal-model.ts";
import { canonicalLinks } from "./options.ts";
import { checkEvents, type Sample } from "./sample.ts";

export interface WorkingOptions extends MarginalOptions {
  readonly model: "cluster-means" | "linear-mixed" | "logistic-mixed" | "gee";
  readonly quadrature?: number;
}

export const allocateLike = ({ starts, size, order }: ClusterCells): ClusterCells =>
  allocateCells(starts.length - 1, size.length, order);

/**
 * Splits each covariate that varies within clusters into its cluster mean and, if `hasDeviations`, the deviation from
 * it. A mean that is the same in every cluster, as after stratified sampling, is left out.
 */
export function splitCovariates({ cells, varies }: Sample, hasDeviations: boolean): ClusterCells {
  if (!varies.includes(true)) return cells;
  const { count, starts, order } = cells;
  const clusters = allocateCells(count, count, order);
  collapseCells(cells, clusters);
  const meanOf = (cluster: number, column: number): number => clusters.means[cluster * (order + 1) + column];
  const differs = (column: number): boolean =>
    clusters.size.some((_, cluster) => Math.abs(meanOf(cluster, column) - meanOf(0, column)) > 1e-9);
  const between = Array.from({ length: order }, (_, column) => column).filter(
    (column) => column < 2 || differs(column),
  );
  const within = hasDeviations ? varies.flatMap((isVarying, index) => (isVarying ? [index + 2] : [])) : [];
  const split = allocateCells(count, starts[count], between.length + within.length);
  for (let cluster = 0, at = 0; cluster < count; cluster++) {
    for (let cell = starts[cluster]; cell < starts[cluster + 1]; cell++) {
      for (const column of between) split.means[at++] = meanOf(cluster, column);
      for (const column of within)
        split.means[at++] = cells.means[cell * (order + 1) + column] - meanOf(cluster, column);
      split.means[at++] = cells.means[cell * (order + 1) + order];
    }
  }
  return { ...cells, order: split.order, means: split.means, scatter: split.scatter };
}

export interface WorkingModel {
  readonly link: LinkName;
  /** Coefficients for a prediction with no random effect. With `isRefit` the search may start from the first fit. */
  fit(isRefit: boolean): Float64Array;
}

/** For cells that are refilled between fits. */
export function workingModel(cells: ClusterCells, options: WorkingOptions): WorkingModel {
  if (options.model === "linear-mixed") {
    const model = new MixedModel(cells);
    return {
      link: "identity",
      fit() {
        model.fit("exchangeable");
        return model.coefficients;
      },
    };
  }
  if (options.model === "logistic-mixed") {
    const model = new LogisticMixed(cells, options.quadrature ?? 1);
    let whole: Float64Array | undefined;
    return {
      link: "logit",
      fit(isRefit) {
        checkEvents(cells, "binomial");
        model.fit(isRefit ? whole : undefined);
        if (!isRefit) whole = model.parameters.slice();
        const attenuation = Math.sqrt(1 + 3 * (model.clusterSd / Math.PI) ** 2);
        return model.parameters.subarray(0, cells.order).map((value) => value / attenuation);
      },
    };
  }
  const model = new MarginalModel(cells, { ...options, correlation: options.correlation ?? "independence" });
  return {
    link: options.link ?? canonicalLinks[options.family],
    fit() {
      model.fit();
      return model.coefficients;
    },
  };
}

export const meanUnder = (model: WorkingModel): ((predictor: number) => number) => links[model.link].mean;
