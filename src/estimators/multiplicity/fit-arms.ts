// A method's fit of every arm against control, with p-values that are adjusted for their number.
import { FitError, show } from "../../study/errors.ts";
import type { Draft } from "../../study/fields.ts";
import type { Estimate, Fit } from "../../study/results.ts";
import { completeNumbersOf, dropIncomplete, existingColumn } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import type { ArmCoding } from "../data/subset.ts";
import type { Estimator } from "../estimator.ts";
import { pairwiseContrast, pooledContrast, poolsArms, unitsByArm } from "./arm-contrasts.ts";
import { adjustedPs, type MultiplicityRule } from "./rules.ts";
import { dunnettP } from "./shared-control.ts";

export function fitArms(estimator: Estimator, whole: Table, given: Draft): Fit {
  const options = { ...given, treatment: existingColumn(whole, String(given.treatment)) } as Draft;
  const { column, labels } = options.armCoding as ArmCoding;
  const outcomes = Object.entries(options.endpoints ? {} : estimator.reads.roles).flatMap(([key, role]) =>
    ["outcome", "time", "status"].includes(role) && typeof options[key] === "string" ? [options[key]] : [],
  );
  const { table, warnings } = dropIncomplete(whole, outcomes);
  const [arms, isPooled] = [completeNumbersOf(table, column), poolsArms(estimator, options)];
  const fits = labels.map((label, at) => {
    const contrast = isPooled ? pooledContrast(options, at + 1, labels.length) : pairwiseContrast(options, at + 1);
    try {
      return estimator.fit(contrast.tableOf(table, arms), contrast.options);
    } catch (error) {
      throw error instanceof FitError
        ? new FitError(`In comparing arm ${show(label)} with control: ${error.message}`)
        : error;
    }
  });

  const [sizes, sides] = [unitsByArm(table, options, arms, labels.length), options.sides === 1 ? 1 : 2] as const;
  const terms = [...new Set(fits.flatMap(({ estimates }) => Object.keys(estimates)))];
  const estimates = terms.flatMap((term) => {
    const each = fits.map((fit): Estimate | undefined => fit.estimates[term]);
    const df = (isPooled ? each[0]?.df : undefined) ?? Infinity;
    const adjusted = adjustedPs(
      options.multiplicity as MultiplicityRule,
      each.map((own) => own?.p ?? 1),
      (p) => dunnettP(p, { sizes, df, sides, hasBothTails: sides === 2 }),
    );
    return each.flatMap((own, at) =>
      own
        ? [[`${term}(${labels[at]})`, { ...own, adjustedP: own.p === undefined ? undefined : adjusted[at] }] as const]
        : [],
    );
  });
  const all = [...warnings, ...fits.flatMap((fit) => fit.warnings)];
  return {
    estimates: Object.fromEntries(estimates),
    details: {
      comparisons: Object.fromEntries(labels.map((label, at) => [label, { size: sizes[at + 1], ...fits[at].details }])),
      control: sizes[0],
    },
    warnings: all.filter(({ message }, at) => all.findIndex((other) => other.message === message) === at),
  };
}
