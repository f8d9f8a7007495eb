// What the trials and their true values share.
import type { TreatmentLength } from "../../../calculators/treatment-length/inputs.ts";
import type { Rule } from "../../../src/estimators/treatment-length/rule-value.ts";
import { expit } from "../../../src/models/glm/links.ts";

/** A marker or quality of life at entry, from a uniform draw. */
export const atEntry = (uniform: number): number => 0.6 + 0.4 * uniform;

/** The share of it that is kept at a visit. */
export const kept = (decline: number, uniform: number): number => 1 - decline * (1 - uniform);

export const saysStart = (rule: Rule, z1: number, z2: number): boolean => rule[0] + rule[1] * z1 + rule[2] * z2 >= 0;

export function weeklyRisk(study: TreatmentLength, period: number, markers: number, benefits: boolean): number {
  const { deathIntercept, deathTrend, periods, hazardEffect, markerProtection } = study;
  return expit(
    deathIntercept + (deathTrend * period) / periods - markerProtection * markers + (benefits ? hazardEffect : 0),
  );
}
