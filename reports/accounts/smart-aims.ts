// What SMARTs of people and of clusters share.
import type { Comparison } from "../../calculators/core/power.ts";
import type { EffectDetails } from "../../calculators/shared/smart/aims/effect.ts";
import { hasResponseRates, isWithinArm, responseRateOf } from "../../calculators/shared/smart/plan.ts";
import { isBinary, isMultilevel, scaleOf, timesOf, type SmartTrial } from "../../calculators/shared/smart/study.ts";
import { comparisonPhrase, measureOf } from "../../calculators/shared/smart/wording.ts";
import { hasEffect } from "../../src/estimators/smart/aims.ts";
import { groupCells, structureOf } from "../../src/estimators/smart/structure.ts";
import { verbatim } from "../../src/study/names.ts";
import type { Calculation, Details } from "../../src/study/results.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Account, type Sentences } from "./account.ts";
import { powerSteps } from "./power-steps.ts";

/** The first treatments, as subscripts. */
const letters = "ABCD";

function armName(study: SmartTrial, arm: number): string {
  const { label } = structureOf(study).arms[arm];
  return study.tree ? verbatim(label) : label;
}

const responseSteps = (study: SmartTrial): Step[] =>
  (hasResponseRates(study) ? structureOf(study).arms : []).map((_, arm) =>
    given(`r_${letters[arm]}`, `the rate of response to ${armName(study, arm)}`, responseRateOf(study, arm)),
  );

/** F, whose closed forms are those of equal allocation. */
export const factorSteps = (study: SmartTrial, { smartFactor, sharedStartFactor }: Details): Step[] => [
  ...responseSteps(study),
  step(
    "F",
    "the design's factor, from weighting each path by its inverse chance,",
    study.aim === "regimes"
      ? ["2 * (2 - r_A) + 2 * (2 - r_B)", "2 * (2 - r_A) + 2", "2 * (1 + r_A) + 2 * (1 + r_B)"]
      : [],
    smartFactor as number | undefined,
  ),
  given("E", "the design's factor for regimes that start alike", sharedStartFactor as number | undefined),
];

/** δ, for a continuous or binary outcome. */
export function effectSteps({ study, details }: Calculation<SmartTrial>): Step[] {
  const { effect } = details as unknown as EffectDetails;
  if (!isBinary(study))
    return [
      given("δ", study.cells ? "the difference in means that the paths imply" : "the standardised effect", effect),
    ];
  const isOdds = scaleOf(study) === "logit";
  return [
    given("p_1", "the risk under the first of the two compared", study.treatedRisk),
    given("p_0", "the risk under the second", study.controlRisk),
    step(
      "δ",
      isOdds ? "the log odds ratio" : "the difference in risk",
      isOdds ? "ln(p_1 * (1 - p_0) / (p_0 * (1 - p_1)))" : "p_1 - p_0",
      effect,
    ),
  ];
}

/** Closed forms of S for a binary outcome, where a unit's mean has p(1 − p) times the variance `u`, if that is not 1. */
export const binaryForms = (u = ""): string[] =>
  [
    "2 * (2 - r_A) / (p_1 * (1 - p_1)) + 2 * (2 - r_B) / (p_0 * (1 - p_0))",
    "F / 2 * (1 / (p_1 * (1 - p_1)) + 1 / (p_0 * (1 - p_0)))",
    "F / 2 * (p_1 * (1 - p_1) + p_0 * (1 - p_0))",
  ].map((form) => (u ? `${u} * (${form})` : form));

/** From S to the power. `symbol` stands for the number `analysed`. */
export function lastSteps(
  { study, details }: Calculation<SmartTrial>,
  comparison: Comparison,
  symbol: string,
  analysed: number,
): Step[] {
  const { effect, scaledVariance } = details as unknown as EffectDetails;
  const allowance = analysed - comparison.information * scaledVariance;
  return [
    given("K", "the allowance for the bias-corrected variance of a small trial", Number(allowance.toFixed(8))),
    step("V", "the variance of the estimated effect", allowance > 1e-6 ? `S / (${symbol} - K)` : `S / ${symbol}`),
    ...powerSteps(
      study,
      comparison,
      study.margin === undefined ? {} : { effect, how: "which is its distance from the margin" },
    ),
  ];
}

/** Only the number who respond in each arm is left to chance. */
function pilotSteps(study: SmartTrial, units: number, noun: string): Step[] {
  const structure = structureOf(study);
  const needed = (arm: number, response: number): string => {
    const { length } = groupCells(structure, arm, response);
    return length === 1 ? "k" : `${length} * k`;
  };
  const arms = structure.arms.flatMap(({ isPlain }, arm) => (isPlain ? [] : arm));
  return [
    given("n", `the ${noun} that start on each treatment`, Math.floor(units / structure.arms.length)),
    given("k", "the fewest wanted on each path", study.minPerCell),
    ...responseSteps(study),
    ...arms.map((arm, at) =>
      step(
        `P_${letters[arm]}`,
        `the chance of enough responders and non-responders to ${armName(study, arm)}${at === 0 ? ", with Bin the binomial distribution function," : ""}`,
        `Bin(n - ${needed(arm, 0)}, n, r_${letters[arm]}) - Bin(${needed(arm, 1)} - 1, n, r_${letters[arm]})`,
      ),
    ),
    step("P", "the chance of filling every path", arms.map((arm) => `P_${letters[arm]}`).join(" * ")),
  ];
}

export function pathGeneration(study: SmartTrial, noun: string): Sentences {
  const [isBlocked, responder] = [study.randomisation === "blocked", isMultilevel(study) ? "participant" : noun];
  const { responseCorrelation: lambda, responseBaseline: k } = study;
  return [
    isBlocked
      ? `Both randomisations were blocked, and each ${responder} responded independently.`
      : isMultilevel(study)
        ? "Each cluster drew a first treatment, and each participant a response and any second treatment, independently and without blocking."
        : `Each ${noun} drew a first treatment, a response and any second treatment independently, without blocking.`,
    timesOf(study) &&
      (lambda
        ? `Response had a latent correlation of ${lambda} with the outcome at the last visit before re-randomisation${k ? `, less ${k} times that at baseline` : ""}.`
        : "Response did not depend on the earlier outcomes."),
  ];
}

/** For the aims that test no single effect. */
export function goalAccount(study: SmartTrial, units: number, noun: string): Account | undefined {
  if (hasEffect(study)) return undefined;
  if (study.aim === "pilot") {
    const isUneven = !study.tree && responseRateOf(study, 0) !== responseRateOf(study, 1);
    return {
      steps: pilotSteps(study, units, noun),
      methods: [
        "The method is that of Kim, Ionides and Almirall (2016).",
        unpublished(
          isUneven && "a separate response rate for each first treatment",
          study.tree && "its extension to this tree",
        ),
      ],
    };
  }
  if (study.aim === "omnibus") {
    return {
      estimand: `${measureOf(study)} under each embedded regime, which are tested for any difference`,
      methods: [
        "The power is that of a Wald test of all the regimes, after Ogbagaber, Karp and Wahed (2016).",
        unpublished("the covariance of the regimes' means", study.varianceInflation && "the F form for a small trial"),
      ],
    };
  }
  return {
    estimand: `${measureOf(study)} under each embedded regime, and its shortfall from the best`,
    methods: [
      "The chance is that of multiple comparisons with the best, after Artman et al. (2018). It is a multivariate normal probability, found by numerical integration.",
      unpublished(
        !study.regimeCovariance && "the covariance of the regimes' means",
        isBinary(study) ? "its use on the logit scale" : study.varianceInflation && "the allowance for a small trial",
      ),
    ],
  };
}

/** The estimand of an aim with one effect, and the scale of its estimate. */
export function effectAccount(study: SmartTrial): Account {
  const isStandardised = !study.cells && study.difference === undefined && (study.sd ?? 1) === 1;
  const unit = `, in ${isStandardised ? "standard deviations" : "{unit}"}`;
  const [contrast, scale] =
    study.outcome === "survival"
      ? ["hazard ratio", "log hazard ratio"]
      : scaleOf(study) === "logit"
        ? ["odds ratio", "log odds ratio"]
        : isBinary(study)
          ? ["difference in the risk", "difference in risk"]
          : ["difference in the mean", `difference in means${unit}`];
  const when = `${timesOf(study) ? " at the last visit" : ""}${study.outcome === "continuous" ? `${unit},` : ""}`;
  return {
    estimand: `the ${contrast} of {outcome}${when} between ${comparisonPhrase(study).replace(/,$/, "")}`,
    scale,
  };
}

export const marginSource = ({ margin }: SmartTrial): string | false =>
  margin !== undefined &&
  "Tests against a margin in a SMART follow Ghosh et al. (2020), with weights that are normalised.";

/** Where a study goes beyond the published formulas for two regimes. */
export const extensions = (study: SmartTrial, { df }: Details = {}): Sentences => [
  study.tree
    ? "the variance for this tree of treatments"
    : (study.allocation !== 0.5 || study.secondAllocation !== 0.5) && "unequal allocation",
  study.regimeContrast && "that of a contrast of several regimes",
  study.aim === "regimes" && isWithinArm(study) && "the variance for regimes that start alike",
  study.cells && "the variance from each path's outcome",
  df !== undefined && "the small-sample t form",
];
