// A trial of several primary outcomes as one comparison for each, and the correlations of their estimates.
import { bivariateNormalCdf } from "../../../../src/numerics/bivariate-normal.ts";
import { normalDensity, normalQuantile } from "../../../../src/numerics/distributions.ts";
import { sumOf } from "../../../../src/numerics/sums.ts";
import { matrixOf, type Matrix } from "../../../../src/study/correlations.ts";
import { applies, choicesOf, defaultOf, type Draft } from "../../../../src/study/fields.ts";
import type { Study } from "../../../../src/study/results.ts";
import { ensured } from "../../../../src/study/validate.ts";
import type { Design, Formula } from "../../../core/design.ts";
import { armLevels, armsOfTotal, distanceFromNull } from "../../parallel/effect.ts";
import type { Parallel } from "../../parallel/inputs.ts";
import { unitKeyOf } from "../adding.ts";
import {
  inPlannedUnits,
  matchedBounds,
  namesOf,
  resolvedBy,
  stepLevels,
  type FamilyStudy,
  type PartsOf,
  type Tests,
} from "../family/family.ts";
import { setsWithCorrelations } from "../family/joint.ts";

export type OutcomesStudy = FamilyStudy & {
  readonly outcomes: readonly Draft[];
  readonly endpointCorrelation: number | Matrix;
  readonly allocation: number;
};

/** Each outcome as a study of its own, with the defaults that such a study has, and only the shared keys that suit it. */
export function outcomeStudies(single: Design, study: OutcomesStudy, plan?: OutcomesStudy): Study[] {
  const { outcomes, endpointCorrelation, multiplicity, success, ...shared } = study;
  return outcomes.map(({ name, ...own }, at) => {
    const draft: Record<string, unknown> = { ...shared, ...own };
    for (const [key, field] of Object.entries(single.fields)) {
      const isClosed = field.kind === "choice" && !choicesOf(field, draft).some(({ value }) => value === draft[key]);
      draft[key] = !applies(field, draft)
        ? undefined
        : isClosed || draft[key] === undefined
          ? defaultOf(field, draft)
          : draft[key];
    }
    const held = Object.entries(draft).filter(([, value]) => value !== undefined);
    return inPlannedUnits(Object.fromEntries(held) as Study, plan?.outcomes[at].sd);
  });
}

export const latentCorrelations = ({ outcomes, endpointCorrelation: ρ }: OutcomesStudy): Matrix =>
  typeof ρ === "number" ? matrixOf(outcomes.length, (i, j) => (i === j ? 1 : ρ)) : ρ;

/** The side of its null on which an outcome's effect lies is its good one. */
export const goodSide = (resolved: Study): 1 | -1 => (distanceFromNull(resolved as Study & Parallel) < 0 ? -1 : 1);

/** Of two outcomes as they are observed in one arm, each turned so that good is up (Sozu, Sugimoto and Hamasaki). */
export function observedCorrelation(ρ: number, pair: readonly Study[], sides: readonly number[], arm: number): number {
  const chances = pair.flatMap((study, at) => {
    const risk = armLevels(study as Study & Parallel)[arm];
    return study.outcome === "binary" ? [sides[at] > 0 ? risk : 1 - risk] : [];
  });
  const [[p, q], [y, z]] = [chances, chances.map(normalQuantile)];
  if (chances.length === 0) return ρ;
  if (chances.length === 1) return (ρ * normalDensity(y)) / Math.sqrt(p * (1 - p));
  return (bivariateNormalCdf(y, z, ρ) - p * q) / Math.sqrt(p * (1 - p) * q * (1 - q));
}

function estimateCorrelations(
  study: OutcomesStudy,
  resolved: readonly Study[],
  sides: readonly number[],
  partsOf: PartsOf,
): Matrix {
  const [latent, parts] = [latentCorrelations(study), resolved.map(partsOf)];
  const units = armsOfTotal(Number(study[unitKeyOf(study)]), study.allocation);
  const covariance = (i: number, j: number): number =>
    sumOf([0, 1], (arm) => {
      const [a, b, ρ] = [parts[i][arm], parts[j][arm], latent[i][j]];
      const r = i === j ? 1 : observedCorrelation(ρ, [resolved[i], resolved[j]], [sides[i], sides[j]], arm);
      return (ρ * Math.sqrt(a.between * b.between) + r * Math.sqrt(a.within * b.within)) / units[arm];
    });
  return matrixOf(resolved.length, (i, j) =>
    i < j ? covariance(i, j) / Math.sqrt(covariance(i, i) * covariance(j, j)) : NaN,
  );
}

/** `plan` is the study's own, where the study is what nature does. */
export function outcomeTests(
  single: Design,
  partsOf: PartsOf,
  one: Formula<Study>,
  study: OutcomesStudy,
  plan?: OutcomesStudy,
): Tests {
  const studies = outcomeStudies(single, study, plan);
  const resolved = studies.map((each) => resolvedBy(single, each));
  const sides = (plan ? outcomeStudies(single, plan).map((each) => resolvedBy(single, each)) : resolved).map(goodSide);
  const comparisons = studies.map((each, j) => ({ ...ensured(one.comparison?.(each)), side: sides[j] }));
  const levels = stepLevels(study, studies.length);
  return {
    ...{ names: namesOf(study.outcomes, "y"), studies, comparisons, levels, df: Infinity },
    sets: (isNull) =>
      setsWithCorrelations(
        comparisons.map((each, j) => matchedBounds(each, studies[j], levels, sides[j], isNull)),
        estimateCorrelations(study, resolved, sides, partsOf),
        study.multiplicity,
      ),
  };
}
