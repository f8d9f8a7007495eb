import { refuse } from "../../study/errors.ts";
import type { Details, Estimate, Fit, Scale, Warning } from "../../study/results.ts";
import { indicatorsOf } from "../../table/codes.ts";
import { completeNumbersOf, dropIncomplete, numbersOf } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import type { Estimator, TestPlan, ReplicateResult } from "../estimator.ts";
import { againstMargin } from "../margins.ts";
import { waldEstimate } from "../wald.ts";
import { hasEffect } from "./aims.ts";
import { bestSet, checkBestSetLevel, criticalValues } from "./best-set.ts";
import { checkCovariateNames, checkMargin, emptyCellWarnings } from "./checks.ts";
import { effectTest } from "./effect-test.ts";
import { removeFiller } from "./filler.ts";
import { geeFields, type GeeOptions } from "./gee-options.ts";
import { SmartGee } from "./gee.ts";
import { meanModel } from "./mean-model.ts";
import { nestedRows } from "./multilevel.ts";
import { omnibusTest } from "./omnibus.ts";
import { readPaths, unitsOf } from "./paths.ts";
import { checkQuestion } from "./tree.ts";
import { reduceToUnits } from "./units.ts";

export function fitTable(whole: Table, options: GeeOptions): { gee: SmartGee; warnings: Warning[] } {
  const { table, warnings } = dropIncomplete(whole, [options.outcome]);
  const { groups, hasClusters } = unitsOf(table, options.cluster);
  const isBinary = options.family === "binomial";
  const outcome = (isBinary ? indicatorsOf : numbersOf)(table, options.outcome);
  const variables = [...options.covariates.map((name) => completeNumbersOf(table, name)), outcome];
  const isNested = options.secondUnit === "person";
  if (isNested && !hasClusters)
    refuse("cluster", '`cluster` is missing. It must name the column of clusters when `secondUnit` is "person".');
  const { rows, nesting } = isNested
    ? nestedRows(table, groups, variables, options)
    : { rows: { groups, cell: readPaths(table, groups, options), variables }, nesting: undefined };

  const gee = new SmartGee(options, rows.cell.length, hasClusters);
  if (isBinary) gee.fitBinary(rows, nesting);
  else gee.fitContinuous(reduceToUnits(rows), nesting);
  if (!hasClusters) {
    const message =
      'The table has no column "cluster", so each row was taken as a separately randomised person. If groups were randomised, set `cluster` to their column.';
    warnings.push({ code: "no-clusters", message, key: "cluster" });
  }
  return { gee, warnings };
}

function estimatesOf(gee: SmartGee, options: GeeOptions): Record<string, Estimate> {
  const { model } = gee;
  const contrastScale = options.family === "binomial" ? "log-odds-ratio" : "difference";
  const wald = (contrast: readonly number[], scale: Scale): Estimate =>
    waldEstimate(gee.estimate(contrast), gee.standardError(contrast), gee.df, options.alpha, scale);
  const names = [...model.termNames, ...options.covariates];
  const alone = (term: number): number[] => names.map((_, other) => Number(other === term));
  const terms = names.map((name, term) => [name, wald(alone(term), term === 0 ? "value" : contrastScale)]);
  return Object.fromEntries([
    ...(hasEffect(options) ? [["effect", againstMargin(wald(model.effect, contrastScale), options.margin)]] : []),
    // A tree's coding is arbitrary, so its own terms mean nothing to a reader.
    ...terms.slice(options.tree ? model.termNames.length : 0),
    ...(model.isSecondStage ? [] : model.rows.map((row) => [`mean(${row.name})`, wald(row.terms, "value")])),
  ]) as Record<string, Estimate>;
}

function selectionOf(gee: SmartGee, alpha: number): Details {
  const { means, covariance } = gee.regimeMeans();
  const critical = criticalValues(covariance, alpha);
  const isKept = bestSet(means, covariance, critical);
  return { bestSet: gee.model.rows.flatMap(({ name }, row) => (isKept[row] ? [name] : [])), criticalValues: critical };
}

function detailsOf(gee: SmartGee, options: GeeOptions): Details {
  const byName = (named: readonly { name: string }[], values: Float64Array): Record<string, number> =>
    Object.fromEntries(named.map(({ name }, index) => [name, values[index]]));
  const { icc, variance } = gee.gaussian.covariance;
  return {
    ...(options.aim === "best-regime" && selectionOf(gee, options.alpha)),
    ...(options.aim === "omnibus" && { ...omnibusTest(gee), ...(gee.df < Infinity && { df: gee.df }) }),
    ...(options.family === "gaussian" && {
      icc: byName(gee.model.rows, icc),
      variance: byName(gee.model.rows, variance),
    }),
    cellCounts: byName(gee.cells, gee.kept.cellCounts),
    units: gee.used,
    iterations: gee.iterations,
  };
}

function fit(table: Table, options: GeeOptions): Fit {
  const { gee, warnings } = fitTable(table, options);
  warnings.push(...emptyCellWarnings(gee.cells.filter((_, cell) => gee.isEmpty(cell))));
  // Someone who asks for a few updates, as NeCamp does, means to stop early.
  if (
    options.family === "gaussian" &&
    !gee.gaussian.hasConverged &&
    options.iterations >= geeFields.iterations.default
  ) {
    const message = `The working covariance had not settled after ${options.iterations} updates. The estimates hold for any working covariance; \`workingVariance\` "pooled" is steadier.`;
    warnings.push({ code: "not-converged", message, key: "iterations" });
  }
  return { estimates: estimatesOf(gee, options), details: detailsOf(gee, options), warnings };
}

/** Tests a fit by its aim, unless that is screening, which only a generator can score. */
export const aimTest = (options: GeeOptions, test: TestPlan): ((gee: SmartGee) => ReplicateResult) =>
  options.aim === "omnibus"
    ? (gee) => ({ rejects: omnibusTest(gee).p < test.alpha })
    : effectTest(test, options.margin);

/** People who are randomised within a cluster have different weights, which only independence keeps unbiased. */
function checkNested(options: GeeOptions, prefix: string): void {
  const needed = { correlation: "independence", workingVariance: "pooled", weights: "known" } as const;
  for (const name of ["correlation", "workingVariance", "weights"] as const) {
    if ((options[name] ?? needed[name]) === needed[name]) continue;
    const key = prefix + name;
    refuse(key, `\`${key}\` is "${options[name]}", but must be "${needed[name]}" when \`secondUnit\` is "person".`);
  }
}

const smartGee: Estimator<GeeOptions> = {
  id: "smart-gee",
  title: "Weighted and replicated GEE for a SMART",
  summary: "Compares the regimes or stages of a two-stage SMART of clusters or people, with small-sample adjustments.",
  reads: {
    shape: "person",
    ifPresent: { cluster: "cluster" },
    roles: {
      outcome: "outcome",
      treatment: "arm",
      response: "indicator",
      secondTreatment: "arm",
      cluster: "cluster",
      covariates: "covariate",
    },
  },
  estimand: "regime-means",
  inR: "`geepack::geeglm` on weighted and replicated rows gives the fit under independence with the plain sandwich, and the clusterSMART package the fit to clusters.",
  arrange: removeFiller,
  fields: geeFields,
  check(options, prefix) {
    checkQuestion(options, prefix);
    checkMargin(options, prefix);
    if (options.secondUnit === "person") checkNested(options, prefix);
    if (options.family === "binomial" && options.correlation === "exchangeable") {
      const key = `${prefix}correlation`;
      refuse(key, `\`${key}\` is "exchangeable", but must be "independence" when \`family\` is "binomial".`);
    }
    if (options.aim === "best-regime") checkBestSetLevel(options.alpha, `${prefix}alpha`);
    checkCovariateNames(options, options.tree ? [] : meanModel(options).termNames, prefix);
  },
  fit,
  replicateAnalysis(options, test) {
    const analyse = aimTest(options, test);
    return (table) => analyse(fitTable(table, options).gee);
  },
};

export default smartGee;
