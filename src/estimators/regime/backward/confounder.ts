// What is assumed of a confounder that was not measured.
import type { Stream } from "../../../random/stream.ts";
import { refuse, show } from "../../../study/errors.ts";
import { choices, isRecord, type CustomField, type ObjectField } from "../../../study/fields.ts";
import { termList } from "../stage-keys.ts";

export type Prior =
  number | { readonly mean: number; readonly sd: number } | { readonly min: number; readonly max: number };

export interface Confounder {
  readonly terms: readonly string[];
  readonly link: "identity" | "logit";
  readonly coefficients: readonly Prior[];
  readonly effect: Prior;
}

const valid = 'a number, { "mean", "sd" } with an SD of at least 0, or { "min", "max" } in that order';

const isFigure = (value: unknown): value is number => typeof value === "number" && Math.abs(value) <= 1e15;

function readPrior(value: unknown, path: string): Prior {
  if (isFigure(value)) return value;
  const { mean, sd, min, max } =
    isRecord(value) && Object.keys(value).length === 2 ? value : ({} as Record<string, unknown>);
  if (isFigure(mean) && isFigure(sd) && sd >= 0) return { mean, sd };
  if (isFigure(min) && isFigure(max) && min <= max) return { min, max };
  return refuse(path, `\`${path}\` is ${show(value)}, but must be ${valid}.`);
}

const priorField = {
  kind: "custom",
  valid,
  read: readPrior,
  label: "Prior",
  help: "Fixed, normal or uniform.",
} as const satisfies CustomField;

export const confounderField = {
  kind: "object",
  required: true,
  label: "Hidden confounder",
  help: 'Each assumption is a number, or a doubt such as {"mean": 2, "sd": 0.5} or {"min": 1, "max": 3}. List the coefficients in square brackets, intercept first, such as [0, 0.5].',
  fields: {
    terms: {
      ...termList,
      default: [],
      label: "Goes with",
      help: "The terms that predict it, which may include any treatment.",
    },
    link: {
      kind: "choice",
      choices: choices({ identity: "Continuous", logit: "Binary (logit)" }),
      default: "identity",
      label: "Type",
      help: "The link between its mean and its terms.",
    },
    coefficients: {
      kind: "list",
      item: priorField,
      minLength: 1,
      maxLength: 51,
      default: [0],
      label: "Coefficients of those terms",
      help: "A prior for the intercept, and then one for each term.",
    },
    effect: {
      ...priorField,
      required: true,
      label: "Effect on the outcome",
      help: "What one unit of it adds to the outcome.",
    },
  },
} as const satisfies ObjectField;

export function checkConfounder({ terms, coefficients }: Confounder, outcome: string, prefix: string): void {
  const key = `${prefix}confounder`;
  if (coefficients.length !== terms.length + 1) {
    refuse(
      `${key}.coefficients`,
      `\`${key}.coefficients\` has ${coefficients.length}, but must have ${terms.length + 1}: one for the intercept, and one for each of \`${key}.terms\`.`,
    );
  }
  const late = terms.find((term) => term.split(":").some((it) => it.trim().toLowerCase() === outcome.toLowerCase()));
  if (late) refuse(`${key}.terms`, `\`${key}.terms\` holds ${show(late)}, but may not use the outcome.`);
}

/** A draw, or without a stream the mean. */
export function valueOfPrior(prior: Prior, stream?: Stream): number {
  if (typeof prior === "number") return prior;
  if ("sd" in prior) return prior.mean + prior.sd * (stream?.normal() ?? 0);
  return prior.min + (prior.max - prior.min) * (stream?.uniform() ?? 0.5);
}
