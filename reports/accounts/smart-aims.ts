// What SMARTs of people and of clusters share.
import type { SmartStudyCore } from "../../calculators/shared/smart/goals.ts";
import { isWithinArm, responseRateOf } from "../../calculators/shared/smart/plan.ts";
import type { Form } from "../../calculators/shared/smart/small-sample.ts";
import { comparisonPhrase } from "../../calculators/shared/smart/wording.ts";
import { hasEffect } from "../../src/estimators/smart/aims.ts";
import { structures } from "../../src/estimators/smart/structure.ts";
import type { Details } from "../../src/study/results.ts";
import type { Randomisation } from "../../src/trial/keys.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Account, type Sentences } from "./account.ts";

type Plan = SmartStudyCore & Form & Randomisation;

export const responseSteps = (study: Plan): Step[] =>
  ([1, -1] as const).map((a1, at) =>
    given(`r_${"AB"[at]}`, `the rate of response to ${"AB"[at]}`, responseRateOf(study, a1)),
  );

/** F, whose closed forms are those of equal allocation. */
export const factorSteps = (study: Plan, { smartFactor, sharedStartFactor }: Details): Step[] => [
  ...responseSteps(study),
  step(
    "F",
    "the design's factor, from weighting each path by its inverse chance,",
    study.aim === "regimes" ? ["2 * (2 - r_A) + 2 * (2 - r_B)", "2 * (2 - r_A) + 2"] : [],
    smartFactor as number | undefined,
  ),
  given("E", "the design's factor for regimes that start alike", sharedStartFactor as number | undefined),
];

/** V, from S. `worth` is the number that the variance is divided by. */
export function varianceSteps(symbol: string, analysed: number, worth: number): Step[] {
  const allowance = analysed - worth;
  return [
    given("K", "the allowance for the bias-corrected variance of a small trial", Number(allowance.toFixed(8))),
    step("V", "the variance of the estimated effect", allowance > 1e-6 ? `S / (${symbol} - K)` : `S / ${symbol}`),
  ];
}

/** Only the number who respond in each arm is left to chance. */
function pilotSteps(study: Plan, units: number, noun: string): Step[] {
  const needed = (a1: number, response: number): number =>
    structures[study.smartType].cells.filter((cell) => cell.a1 === a1 && cell.response === response).length;
  const times = (count: number): string => (count === 1 ? "k" : `${count} * k`);
  return [
    given("n", `the ${noun} that start on each treatment`, Math.floor(units / 2)),
    given("k", "the fewest wanted on each path", study.minPerCell),
    ...responseSteps(study),
    ...[1, -1].map((a1, at) =>
      step(
        `P_${"AB"[at]}`,
        `the chance of enough responders and non-responders to ${"AB"[at]}${at === 0 ? ", with Bin the binomial distribution function," : ""}`,
        `Bin(n - ${times(needed(a1, 0))}, n, r_${"AB"[at]}) - Bin(${times(needed(a1, 1))} - 1, n, r_${"AB"[at]})`,
      ),
    ),
    step("P", "the chance of filling every path", "P_A * P_B"),
  ];
}

export const pathGeneration = ({ aim, randomisation }: Plan, noun: string): string =>
  randomisation === "blocked" || aim === "pilot"
    ? `Both randomisations were blocked, and each ${noun} responded independently.`
    : `Each ${noun} drew a first treatment, a response and any second treatment independently, without blocking.`;

/** For the aims that test no single effect. */
export function goalAccount(study: Plan, units: number, noun: string): Account | undefined {
  if (hasEffect(study)) return undefined;
  if (study.aim === "pilot") {
    return {
      steps: pilotSteps(study, units, noun),
      methods: [
        "The method is that of Kim, Ionides and Almirall (2016).",
        unpublished(
          responseRateOf(study, 1) !== responseRateOf(study, -1) && "a separate response rate for each first treatment",
        ),
      ],
    };
  }
  return {
    estimand: "the mean of {outcome} under each embedded regime, and its shortfall from the best",
    methods: [
      "The chance is that of multiple comparisons with the best, after Artman et al. (2018). It is a multivariate normal probability, found by numerical integration.",
      unpublished(
        !study.regimeCovariance && "the covariance of the regimes' means",
        study.varianceInflation && "the allowance for a small trial",
      ),
    ],
  };
}

/** `contrast` is such as "difference in the mean". */
export const smartEstimand = (study: Plan, contrast: string, unit = ""): string =>
  `the ${contrast} of {outcome}${unit} between ${comparisonPhrase(study)}`;

/** Where a study goes beyond the published formulas for two regimes. */
export const extensions = (study: Plan, { df }: Details = {}): Sentences => [
  (study.allocation !== 0.5 || study.secondAllocation !== 0.5) && "unequal allocation",
  study.aim === "regimes" && isWithinArm(study) && "the variance for regimes that start alike",
  df !== undefined && "the small-sample t form",
];
