// What a planner is unsure of, as distributions.
import { betaCdf, gammaQuantile, normalCdf, normalDensity, normalQuantile } from "../../src/numerics/distributions.ts";
import { expit, logit } from "../../src/models/glm/links.ts";
import { findRoot } from "../../src/numerics/roots.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import { haltonPoints } from "../../src/random/halton.ts";
import { refuse, show } from "../../src/study/errors.ts";
import { isRecord, type NumberField } from "../../src/study/fields.ts";
import { formatInput, formatNumber } from "../../src/study/format.ts";

/** A 95% interval, or a mean and standard deviation. */
export type Prior = { readonly lower: number; readonly upper: number } | { readonly mean: number; readonly sd: number };

export interface FittedPrior {
  /** In words, for a report. */
  readonly description: string;
  /** The quantile at a normal score. */
  at(z: number): number;
}

type Support = "share" | "positive" | "real";

function supportOf(field: NumberField | undefined): Support {
  if ((field?.min ?? field?.above ?? -1) < 0) return "real";
  return (field?.max ?? field?.below ?? Infinity) <= 1 ? "share" : "positive";
}

const scales = {
  share: { name: "logit-normal", to: logit, back: expit, range: " strictly between 0 and 1" },
  positive: { name: "log-normal", to: Math.log, back: Math.exp, range: " above 0" },
  real: { name: "normal", to: Number, back: Number, range: "" },
} as const;

function fromInterval(key: string, support: Support, lower: number, upper: number): FittedPrior {
  const { name, to, back, range } = scales[support];
  const [low, high] = [to(lower), to(upper)];
  if (!Number.isFinite(low) || !Number.isFinite(high) || !(low < high)) {
    refuse(key, `\`${key}\` runs from ${lower} to ${upper}, but must run upward between two numbers${range}.`);
  }
  return {
    description: `${name}, with 95% between ${formatInput(lower)} and ${formatInput(upper)}`,
    at: (z) => back((low + high) / 2 + ((high - low) * z) / (2 * normalQuantile(0.975))),
  };
}

function fromMoments(key: string, support: Support, mean: number, sd: number): FittedPrior {
  const widest = support === "share" ? Math.sqrt(mean * (1 - mean)) : support === "positive" ? 10 * mean : Infinity;
  if (!Number.isFinite(scales[support].to(mean)))
    refuse(key, `\`${key}\` has a mean of ${mean}, but needs one${scales[support].range}.`);
  if (!(sd > 0 && sd < widest)) {
    refuse(
      key,
      `\`${key}\` has an sd of ${sd}, but needs one above 0${widest < Infinity ? ` and below ${formatNumber(widest)}` : ""}.`,
    );
  }
  const described = (name: string, at: FittedPrior["at"]): FittedPrior => ({
    description: `${name}, with mean ${formatInput(mean)} and SD ${formatInput(sd)}`,
    at,
  });
  if (support === "real") return described("normal", (z) => mean + sd * z);
  if (support === "positive")
    return described("gamma", (z) => (gammaQuantile(normalCdf(z), (mean / sd) ** 2) * sd * sd) / mean);
  const total = (widest / sd) ** 2 - 1;
  return described("beta", (z) =>
    findRoot((x) => betaCdf(x, mean * total, (1 - mean) * total) - normalCdf(z), 0, 1, 1e-14),
  );
}

/** `key` names the prior in messages; `field` declares the input, whose range picks the distribution. */
export function priorOf(key: string, field: NumberField | undefined, given: unknown): FittedPrior {
  const { lower, upper, mean, sd } = (isRecord(given) && Object.keys(given).length === 2 ? given : {}) as Record<
    string,
    number
  >;
  if (field?.whole) refuse(key, `\`${key}\` is for a whole number, but only a continuous input can be uncertain.`);
  if ([lower, upper].every(Number.isFinite)) return fromInterval(key, supportOf(field), lower, upper);
  if ([mean, sd].every(Number.isFinite)) return fromMoments(key, supportOf(field), mean, sd);
  return refuse(
    key,
    `\`${key}\` is ${show(given)}, but must be a 95% interval, { "lower", "upper" }, or { "mean", "sd" }.`,
  );
}

export interface WeightedInputs {
  readonly inputs: Readonly<Record<string, number>>;
  readonly weight: number;
}

/** The trapezoid rule on normal scores in each input, which are taken as independent. */
export function quadraturePoints(priors: ReadonlyMap<string, FittedPrior>): WeightedInputs[] {
  const count = [201, 33, 13][priors.size - 1];
  const scores = Array.from({ length: count }, (_, index) => 9 * (index / (count - 1) - 0.5));
  const total = sumOf(scores, normalDensity);
  let points: WeightedInputs[] = [{ inputs: {}, weight: 1 }];
  for (const [key, prior] of priors) {
    const values = scores.map(prior.at);
    points = points.flatMap(({ inputs, weight }) =>
      scores.map((z, index) => ({
        inputs: { ...inputs, [key]: values[index] },
        weight: (weight * normalDensity(z)) / total,
      })),
    );
  }
  return points.filter(({ weight }) => weight > 1e-8);
}

/** Equally likely points that spread evenly over the priors. */
export function evenPoints(priors: ReadonlyMap<string, FittedPrior>, count: number): WeightedInputs[] {
  const cube = haltonPoints(count, priors.size);
  return Array.from({ length: count }, (_, point) => ({
    inputs: Object.fromEntries(
      [...priors].map(([key, prior], axis) => [key, prior.at(normalQuantile(cube[point * priors.size + axis]))]),
    ),
    weight: 1 / count,
  }));
}
