// Apart from the fitters, so that a formula can use them and stay light.
import { exp } from "../../numerics/exp.ts";
export const expit = (x: number): number => 1 / (1 + exp(-x));

export const logit = (p: number): number => Math.log(p / (1 - p));

export interface Link {
  readonly link: (mean: number) => number;
  readonly mean: (predictor: number) => number;
  /** The change in the mean for a unit change in the predictor. */
  readonly slope: (mean: number) => number;
}

export const links = {
  identity: { link: (mean) => mean, mean: (predictor) => predictor, slope: () => 1 },
  log: { link: Math.log, mean: exp, slope: (mean) => mean },
  logit: { link: logit, mean: expit, slope: (mean) => mean * (1 - mean) },
} as const satisfies Record<string, Link>;

export type LinkName = keyof typeof links;
