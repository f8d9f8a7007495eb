import { refuse } from "../../study/errors.ts";
import type { Condition, Draft, Fields } from "../../study/fields.ts";
import { formatInput } from "../../study/format.ts";

export const mostSampledRows = 1000;

const samplerDefaults = { iterations: 5000, burnIn: 2000, thin: 10, components: 10, chains: 1 } as const;

export type SamplerOptions = { readonly [Key in keyof typeof samplerDefaults]: number };

const applies: Condition = { only: 'when `estimator` is "ddp-gp"', when: (draft) => draft.estimator === "ddp-gp" };
const count = { kind: "number", whole: true, applies, advanced: true } as const;

export const samplerKeys = {
  iterations: {
    ...count,
    min: 20,
    max: 200_000,
    default: samplerDefaults.iterations,
    label: "Iterations",
    help: "Sweeps of each chain, with the burn-in.",
  },
  burnIn: {
    ...count,
    min: 0,
    max: 200_000,
    default: samplerDefaults.burnIn,
    label: "Burn-in",
    help: "The first sweeps, which are discarded.",
  },
  thin: {
    ...count,
    min: 1,
    max: 1000,
    default: samplerDefaults.thin,
    label: "Thinning",
    help: "One sweep in this many is kept.",
  },
  components: {
    ...count,
    min: 2,
    max: 50,
    default: samplerDefaults.components,
    label: "Components",
    help: "The most that a mixture can have.",
  },
  chains: {
    ...count,
    min: 1,
    max: 8,
    default: samplerDefaults.chains,
    label: "Chains",
    help: "Independent runs. Several make the check of convergence sharper.",
  },
} as const satisfies Fields;

export const samplerOf = (options: Draft): SamplerOptions => ({ ...samplerDefaults, ...options });

export const keptDraws = ({ iterations, burnIn, thin }: SamplerOptions): number =>
  Math.floor((iterations - burnIn) / thin);

export function checkSampler(options: Draft, prefix: string): void {
  const sampler = samplerOf(options);
  if (keptDraws(sampler) >= 20) return;
  refuse(
    `${prefix}iterations`,
    `\`${prefix}iterations\` is ${sampler.iterations}, but must be at least ${formatInput(sampler.burnIn + 20 * sampler.thin)} to keep 20 draws after \`${prefix}burnIn\` and \`${prefix}thin\`.`,
  );
}

/** Roughly, at a thousand million multiplications a second, for one regression with most rows in one component. */
export const samplerSeconds = (rows: number, { iterations, chains, components }: SamplerOptions): number =>
  1e-9 * iterations * chains * (rows ** 3 / 6 + (components / 2 + 3) * rows ** 2 + 100 * components * rows);
