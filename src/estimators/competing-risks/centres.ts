// What the two analyses of centres share.
import type { CentreData } from "../../models/survival/centre-likelihood.ts";
import { tiesField } from "../../models/survival/cox.ts";
import { fallingOrder } from "../../numerics/order.ts";
import { spreadOf, standardised } from "../../numerics/standardise.ts";
import { FitError, refuse, show } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { armsOf, treatedField } from "../../table/codes.ts";
import { findColumn, groupsOf, numbersOf } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { analysisKeys } from "../estimator.ts";
import type { FollowUp } from "../follow-up.ts";
import { eventKeys, readEvents } from "./data.ts";

export const centreKeys = {
  cluster: { ...analysisKeys.cluster, label: "Centre", help: "The column of centre labels." },
  ...eventKeys,
  treatment: {
    ...analysisKeys.treatment,
    help: 'The column of assigned arms. A table with no column "treatment" is fitted without one.',
  },
  treated: { ...treatedField, advanced: true },
  covariates: analysisKeys.covariates,
  ties: { ...tiesField, default: "efron" },
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

/** The cost of an exact fit grows with the cube of the centres. */
export const mostCentres = 1000;

/** In a simulation. Past this many centres the exact trace is most of the cost, and barely moves a standard error. */
export const mostExactCentres = 60;

export interface Centres extends CentreData, FollowUp {
  /** Of the columns, which are centred and divided by `scales`. */
  readonly names: readonly string[];
  readonly scales: readonly number[];
  readonly labels: readonly (string | number)[];
}

export function readCentres(whole: Table, options: Values<typeof centreKeys>): Centres {
  const { cluster, covariates, treated, ties } = options;
  const treatment =
    options.treatment === "treatment" && !findColumn(whole, "treatment") ? undefined : options.treatment;
  const events = readEvents(whole, options, [cluster, treatment, ...covariates]);
  const { table, time } = events;
  const { index: centre, labels } = groupsOf(table, cluster);
  if (labels.length < 3 || labels.length > mostCentres)
    refuse("cluster", `Column ${show(cluster)} has ${labels.length} centres, but must have 3 to ${mostCentres}.`);

  const arms = treatment === undefined ? undefined : armsOf(table, treatment, { treated });
  const named = covariates.map((name) => [name, numbersOf(table, name)] as const);
  if (arms && treatment && arms.includes(0) && arms.includes(1)) named.unshift([treatment, arms]);
  const spreads = named.map(([, values]) => spreadOf(values));
  if (spreads.some(({ sd }) => sd === 0)) throw new FitError("A covariate is the same in every row. Leave it out.");
  return {
    ...events,
    columns: named.map(([, values], j) => standardised(values, spreads[j])),
    names: named.map(([name]) => name),
    scales: spreads.map(({ sd }) => sd),
    order: fallingOrder(time),
    centre,
    centres: labels.length,
    labels,
    ties,
  };
}
