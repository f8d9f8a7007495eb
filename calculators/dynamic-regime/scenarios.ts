// What the form and the wording need to know of each scenario. Its generator has the same id.
import type { Analysis } from "../../src/study/results.ts";

export interface ScenarioEntry {
  readonly label: string;
  /** Completes "Trials were drawn from ...". */
  readonly source: string;
  /** The sensible analyses by label, the default first. */
  readonly analyses: Readonly<Record<string, Analysis>>;
  /** Whether the best regime is known, so that regret can be measured. */
  readonly hasOptimum: boolean;
}

const regressions = {
  "Q-learning": { method: "q-learning" },
  "G-estimation": { method: "g-estimation" },
  dWOLS: { method: "dwols" },
};
const weighted = { "Outcome-weighted": { method: "outcome-weighted" } };

const book = (
  label: string,
  place: string,
  analyses: ScenarioEntry["analyses"] = { ...regressions, ...weighted },
): ScenarioEntry => ({
  label,
  source: `${place} of Chakraborty and Moodie (2013), Statistical Methods for Dynamic Treatment Regimes`,
  analyses,
  hasOptimum: true,
});

const example = (name: string, about: string): ScenarioEntry =>
  book(`Example ${name}: ${about}`, `example ${name} in chapter 8`, {
    ...regressions,
    "Q-learning, m-out-of-n": { method: "q-learning", variance: "m-out-of-n", resamples: 400 },
    ...weighted,
  });

const survival = (censoring: string): ScenarioEntry => ({
  label: `Survival over three stages, ${censoring} censored`,
  source: "the Weibull model in chapter 3 of Rose (2019), Methods for Dynamic Treatment Regimes",
  analyses: {
    "Cox weights": { method: "survival-q-learning" },
    "Kaplan-Meier weights": { method: "survival-q-learning", censoringModel: "marginal" },
  },
  hasOptimum: false,
});

export const scenarios = {
  "book-1": example("1", "no effects"),
  "book-2": example("2", "a tiny second-stage effect"),
  "book-3": example("3", "no second-stage effect for half"),
  "book-4": example("4", "a tiny second-stage effect for half"),
  "book-5": example("5", "no second-stage effect for a quarter"),
  "book-6": example("6", "clear effects at both stages"),
  "book-a": example("A", "clear effects, the first one delayed"),
  "book-b": example("B", "a first-stage effect; no second for half"),
  "book-c": example("C", "a first-stage effect; a tiny second for half"),
  "book-prognostic": book("Example 6 with prognostic covariates", "scenario B in chapter 3"),
  "book-confounded": book("Example 6 with confounding", "scenario C in chapter 3"),
  "book-one-stage-linear": book("One confounded stage, linear", "the linear model of Table 4.1"),
  "book-one-stage-curved": book("One confounded stage, curved", "the non-linear model of Table 4.1"),
  "rose-survival-low": survival("21%"),
  "rose-survival-medium": survival("34%"),
  "rose-survival-high": survival("46%"),
} as const satisfies Record<string, ScenarioEntry>;

export type ScenarioId = keyof typeof scenarios;
