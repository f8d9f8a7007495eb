// The options of `subgroup-mixture`.
import { refuse, show } from "../../../study/errors.ts";
import { choices, type Fields } from "../../../study/fields.ts";
import { keys } from "../../../study/keys.ts";
import { whenIs } from "../../../study/outcome-keys.ts";
import { analysisKeys } from "../../estimator.ts";
import { regimeKeys } from "../stage-keys.ts";

export type Protocol = "two-stage" | "switch-on-failure";

export interface MixtureOptions {
  readonly protocol: Protocol;
  readonly stages: readonly { readonly treatment: string; readonly response: string }[];
  readonly subgroupModel: "independence" | "pairwise" | "saturated";
  readonly subgroupCovariates: readonly string[];
  readonly responseCovariates: readonly string[];
  readonly sharedSlopes: boolean;
  readonly naturalResponse: boolean;
  readonly timeEffect: "none" | "linear" | "stage";
  readonly subjectSd: number | "estimate";
  readonly freeSwitch?: boolean;
  readonly starts: number;
  readonly term?: string;
  readonly alpha: number;
  readonly seed: number;
}

const stageCounts = { "two-stage": 2, "switch-on-failure": 4 } as const;

export const usualStages = (protocol: Protocol): MixtureOptions["stages"] =>
  Array.from({ length: stageCounts[protocol] }, (_, index) => ({
    treatment: `a${index + 1}`,
    response: `y${index + 1}`,
  }));

const validSd = 'a number from 0 to 5, or "estimate"';
const covariates = { ...analysisKeys.covariates, maxLength: 10 } as const;

export const mixtureKeys = {
  protocol: {
    kind: "choice",
    choices: choices({
      "two-stage": "Randomised twice",
      "switch-on-failure": "Stay after a response, switch after a failure",
    }),
    required: true,
    label: "Protocol",
    help: "Switching ends at two responses in a row, or at the second failure.",
  },
  stages: {
    kind: "list",
    minLength: 2,
    maxLength: 4,
    item: {
      kind: "object",
      label: "Stage",
      help: "One course of treatment.",
      fields: {
        treatment: {
          kind: "column",
          required: true,
          label: "Treatment",
          help: "Treatments numbered from 1, and blank after someone stops.",
        },
        response: { kind: "column", required: true, label: "Response", help: "1 or 0, and blank after someone stops." },
      },
    },
    default: ({ protocol }) => usualStages(protocol === "two-stage" ? protocol : "switch-on-failure"),
    defaultText: "a1 and y1, a2 and y2, and so on",
    label: "Stages",
    help: "The columns of each course: two if randomised twice, else four.",
  },
  subgroupCovariates: { ...covariates, label: "Predictors of who can respond", help: "Numeric baseline columns." },
  responseCovariates: {
    ...covariates,
    label: "Predictors of response in those who can",
    help: "Numeric baseline columns.",
  },
  subgroupModel: {
    kind: "choice",
    choices: choices({ independence: "Independent", pairwise: "Linked in pairs", saturated: "Unrestricted" }),
    default: ({ subgroupCovariates }) =>
      Array.isArray(subgroupCovariates) && subgroupCovariates.length > 0 ? "independence" : "saturated",
    defaultText: '"independence" with `subgroupCovariates`, else "saturated"',
    label: "Subgroups",
    help: "How being able to respond to one treatment goes with being able to respond to another.",
  },
  sharedSlopes: {
    kind: "boolean",
    default: false,
    advanced: true,
    label: "Same slopes for all treatments",
    help: "For the predictors of response.",
  },
  naturalResponse: {
    kind: "boolean",
    default: ({ protocol }) => protocol === "two-stage",
    defaultText: 'true for "two-stage"',
    advanced: true,
    label: "Natural response",
    help: "Allows a response in someone for whom the treatment cannot work.",
  },
  timeEffect: {
    kind: "choice",
    choices: choices({ none: "None", linear: "A trend for each treatment", stage: "One shift for each stage" }),
    default: "none",
    label: "Effect of time",
    help: "How the odds of response change from course to course. Leaving out a real one misleads.",
  },
  subjectSd: {
    kind: "custom",
    valid: validSd,
    read: (value, path) =>
      value === "estimate" || (typeof value === "number" && value >= 0 && value <= 5)
        ? value
        : refuse(path, `\`${path}\` is ${show(value)}, but must be ${validSd}.`),
    default: "estimate",
    advanced: true,
    label: "SD of the subject effect",
    help: "On the logit scale. The data say little about it.",
  },
  freeSwitch: {
    kind: "boolean",
    default: false,
    applies: whenIs("protocol", "switch-on-failure"),
    advanced: true,
    label: "Switch by history",
    help: "Lets the second treatment depend on whether the first ever worked.",
  },
  starts: {
    kind: "number",
    whole: true,
    min: 1,
    max: 100,
    default: 5,
    defaultText: "5, or 1 in a simulation",
    advanced: true,
    label: "Starts",
    help: "Of the search for the maximum likelihood.",
  },
  term: {
    ...regimeKeys.term,
    help: 'The estimate whose power, bias and coverage a simulation reports, such as "tau1".',
  },
  alpha: analysisKeys.alpha,
  seed: keys.seed,
} as const satisfies Fields;

export function checkMixture({ protocol, stages }: MixtureOptions, prefix: string): void {
  const key = `${prefix}stages`;
  if (stages.length !== stageCounts[protocol])
    refuse(
      key,
      `\`${key}\` has ${stages.length}, but the \`protocol\` ${show(protocol)} has ${stageCounts[protocol]}.`,
    );
  const names = stages.flatMap(({ treatment, response }) => [treatment, response]);
  const again = names.find((name, at) => names.indexOf(name) < at);
  if (again) refuse(key, `\`${key}\` names ${show(again)} twice. Each treatment and response needs its own column.`);
}
