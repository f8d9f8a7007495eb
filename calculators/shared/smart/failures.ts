// The chance that a SMART's recommended analysis cannot be fitted.
import { comparedResponse, isInSecondStageAim } from "../../../src/estimators/smart/aims.ts";
import { chanceOf, structures, type SmartCell } from "../../../src/estimators/smart/structure.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import type { Randomisation } from "../../../src/trial/keys.ts";
import { anyOf, fewerThan } from "../failures.ts";
import { cellChance, type SmartPlan } from "./plan.ts";

/** Sets of cells, each of which is all that some coefficient of the mean model rests on. */
function supports(plan: SmartPlan): SmartCell[][] {
  const { cells, regimes } = structures[plan.smartType];
  if (comparedResponse(plan) !== undefined) {
    const compared = cells.filter((cell) => isInSecondStageAim(plan, cell));
    return [1, -1]
      .flatMap((sign) => [compared.filter(({ a2 }) => a2 === sign), compared.filter(({ a1 }) => a1 === sign)])
      .filter(({ length }) => length > 0);
  }
  if (plan.smartType !== "full") return regimes.map((regime) => regime.cells.map((at) => cells[at]));
  return cells.map((left) => cells.filter((cell) => cell.a1 === left.a1 && cell !== left));
}

/**
 * The corrected sandwich needs two units behind every coefficient, and a logit needs both outcomes there. `risks` is by
 * cell. Blocks leave little to chance, except who responds.
 */
export function smartFailureChance(plan: SmartPlan & Randomisation, units: number, risks?: readonly number[]): number {
  const { cells } = structures[plan.smartType];
  const isDealt = plan.randomisation === "blocked" && comparedResponse(plan) === undefined;
  return anyOf(
    supports(plan).flatMap((support) => {
      const share = (of: (cell: number) => number): number =>
        sumOf(support, (cell) => cellChance(plan, cell) * of(cells.indexOf(cell)));
      const arm = chanceOf(support[0].a1, plan.allocation);
      const tooFew = isDealt
        ? Number(units * share(() => 1) < 2 || units * arm < 4)
        : fewerThan(
            2,
            units,
            share(() => 1),
          );
      if (!risks) return [tooFew];
      return [
        tooFew,
        ...[share((at) => risks[at]), share((at) => 1 - risks[at])].map((chance) => (1 - chance) ** units),
      ];
    }),
  );
}
