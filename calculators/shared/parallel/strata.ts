// What strata, pairs and sites do to a parallel trial's variance and sizes.
import type { ByArm } from "../../../src/models/glm/restricted-risks.ts";
import { refuse } from "../../../src/study/errors.ts";
import { formatChance, formatShare } from "../../../src/study/format.ts";
import { asStrata, checkStrata, hasStrata, stratifiedTotals } from "../../../src/trial/strata.ts";
import { powerOf } from "../../core/power.ts";
import type { UnknownSize } from "../../core/solver.ts";
import { inverseMoment } from "../analysed-sizes.ts";
import { allocationBlock, treatedShare } from "../arms.ts";
import { distanceFromNull, powerTest } from "./effect.ts";
import type { Parallel } from "./inputs.ts";
import type { Structure } from "./structure-keys.ts";

type Stratified = Parallel & Structure;

/** Whether the analysis is of one difference from each stratum. */
export const isPaired = ({ randomisation, effectSd }: Structure): boolean =>
  randomisation === "matched" || effectSd !== undefined;

/** S, or 1 where there are no strata. */
export function strataCount(study: Structure, units: number): number {
  const { strata = 1, stratumSize } = asStrata(study);
  return stratumSize === undefined ? strata : units / stratumSize;
}

/** In the outcome's units. */
export const siteSd = ({ effectSd = 0, effectSize, sd = 1 }: Stratified): number =>
  effectSd * (effectSize === undefined ? 1 : sd);

export interface Pairing {
  /** Sz: the strata that keep both arms. */
  readonly strata: number;
  /** Their harmonic mean, which is what the variance feels. */
  readonly differences: number;
  /** Each arm's units as the variance feels them, and what the sites' own effects add to it. */
  readonly arms: ByArm;
  readonly siteVariance: number;
}

/** V = (effectSd² + u₀/h₀ + u₁/h₁)/(Sz − (1 − z)), when each unit gives data with the chance `kept`. */
export function pairing(study: Stratified, units: number, kept: number): Pairing {
  const [S, share] = [strataCount(study, units), treatedShare(study.allocation)];
  const [control, treated] = [1 - share, share].map((w) =>
    inverseMoment(Number(((units * w) / S).toPrecision(8)), 1 - kept),
  );
  const z = control[1] * treated[1];
  const differences = Math.max(1e-9, S * z - (1 - z));
  return {
    strata: S * z,
    differences,
    arms: [(differences * control[1]) / control[0], (differences * treated[1]) / treated[0]],
    siteVariance: siteSd(study) ** 2 / differences,
  };
}

/** What chance imbalance in q covariates multiplies a variance by. */
export const imbalance = (q: number, df: number): number => 1 + q / Math.max(1, df - 1);

/** The fewest units that hold both arms in their proportions. */
export const setSize = ({ allocation }: Parallel): number => Math.max(2, allocationBlock(allocation));

/** The totals of `range` that the strata allow. Sites of a multisite trial are all alike. */
export function stratifiedRange(study: Stratified, range: UnknownSize): UnknownSize {
  if (!hasStrata(study)) return range;
  const totals = stratifiedTotals(asStrata(study), setSize(study));
  const step = isPaired(study) && study.strata ? totals.least : totals.step;
  return { ...range, step, least: step * Math.ceil(Math.max(range.least, totals.least) / step) };
}

function checkSites(study: Stratified, strata: number): void {
  const test = powerTest(study, (study as { test?: string }).test === "z" ? Infinity : strata - 1);
  const ceiling = powerOf(
    { ...test, effect: distanceFromNull(study), information: strata / siteSd(study) ** 2 },
    study,
  );
  if (ceiling > study.power) return;
  refuse(
    "strata",
    `\`strata\` is ${strata}, too few for ${formatShare(study.power)} power when the effect varies so much between sites. However large they are, ${strata} sites give at most ${formatChance(ceiling)}.`,
  );
}

/** `key` is the size that counts the units. */
export function checkStructure(study: Stratified, key: string, units: number | undefined): void {
  const { randomisation, allocation, strata } = study;
  if (!hasStrata(study)) return;
  if (randomisation === "matched" && allocation !== 0.5)
    refuse("allocation", `\`allocation\` is ${allocation}, but must be 0.5 when \`randomisation\` is "matched".`);
  if (allocationBlock(allocation) === 1)
    refuse(
      "allocation",
      `\`allocation\` is ${allocation}, but in strata must be a simple fraction, such as 0.5 or 0.667.`,
    );
  const step = isPaired(study) ? (stratifiedRange(study, { kind: "size", least: 1, most: Infinity }).step ?? 1) : 1;
  if (units !== undefined && units % step !== 0)
    refuse(
      key,
      `\`${key}\` is ${units}, but must be a multiple of ${step} to make ${randomisation === "matched" ? "whole pairs" : "sites that are all alike"}.`,
    );
  checkStrata(study, units, setSize(study));
  if (strata && study.effectSd && study.solveFor === key) checkSites(study, strata);
}
