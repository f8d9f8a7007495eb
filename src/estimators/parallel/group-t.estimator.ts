import { spreadOf } from "../../numerics/standardise.ts";
import { FitError, refuse, show } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { levelsOf } from "../../table/levels.ts";
import { parallelEstimator, type Fitter } from "./method.ts";
import { covariates, family, outcomeOptions, tOptions } from "./options.ts";
import { combinedDf } from "./satterthwaite.ts";
import { adjustedWithin, meansBy, readRows, type Rows } from "./summaries.ts";

const fields = {
  ...outcomeOptions,
  group: {
    kind: "column",
    default: "group",
    label: "Group",
    help: "The column of therapy groups or therapists. It is empty for a person who is in none.",
  },
  covariates,
  family,
  ...tOptions,
} as const satisfies Fields;

type Options = Values<typeof fields>;

/** By arm: the mean of each group, and the outcome of each person who is in none. */
function unitsOf(rows: Rows, options: Options): number[][] {
  const { index: group, levels } = levelsOf(rows.table, options.group);
  // Labels are read within an arm. Cells 0 and 1 hold those who are in no group.
  const cells = { index: group.map((own, row) => 2 * (own + 1) + rows.arms[row]), count: 2 * (levels.length + 1) };
  const { y, constant } = adjustedWithin(cells, rows.y, rows.covariates);
  if (constant.length > 0) {
    const name = options.covariates[rows.covariates.indexOf(constant[0])];
    refuse("covariates", `\`covariates\` holds ${show(name)}, which varies within no group. Remove it.`);
  }
  const units: number[][] = [[], []];
  meansBy(cells, y).forEach((mean, cell) => cell >= 2 && !Number.isNaN(mean) && units[cell % 2].push(mean));
  group.forEach((own, row) => own < 0 && units[rows.arms[row]].push(y[row]));
  return units;
}

function fitter(rows: Rows, options: Options): Fitter {
  const units = unitsOf(rows, options);
  return {
    fit() {
      if (units.some(({ length }) => length < 2)) throw new FitError("Each arm needs at least 2 groups with data.");
      const spreads = units.map(spreadOf);
      const variances = spreads.map(({ sd }, arm) => (sd * sd) / units[arm].length);
      const dfs = units.map(({ length }) => length - 1);
      const df = combinedDf(variances, dfs) || Math.min(...dfs);
      return {
        effect: { estimate: spreads[1].mean - spreads[0].mean, se: Math.sqrt(variances[0] + variances[1]), df },
      };
    },
    details: () => ({ controlGroups: units[0].length, treatedGroups: units[1].length }),
  };
}

export default parallelEstimator<Options, Rows>({
  id: "group-t",
  title: "t test of people treated in groups",
  summary: "Welch's test of the means of therapy groups, in which a person who is in no group counts as one.",
  reads: { shape: "person", roles: { outcome: "outcome", treatment: "arm", group: "label", covariates: "covariate" } },
  estimand: "marginal-effect",
  inR: "`t.test` of the groups' means gives the same fit.",
  fields,
  needsRows: () => true,
  outcomeKind: (options) => options.family,
  scale: () => "difference",
  read: readRows,
  fitter,
});
