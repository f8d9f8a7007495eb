import { refuse, show } from "../../study/errors.ts";
import { listed } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { checkMarginOrder, type Margin } from "../margins.ts";
import { describeCell } from "./names.ts";
import type { SmartCell } from "./structure.ts";

export function checkCovariateNames(
  { covariates, outcome }: { readonly covariates: readonly string[]; readonly outcome: string },
  termNames: readonly string[],
  prefix: string,
): void {
  const clash = covariates.find((name) => ["effect", outcome, ...termNames].includes(name));
  if (clash === undefined) return;
  const key = `${prefix}covariates`;
  refuse(key, `\`${key}\` holds ${show(clash)}, which is the outcome or a term of the model. Remove or rename it.`);
}

/** A margin is a difference, which a logit's effect is not. */
export function checkMargin(
  { margin, family }: { readonly margin?: Margin; readonly family: string },
  prefix: string,
): void {
  const key = `${prefix}margin`;
  checkMarginOrder(margin, key);
  if (margin !== undefined && family === "binomial")
    refuse(key, `\`${key}\` is a difference in risk, so \`${prefix}family\` must be "gaussian", on the 0/1 outcome.`);
}

export function emptyCellWarnings(empty: readonly SmartCell[]): Warning[] {
  if (empty.length === 0) return [];
  const message = `The trial has no ${listed(
    empty.map((cell) => describeCell(cell)),
    "or",
  )}. Estimates that rest on those paths exist but are biased.`;
  return [{ code: "empty-cell", message }];
}
