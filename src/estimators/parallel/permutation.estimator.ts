// The permutation test of Gail et al. (1996), over the allocations that the randomisation could have given.
import { families } from "../../models/glm/families.ts";
import { fitGlm } from "../../models/glm/glm.ts";
import { standardised } from "../../numerics/standardise.ts";
import { sum } from "../../numerics/sums.ts";
import { allocationsOf, mostConstrainedClusters, scoreOf, tiedScores, type Stratum } from "../../random/allocations.ts";
import { refuse } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { formatInput, formatNumber } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { completeNumbersOf, groupsOf, refuseCell } from "../../table/columns.ts";
import clusterT from "./cluster-t.estimator.ts";
import { parallelEstimator, type Fitter } from "./method.ts";
import { cluster, countExposure, covariates, family, outcomeOptions, strata, zOptions } from "./options.ts";
import { meansBy, readRows, type Rows } from "./summaries.ts";

const { alpha, test, term } = zOptions;

const fields = {
  ...outcomeOptions,
  cluster,
  covariates,
  family,
  exposure: countExposure,
  strata,
  balance: {
    ...covariates,
    label: "Columns that were balanced",
    help: "For a constrained randomisation: the numbers, one for each cluster, on which it balanced the arms.",
  },
  constraintShare: {
    kind: "number",
    above: 0,
    max: 1,
    default: 0.1,
    label: "Share of allocations kept",
    help: "With balanced columns: the share of all allocations, the best balanced first, from which one was drawn.",
  },
  alpha,
  test,
  term,
} as const satisfies Fields;

type Options = Values<typeof fields>;

function byCluster({ table, firstRows, cluster }: Rows, name: string, values: ArrayLike<number>): Float64Array {
  const stray = cluster.findIndex((own, row) => values[row] !== values[firstRows[own]]);
  if (stray >= 0) refuseCell(table, name, stray, "an earlier row of its cluster has another value");
  return Float64Array.from(firstRows, (row) => values[row]);
}

/** Each cluster's mean residual, from a model without treatment. */
function residualsOf({ y, exposure, covariates, cluster, firstRows }: Rows, options: Options): Float64Array {
  const columns = [y.map(() => 1), ...covariates.map((column) => standardised(column))];
  // A rate weighted by its exposure has the fit of a count with an offset.
  const rates = exposure ? y.map((count, row) => count / exposure[row]) : y;
  const { means } = fitGlm(columns, rates, families[options.family], exposure, { mayDiverge: true });
  const residuals = y.map((value, row) => value - means[row] * (exposure?.[row] ?? 1));
  return meansBy({ index: cluster, count: firstRows.length }, residuals);
}

function strataOf(rows: Rows, options: Options, arms: Float64Array): Stratum[] {
  const index =
    options.strata === undefined
      ? undefined
      : byCluster(rows, options.strata, groupsOf(rows.table, options.strata).index);
  const members: number[][] = [];
  arms.forEach((_, at) => (members[index?.[at] ?? 0] ??= []).push(at));
  return members.map((own) => ({ members: own, treated: own.filter((at) => arms[at] === 1).length }));
}

/** The difference between the arms' mean residuals: as observed, and under each allocation that counts. */
function differencesOf(rows: Rows, options: Options): { observed: number; all: number[]; wasExcluded: boolean } {
  const arms = Float64Array.from(rows.firstRows, (row) => rows.arms[row]);
  if (arms.length > mostConstrainedClusters)
    refuse(
      "cluster",
      `The table has ${formatInput(arms.length)} clusters, but this test takes at most ${formatInput(mostConstrainedClusters)}.`,
    );
  const list = allocationsOf(arms.length, strataOf(rows, options, arms));
  const balanced = options.balance.map((name) => byCluster(rows, name, completeNumbersOf(rows.table, name)));
  const { kept, limit } = list.bestBalanced(balanced, options.constraintShare);
  const residuals = standardised(residualsOf(rows, options));
  // The residuals now sum to 0, so the difference is in proportion to the treated clusters' sum.
  const [sums, observed] = [list.sums(residuals), sum(residuals.map((residual, at) => residual * arms[at]))];
  const wasExcluded = scoreOf(balanced, arms) > limit + tiedScores;
  const all = kept.map((index) => sums[index]);
  return { observed, all: wasExcluded || !list.isComplete ? [...all, observed] : all, wasExcluded };
}

function fitter(rows: Rows, options: Options): Fitter {
  const { observed, all, wasExcluded } = differencesOf(rows, options);
  const exactP = (side?: 1 | -1, seen = observed): number => {
    const outward = (difference: number): number => (side ? side * difference : Math.abs(difference));
    return all.filter((difference) => outward(difference) >= outward(seen) - tiedScores).length / all.length;
  };
  return {
    fit() {
      const { estimate } = clusterT.fit(rows.table, { ...options, test: "z" }).estimates.effect;
      return { effect: { estimate, df: Infinity, exactP } };
    },
    details: () => ({ allocations: all.length }),
    warnings() {
      const least = exactP(
        undefined,
        all.reduce((most, each) => Math.max(most, Math.abs(each)), 0),
      );
      const found: Warning[] = [];
      if (wasExcluded) {
        const message =
          "The allocation in the data is not among the best balanced, and was added to them. Check `balance` and `constraintShare`.";
        found.push({ code: "allocation-excluded", message, key: "balance" });
      }
      if (least > options.alpha) {
        const message = `With only ${all.length} allocations, p cannot fall below ${formatNumber(least, 2)}, so the test can never be significant.`;
        found.push({ code: "few-allocations", message, key: "alpha" });
      }
      return found;
    },
  };
}

export default parallelEstimator<Options, Rows>({
  id: "permutation",
  title: "Permutation test for a parallel cluster trial",
  summary:
    "An exact test that reassigns the clusters as they could have been randomised, within any strata and constraint.",
  reads: {
    shape: "person",
    roles: {
      outcome: "outcome",
      treatment: "arm",
      cluster: "cluster",
      covariates: "covariate",
      exposure: "exposure",
      strata: "strata",
      balance: "number",
    },
  },
  estimand: "marginal-effect",
  traits: ["by-design"],
  inR: "`cvcrand::cptest` gives the same p-value, where the allocations are few enough to be listed.",
  fields,
  needsRows: () => true,
  outcomeKind: (options) => options.family,
  scale: () => "difference",
  read: readRows,
  fitter,
});
