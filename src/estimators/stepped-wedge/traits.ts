import type { Trait } from "../declaration.ts";

/** Declared apart from the fitting code, which the design's warnings must not load. */
export const wedgeTraits: Readonly<Record<string, readonly Trait[] | undefined>> = {
  "stepped-wedge-mixed": ["mixed-model"],
  "stepped-wedge-glmm": ["mixed-model"],
  "stepped-wedge-gee": ["gee"],
  "stepped-wedge-ancova": ["within-period"],
  "stepped-wedge-permutation": ["within-period", "permutation"],
};
