// What parallel trials say of their looks.
import type { Study } from "../../../src/study/results.ts";
import type { Design } from "../../core/design.ts";
import type { LookHooks } from "../additions/looks/keys.ts";
import { estimateAt } from "./effect.ts";
import type { Parallel } from "./inputs.ts";

const scales = {
  continuous: "difference",
  binary: "difference in risk",
  count: "rate ratio",
  survival: "hazard ratio",
};

export function parallelLooks(design: Design): Omit<LookHooks, "timings"> {
  const resolved = (study: Study): Parallel => (design.resolve?.(study) ?? study) as unknown as Parallel;
  return {
    estimateAt: (study, distance) => estimateAt(resolved(study), distance),
    scaleOf: (study) =>
      study.effectSize !== undefined && study.sd === 1 ? "standardised difference" : scales[resolved(study).outcome],
  };
}
