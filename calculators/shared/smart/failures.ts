// The chance that a SMART's recommended analysis cannot be fitted.
import { comparedCells } from "../../../src/estimators/smart/aims.ts";
import { isCrossed, structureOf } from "../../../src/estimators/smart/structure.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { anyOf, fewerThan, noEventChance } from "../failures.ts";
import { cellMeans } from "./placement.ts";
import { cellChance, chanceOfCells, responseShare } from "./plan.ts";
import { isMultilevel, scaleOf, type SmartTrial } from "./study.ts";

/** Sets of cells, each of which is all that some coefficient of the mean model rests on. */
function supports(study: SmartTrial): (readonly number[])[] {
  const [{ cells, regimes }, pairs] = [structureOf(study), comparedCells(study)];
  if (pairs.length > 0) return [...pairs, ...[0, 1].map((side) => pairs.map((pair) => pair[side]))];
  const inArm = (arm: number): number[] => [...cells.keys()].filter((at) => cells[at].arm === arm);
  return [
    ...regimes.flatMap((regime) => (isCrossed(regime.first) ? [] : [regime.cells])),
    ...cells.flatMap(({ arm, first }, left) => (isCrossed(first) ? [inArm(arm).filter((at) => at !== left)] : [])),
  ];
}

/** In an arm that randomises both groups, a regime borrows from the others, but somebody must still follow it. */
function unfollowedChances(study: SmartTrial, units: number): number[] {
  const { cells, regimes } = structureOf(study);
  if (comparedCells(study).length > 0) return [];
  return regimes
    .filter(({ first }) => isCrossed(first))
    .map((regime) => {
      if (study.randomisation !== "blocked") return (1 - chanceOfCells(study, regime.cells)) ** units;
      // Blocks fill every option of a group that is large enough, so only a very small arm is at risk.
      const sizes = regime.cells.map((at) => units * regime.first.chance * responseShare(study, cells[at]));
      return Number(regime.cells.every((at, group) => sizes[group] * (cells[at].second?.chance ?? 1) < 0.5));
    });
}

/**
 * The corrected sandwich needs two units behind every coefficient, and a logit needs both outcomes there. A unit holds
 * `people`. Blocks leave little to chance, except who responds.
 */
export function smartFailureChance(study: SmartTrial, units: number, people: number): number {
  const { arms, cells } = structureOf(study);
  const isBlocked = study.randomisation === "blocked";
  const tooFew = (share: number, isDealt: boolean): number =>
    isDealt ? Number(units * share < 2) : fewerThan(2, units, share);
  const risks = scaleOf(study) === "logit" ? cellMeans(study) : undefined;
  const inflation = 1 + (people - 1) * (study.icc ?? 0);
  const seenIn = (risk: number): number => (people > 1 ? 1 - noEventChance(people * risk, inflation) : risk);
  const oneSided = (support: readonly number[]): number[] =>
    (risks ? [risks, risks.map((risk) => 1 - risk)] : []).map((chances) => {
      const share = (of: (risk: number) => number): number =>
        sumOf(support, (at) => cellChance(study, cells[at]) * of(chances[at]));
      return isMultilevel(study)
        ? noEventChance(units * people * share(Number), inflation)
        : (1 - share(seenIn)) ** units;
    });
  if (isMultilevel(study))
    return anyOf([...arms.map(({ chance }) => tooFew(chance, isBlocked)), ...supports(study).flatMap(oneSided)]);

  const isDealt = isBlocked && comparedCells(study).length === 0;
  const ofSupports = supports(study).flatMap((support) => {
    const { chance, isPlain } = cells[support[0]].first;
    const isSmallArm = isDealt && !isPlain && units * chance < 4;
    return [isSmallArm ? 1 : tooFew(chanceOfCells(study, support), isDealt), ...oneSided(support)];
  });
  return anyOf([...ofSupports, ...unfollowedChances(study, units)]);
}
