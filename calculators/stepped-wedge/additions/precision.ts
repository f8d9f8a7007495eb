import { ancovaPrecision } from "../ancova.ts";
import { glsPrecision, type Precision } from "../gls.ts";
import type { Wedge } from "../inputs.ts";
import { groupsOf } from "../plan.ts";
import { precisionsFor } from "./pooling.ts";
import { survivalPrecision } from "./survival.ts";

/** The closed form of every formula. Each sequence keeps its expected share of clusters. */
export function closedPrecision(study: Wedge, groups = groupsOf(study)): Precision {
  const precision =
    study.outcome === "survival"
      ? survivalPrecision(study, groups)
      : study.formula === "ancova"
        ? ancovaPrecision(study, groups)
        : glsPrecision(study, groups, precisionsFor(study));
  return { ...precision, variance: precision.variance / (1 - (study.clusterAttrition ?? 0)) };
}

/** Whether the variance follows from the sum of the clusters' information. */
export const isPooled = ({ outcome, formula }: Wedge): boolean => outcome !== "survival" && formula !== "ancova";
