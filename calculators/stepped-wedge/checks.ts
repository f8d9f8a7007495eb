// Inputs that are each valid but do not go together.
import { factorCholesky } from "../../src/numerics/cholesky.ts";
import { refuse, type Problem } from "../../src/study/errors.ts";
import { formatNumber, listed } from "../../src/study/format.ts";
import { checkBlocks, smallestBlock } from "../shared/randomisation.ts";
import { meanModel, poolBlocks } from "./gls.ts";
import type { Wedge } from "./inputs.ts";
import { hasFractions, isOneWay, layoutOf, sequenceCount, type Layout } from "./layout.ts";
import { cellMeans, effectKey, effectOf, nullEffect } from "./outcome.ts";
import { blockOf, cellsByPeriod, clusterCount, countsOf, groupsOf, isCohort, longestExposure } from "./plan.ts";
import { personCorrelation, type Group } from "./plan.ts";

export const scenarioSequences = 6;

/** The usual t test needs a degree of freedom. */
export const fewestClusters = (study: Wedge): number => (study.test === "t" && study.df === undefined ? 3 : 2);

function checkMultiple(clusters: number, sequences: number, alternative = ""): void {
  if (clusters % sequences === 0) return;
  const below = clusters - (clusters % sequences);
  const near = listed([below, below + sequences].filter(Boolean).map(String), "or");
  refuse(
    "clusters",
    `\`clusters\` is ${clusters}, but must be a multiple of the ${sequences} sequences, such as ${near}.${alternative}`,
  );
}

function checkCounts(study: Wedge, layout: Layout): void {
  const { clustersPerSequence, clusterSizes, clusters, fill = "equal" } = study;
  const sequences = sequenceCount(study);
  if (clustersPerSequence) {
    if (clusters !== undefined)
      refuse("clusters", "`clusters` and `clustersPerSequence` are ways to say the same thing. Give only one.");
    if (![layout.length, sequences].includes(clustersPerSequence.length)) {
      refuse(
        "clustersPerSequence",
        `\`clustersPerSequence\` has ${clustersPerSequence.length} numbers, but must have one for each of the ${sequences} sequences.`,
      );
    }
  } else if (fill === "equal")
    checkMultiple(
      clusterCount(study),
      sequences,
      " To share them unequally, set `fill` or give `clustersPerSequence`.",
    );
  const count = clusterCount(study);
  if (count < fewestClusters(study)) {
    const key = clustersPerSequence ? "clustersPerSequence" : "clusters";
    refuse(key, `\`${key}\` gives ${count} clusters, but the t test needs at least 3.`);
  }
  if (clusterSizes && clusterSizes.length !== count) {
    refuse(
      "clusterSizes",
      `\`clusterSizes\` has ${clusterSizes.length} entries, but must have one for each of the ${count} clusters.`,
    );
  }
  clusterSizes?.forEach((sizes, cluster) => {
    if (typeof sizes === "number") return;
    if (isCohort(study))
      refuse(
        "clusterSizes",
        "`clusterSizes` has a size for each period, but a cohort must have one number for each cluster.",
      );
    if (sizes.length === layout[0].length) return;
    refuse(
      "clusterSizes",
      `Row ${cluster + 1} of \`clusterSizes\` has ${sizes.length} sizes, but must have one for each of the ${layout[0].length} periods.`,
    );
  });
}

/** Refuses weights that do not fit the groups' exposure times. `prefix` goes before the keys of an analysis. */
export function checkExposures(groups: readonly Group[], weights: readonly number[] | undefined, prefix = ""): void {
  const [model, key] = [`${prefix}effectModel`, `${prefix}exposureWeights`];
  if (!isOneWay(groups.map(({ row }) => row))) {
    refuse(
      model,
      `\`${model}\` is "exposure-time", which needs a \`layout\` with no partial effects and no return to control.`,
    );
  }
  const longest = longestExposure(groups);
  if (weights && (weights.length !== longest || !weights.some(Boolean))) {
    refuse(
      key,
      `\`${key}\` has ${weights.length} weights, but must have ${longest}, one for each exposure time, and not all 0.`,
    );
  }
  for (let time = 1; time <= longest; time++) {
    if (weights?.[time - 1] === 0 || groups.some(({ exposure }) => exposure.includes(time))) continue;
    refuse(key, `No cluster is measured at exposure time ${time}, so \`${key}\` must give it a weight of 0.`);
  }
}

/** Whether some period of some batch has both arms. */
export const comparesArms = (groups: readonly Group[]): boolean =>
  cellsByPeriod(groups).some((cells) => [0, 1].every((arm) => cells.some(([{ row }, period]) => row[period] === arm)));

/** Whether the model matrix has full rank, which no correlation or size can change. */
export function isEstimable(study: Wedge, groups: readonly Group[]): boolean {
  const model = meanModel(study, groups);
  const { order, rows } = model;
  const blocks: Float64Array[] = [];
  groups.forEach((group, index) => {
    const products = (blocks[blockOf(study, group)] ??= new Float64Array(order * order));
    for (const entries of rows[index])
      for (const [j, a] of entries) for (const [k, b] of entries) products[j * order + k] += a * b;
  });
  poolBlocks(blocks, model);
  return factorCholesky(blocks[0], order);
}

function checkLayout(study: Wedge, groups: readonly Group[]): void {
  const rows = groups.map(({ row }) => row);
  const key = study.clusterSizes && Array.isArray(study.clusterSizes[0]) ? "clusterSizes" : "layout";
  const empty = groups.findIndex(({ measured }) => measured.length === 0);
  if (empty >= 0)
    refuse(
      key,
      `\`${key}\` leaves ${study.clusterSizes ? "cluster" : "sequence"} ${empty + 1} with no measured period.`,
    );
  if (longestExposure(groups) === 0) refuse("layout", "`layout` has no treated period that is measured.");
  if (study.formula === "ancova" && hasFractions(rows)) {
    refuse("layout", '`layout` has partial effects, but `formula` "ancova" needs every cell to be treated or not.');
  }
  if (study.effectModel === "exposure-time") checkExposures(groups, study.exposureWeights);
  if (isEstimable(study, groups)) return;
  const cause = comparesArms(groups)
    ? 'its exposure times cannot be told from its periods. Measure more control periods, or set `effectModel` to "immediate"'
    : "treatment cannot be told from time. Some period must have both a treated and a control sequence";
  refuse("layout", `\`layout\` cannot estimate the effect: ${cause}.`);
}

/** Why no binary outcome or count has the means and correlations that this effect gives, if none does. */
export function impossibility(study: Wedge, groups: readonly Group[], effect: number): Problem | undefined {
  if (study.outcome === "continuous") return undefined;
  const isBinary = study.outcome === "binary";
  const correlations = groups[0].row.map((_, lag) =>
    study.formula === "conditional" ? 0 : personCorrelation(study, lag),
  );
  for (const group of groups) {
    const means = cellMeans(study, group, effect);
    for (const j of group.measured) {
      if (!(means[j] > 0 && means[j] < (isBinary ? 1 : 1e9))) {
        const key = study.periodTrend === 0 ? "effectCurve" : "periodTrend";
        const range = isBinary ? "a risk must lie between 0 and 1" : "a rate must lie between 0 and a billion";
        return {
          key,
          message: `\`${key}\` takes the mean in period ${j + 1} to ${formatNumber(Math.min(means[j], 1e300))}, but ${range}.`,
        };
      }
      for (const k of isBinary ? group.measured : []) {
        if (k >= j) break;
        const oddsRatio = (means[j] * (1 - means[k])) / (means[k] * (1 - means[j]));
        const [asked, most] = [correlations[j - k], Math.sqrt(Math.min(oddsRatio, 1 / oddsRatio))];
        if (asked <= most) continue;
        const key = study.iac ? "iac" : study.subclusters ? "subclusterIcc" : "icc";
        const risks = [means[k], means[j]].map((risk) => formatNumber(risk)).join(" and ");
        return {
          key,
          message: `\`${key}\` gives a correlation of ${formatNumber(asked)} between periods ${k + 1} and ${j + 1}, but outcomes with risks of ${risks} can have at most ${formatNumber(most)}.`,
        };
      }
    }
  }
  return undefined;
}

/** A study whose unknown size has a stand-in, for checks and figures that do not depend on it. */
export function withSomeSize(study: Wedge): Wedge {
  if (study.solveFor === "clusters") return { ...study, clusters: 2 * sequenceCount(study) };
  return /lusterSize$/.test(study.solveFor) ? { ...study, clusterSize: 1 } : study;
}

/** For each batch, the fewest clusters that fill its sequences in their planned proportions. */
export function blockSizesOf(study: Wedge): number[] {
  const [counts, { length }] = [countsOf(study), layoutOf(study)];
  return Array.from({ length: study.batches ?? 1 }, (_, batch) =>
    study.clustersPerSequence ? smallestBlock(counts.slice(batch * length, (batch + 1) * length)) : length,
  );
}

export function check(given: Wedge): void {
  if (given.scenario) return checkMultiple(given.solveFor === "clusters" ? 0 : clusterCount(given), scenarioSequences);
  const study = withSomeSize(given);
  if (study.layout === "crossover" && study.periods === 1)
    refuse("periods", "`periods` is 1, but a crossover must have at least 2.");
  checkCounts(study, layoutOf(study));
  checkBlocks(study, ...blockSizesOf(study));
  const groups = groupsOf(study);
  checkLayout(study, groups);
  const problem =
    impossibility(study, groups, study.solveFor === effectKey(study) ? 0 : effectOf(study)) ??
    (study.margin === undefined ? undefined : impossibility(study, groups, nullEffect(study)));
  if (problem) refuse(problem.key ?? "icc", problem.message);
}
