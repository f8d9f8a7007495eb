// What the two analyses of centres share.
import { CentreLikelihood, type CentreData } from "../../models/centre-likelihood.ts";
import { tiesField } from "../../models/cox.ts";
import { fallingOrder } from "../../numerics/order.ts";
import { sum } from "../../numerics/sums.ts";
import { FitError, refuse, show } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { armsOf, treatedField } from "../../table/codes.ts";
import { findColumn, groupsOf, numbersOf } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { analysisKeys } from "../estimator.ts";
import { eventKeys, readEvents, type Events } from "./data.ts";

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

/** The fit's cost grows with the cube of this. */
export const mostCentres = 300;

export interface Centres extends CentreData, Events {
  /** Of the columns, which are centred and divided by `scales`. */
  readonly names: readonly string[];
  readonly scales: readonly number[];
  readonly labels: readonly (string | number)[];
  likelihoodOf(cause: number): CentreLikelihood;
}

export function readCentres(whole: Table, options: Values<typeof centreKeys>): Centres {
  const { cluster, covariates, treated, ties } = options;
  const treatment =
    options.treatment === "treatment" && !findColumn(whole, "treatment") ? undefined : options.treatment;
  const events = readEvents(whole, options, [cluster, treatment, ...covariates]);
  const { table, time, status } = events;
  const { index: centre, labels } = groupsOf(table, cluster);
  if (labels.length < 3 || labels.length > mostCentres)
    refuse("cluster", `Column ${show(cluster)} has ${labels.length} centres, but must have 3 to ${mostCentres}.`);

  const arms = treatment === undefined ? undefined : armsOf(table, treatment, { treated });
  const named = covariates.map((name) => [name, numbersOf(table, name)] as const);
  if (arms && treatment && arms.includes(0) && arms.includes(1)) named.unshift([treatment, arms]);
  const centred = named.map(([, values]) => {
    const mean = sum(values) / values.length;
    return values.map((value) => value - mean);
  });
  const scales = centred.map((values) => Math.sqrt(sum(values.map((value) => value * value)) / values.length));
  if (scales.includes(0)) throw new FitError("A covariate is the same in every row. Leave it out.");
  const columns = centred.map((values, j) => values.map((value) => value / scales[j]));
  const data = { columns, time, order: fallingOrder(time), centre, centres: labels.length, ties };
  const likelihoodOf = (cause: number): CentreLikelihood =>
    new CentreLikelihood(
      data,
      Uint8Array.from(status, (own) => Number(own === cause)),
    );
  return { ...data, ...events, names: named.map(([name]) => name), scales, labels, likelihoodOf };
}
