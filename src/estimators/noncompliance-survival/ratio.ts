// The complier effect: the effect of assignment on the outcome, over its effect on the treatment received.
import { FitError } from "../../study/errors.ts";
import { choices, type ChoiceField } from "../../study/fields.ts";
import { formatNumber } from "../../study/format.ts";
import type { Estimate, Warning } from "../../study/results.ts";
import { waldEstimate } from "../wald.ts";

export const termField = {
  kind: "choice",
  choices: choices({ effect: "Effect among compliers", itt: "Intention to treat", compliance: "Share of compliers" }),
  default: "effect",
  advanced: true,
  label: "Estimate to simulate",
  help: "The one that a simulation summarises. An analysis of data gives all of them.",
} as const satisfies ChoiceField;

export type TermName = (typeof termField.choices)[number]["value"];

export interface Term {
  readonly estimate: number;
  readonly se?: number;
}

export type Terms = Readonly<Record<TermName, Term>>;

export interface Spread {
  readonly itt: number;
  readonly between: number;
  readonly compliance: number;
}

/** `spread` holds the variances of the two parts and their covariance. */
export function ratioOf(itt: number, compliance: number, spread?: Spread): Terms {
  if (Math.abs(compliance) < 1e-9) {
    throw new FitError("The instrument does not change who is treated, so there are no compliers to estimate for.");
  }
  const effect = itt / compliance;
  const se = (variance: (parts: Spread) => number): number | undefined =>
    spread && Math.sqrt(Math.max(0, variance(spread)));
  return {
    effect: {
      estimate: effect,
      se: se((parts) => (parts.itt - 2 * effect * parts.between + effect ** 2 * parts.compliance) / compliance ** 2),
    },
    itt: { estimate: itt, se: se((parts) => parts.itt) },
    compliance: { estimate: compliance, se: se((parts) => parts.compliance) },
  };
}

export const estimateOf = ({ estimate, se }: Term, alpha: number): Estimate =>
  se === undefined ? { estimate, scale: "difference" } : waldEstimate(estimate, se, Infinity, alpha, "difference");

export const estimatesOf = (terms: Terms, alpha: number, isAsTreated: boolean): Record<string, Estimate> => ({
  effect: estimateOf(terms.effect, alpha),
  ...(!isAsTreated && { itt: estimateOf(terms.itt, alpha), compliance: estimateOf(terms.compliance, alpha) }),
});

/** The square root of the customary first-stage F of 10. */
const leastStrength = 3.2;

export const isWeak = ({ compliance: { estimate, se = 0 } }: Terms): boolean => Math.abs(estimate) < leastStrength * se;

export const weakNote = "The instrument was weak.";

/** `bound` is the largest effect that the outcome allows. */
export function ratioWarnings(terms: Terms, bound: number, isAsTreated: boolean): Warning[] {
  const { effect, compliance } = terms;
  const found: Warning[] = [];
  if (isAsTreated) {
    const message = "This compares people by the treatment received, and is biased by any unmeasured reason for it.";
    found.push({ code: "as-treated", message });
  }
  if (isWeak(terms)) {
    const message = `The instrument is weak: the share of compliers is only ${formatNumber(Math.abs(compliance.estimate) / (compliance.se ?? 1), 2)} standard errors from 0. The complier effect and its interval are unreliable, so trust the test of intention to treat.`;
    found.push({ code: "weak-instrument", message, key: "instrument" });
  }
  if (compliance.estimate < 0) {
    const message =
      "Fewer were treated where treatment was assigned. Check the coding of `instrument` and `treatment`.";
    found.push({ code: "reversed-instrument", message, key: "instrument" });
  }
  if (Math.abs(effect.estimate) > bound) {
    const message = `The estimated effect, ${formatNumber(effect.estimate)}, is outside what is possible (±${formatNumber(bound)}). It is shown unclipped.`;
    found.push({ code: "impossible-estimate", message });
  }
  return found;
}

export function eventWarnings(time: Float64Array, status: Float64Array, landmark: number): Warning[] {
  const events = status.reduce((total, isEvent, row) => total + (time[row] <= landmark ? isEvent : 0), 0);
  if (events >= 10) return [];
  const message = `The events by the landmark number ${events}, too few for large-sample intervals to be trusted.`;
  return [{ code: "few-events", message, key: "landmark" }];
}
