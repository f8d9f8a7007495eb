// The inputs that only some scenarios have.
import { choices, type Draft, type Fields, type NumberField } from "../../src/study/fields.ts";
import { groups } from "../../src/study/keys.ts";
import { pairsOf } from "./pairs.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";

const within = (...ids: string[]) => ({ applies: whenIs("scenario", ...ids), group: groups.design }) as const;
const tucked = (...ids: string[]) => ({ ...within(...ids), advanced: true }) as const;
const between = (min: number, max: number, label = "Value") =>
  ({ kind: "number", min, max, label, help: "" }) as const satisfies NumberField;
const listOf = <Item extends object>(item: Item, length: number) =>
  ({ kind: "list", item, minLength: length, maxLength: length }) as const;

const logit = between(-20, 20);
const share = between(0, 1);
const line = { ...listOf(logit, 2), label: "Intercept and slope", help: "" } as const;
const ertefaie = within("ertefaie-regular", "ertefaie-nonregular");
const withCovariates = tucked("yu-prostate-covariates");

const prostateSettings = [
  {
    effects: [1.1, 0.92, 0.69, 0.41],
    responsive: [0.55, 0.47, 0.51, 0.57],
    overlap: [0.25, 0.28, 0.33, 0.18, 0.29, 0.28],
  },
  {
    effects: [1.1, 0.69, -0.69, 1.39],
    responsive: [0.31, 0.56, 0.44, 0.58],
    overlap: [0.09, 0.13, 0.09, 0.18, 0.41, 0.27],
  },
];
/** Three treatments are the setting's first three. A fifth is like the first, and unrelated to the others. */
function prostate({ setting, treatments }: Draft): (typeof prostateSettings)[number] {
  const { effects, responsive, overlap } = prostateSettings[setting === 2 ? 1 : 0];
  const count = treatments === 3 || treatments === 5 ? treatments : 4;
  const shares = [...responsive, responsive[0]].slice(0, count);
  const known = pairsOf(4).map(String);
  return {
    effects: [...effects, effects[0]].slice(0, count),
    responsive: shares,
    overlap: pairsOf(count).map(
      ([a, b]) => overlap[known.indexOf(`${a},${b}`)] ?? Number((shares[a] * shares[b]).toFixed(4)),
    ),
  };
}

const survivals = ["rose-survival-low", "rose-survival-medium", "rose-survival-high"];
const byStage = { ...listOf(between(-1000, 1000), 3), parts: ["Stage 1", "Stage 2", "Stage 3"] } as const;

export const scenarioKeys = {
  treatmentModel: {
    kind: "choice",
    choices: choices({
      randomized: "Randomised",
      linear: "Linear",
      quadratic: "Quadratic",
      interquad: "Quadratic with an interaction",
    }),
    default: "randomized",
    ...ertefaie,
    label: "Who is treated",
    help: "How the log odds of treatment depend on the covariates.",
  },
  outcomeModel: {
    kind: "choice",
    choices: choices({ linear: "Linear", fgs: "Far from linear" }),
    default: "linear",
    ...ertefaie,
    label: "Outcome",
    help: "How it depends on the covariates.",
  },
  secondStageEffect: {
    ...between(-100, 100, "Second-stage effect"),
    default: 2,
    ...within("ertefaie-nonregular"),
    help: "In those with x21 = 1. The others have none.",
  },
  eventScale: {
    ...between(1, 1000, "Typical time to the event"),
    default: 7,
    ...within(...survivals),
    help: "The Weibull scale in each stage, before the history and the treatment add to it.",
  },
  eventShape: {
    ...between(0.5, 20, "Shape of that time"),
    default: 5,
    ...tucked(...survivals),
    help: "The Weibull shape. 1 is a constant hazard.",
  },
  decisionScale: {
    ...between(1, 1000, "Typical time to the next decision"),
    default: 3,
    ...within(...survivals),
    help: "Its Weibull scale, before the history adds to it.",
  },
  censoringScales: {
    ...byStage,
    item: between(1, 1e6),
    default: ({ scenario }) =>
      scenario === survivals[0] ? [7, 8, 12] : scenario === survivals[1] ? [5, 6, 10] : [4, 5, 9],
    defaultText: "the scenario's",
    ...tucked(...survivals),
    label: "Typical time to censoring",
    help: "Its Weibull scale in each stage. Larger values censor fewer.",
  },
  treatmentEffects: {
    ...byStage,
    default: [-3, 0, -3],
    ...within(...survivals),
    label: "Effects on the time to the event",
    help: "What treatment adds to the scale, and its absence takes away, for a history of zeros.",
  },
  tailoringStrength: {
    ...between(-100, 100, "Strength of tailoring"),
    default: 1,
    ...within(...survivals),
    help: "Multiplies the part of each effect that depends on the history. With 0, one treatment is best for all.",
  },
  heteroscedasticity: {
    ...between(0, 1, "Unequal spread"),
    default: 0.5,
    ...within("linn-heteroscedastic"),
    help: "How far one first treatment widens the interim measures.",
  },
  skewDf: {
    ...between(1, 1000, "Degrees of freedom of the noise"),
    defaultText: "normal noise",
    ...tucked("linn-heteroscedastic"),
    help: "Makes the interim noise a standardised chi-square. Fewer are more skewed.",
  },
  contrasts: {
    kind: "list",
    minLength: 1,
    maxLength: 2,
    item: {
      kind: "object",
      label: "Stage",
      help: "",
      fields: {
        scale: { ...between(-1000, 1000, "Scale"), required: true, help: "The range of the effect." },
        steepness: {
          ...between(1e-6, 100, "Steepness"),
          required: true,
          help: "0.1 is nearly linear, and 1 nearly a step.",
        },
        shift: { ...between(-10, 10, "Shift"), required: true, help: "Larger values leave fewer who benefit." },
      },
    },
    default: [
      { scale: 30, steepness: 0.1, shift: 0.75 },
      { scale: 10, steepness: 0.5, shift: 0.5 },
    ],
    ...within("wang-tom-trees"),
    label: "Shape of the effects",
    help: "One for each stage. A steepness of 0.1 is nearly linear, and 1 nearly a step.",
  },
  stageCount: {
    kind: "choice",
    choices: [1, 2].map((value) => ({ value, label: String(value) })),
    default: 1,
    ...within("confounded-outcome"),
    label: "Stages",
    help: "The number of decisions.",
  },
  confounderEffect: {
    ...between(-100, 100, "Effect of the confounder"),
    default: 2,
    ...within("confounded-outcome"),
    help: "What one SD of it adds to the outcome.",
  },
  priorVariance: {
    ...between(0, 100, "Variance of the priors"),
    default: 0.1,
    ...within("confounded-outcome"),
    help: "The analyst's doubt. 0.5 is wide.",
  },
  priorShift: {
    ...between(-100, 100, "Error of the priors"),
    default: 0,
    ...within("confounded-outcome"),
    help: "How far each is centred from the truth.",
  },
  setting: {
    kind: "choice",
    choices: [1, 2].map((value) => ({ value, label: String(value) })),
    default: 1,
    ...within("yu-prostate"),
    label: "Setting",
    help: "Fills in the effects and shares.",
  },
  treatments: {
    kind: "choice",
    choices: [3, 4, 5].map((value) => ({ value, label: String(value) })),
    default: 4,
    ...within("yu-prostate"),
    label: "Treatments",
    help: "Each patient starts on one, and is switched to another on failure.",
  },
  baselineLogit: {
    ...logit,
    default: -2.9444,
    ...within("yu-two-treatment"),
    label: "Log odds of a natural response",
    help: "In those for whom a treatment cannot work.",
  },
  effects: {
    ...listOf(logit, 4),
    minLength: 2,
    maxLength: 5,
    default: (draft) =>
      draft.scenario === "yu-two-treatment"
        ? [3.3499, 4.3307]
        : draft.scenario === "yu-prostate"
          ? prostate(draft).effects
          : [0.8, 0.3, 1.1, 0.6],
    defaultText: "the scenario's",
    ...within("yu-two-treatment", "yu-prostate", "yu-prostate-covariates"),
    label: "Effects of the treatments",
    help: "What each adds to the log odds of response, in those for whom it can work.",
  },
  subgroupShares: {
    ...listOf(share, 4),
    default: [0.1, 0.4, 0.1, 0.4],
    ...within("yu-two-treatment"),
    label: "Shares of the subgroups",
    help: "Those who can respond to neither, the first alone, the second alone, and both.",
  },
  responsiveShares: {
    ...listOf(share, 4),
    minLength: 3,
    maxLength: 5,
    default: (draft) => prostate(draft).responsive,
    defaultText: "the setting's",
    ...within("yu-prostate"),
    label: "Shares who can respond",
    help: "To each treatment.",
  },
  overlapShares: {
    ...listOf(share, 6),
    minLength: 3,
    maxLength: 10,
    default: (draft) => prostate(draft).overlap,
    defaultText: "the setting's",
    ...within("yu-prostate"),
    label: "Shares who can respond to both",
    help: "For the pairs in order: with four treatments, 1-2, 1-3, 1-4, 2-3, 2-4 and 3-4.",
  },
  subjectSd: {
    ...between(0, 5, "SD of the subject effect"),
    default: 0.1,
    ...tucked("yu-two-treatment", "yu-prostate", "yu-prostate-covariates"),
    help: "On the logit scale.",
  },
  slopes: {
    ...listOf(logit, 4),
    default: [-0.5, 0.6, 0.4, 1],
    ...withCovariates,
    label: "Slopes of response",
    help: "On xr, for each treatment.",
  },
  subgroupLogits: {
    ...listOf(line, 4),
    default: [
      [0.3, 1.5],
      [1, -3],
      [-1, 1],
      [0.5, -1],
    ],
    ...withCovariates,
    label: "Log odds of being able to respond",
    help: "An intercept and a slope on xz, for each treatment.",
  },
  pairLogits: {
    ...listOf(line, 6),
    ...withCovariates,
    label: "Links between treatments",
    help: "An intercept and a slope on xz, for each pair.",
  },
  timeSlopes: {
    ...listOf(logit, 4),
    ...withCovariates,
    label: "Trends over courses",
    help: "The change in log odds with each course, for each treatment.",
  },
  stageEffects: {
    ...listOf(logit, 3),
    ...withCovariates,
    label: "Effects of courses 2 to 4",
    help: "On the log odds, for all treatments.",
  },
} as const satisfies Fields;
