// A pilot that puts enough units on every path (Kim, Ionides and Almirall, 2016).
import { groupCells, groupKeys, structureOf, type Treatment } from "../../../../src/estimators/smart/structure.ts";
import { refuse } from "../../../../src/study/errors.ts";
import { ensured } from "../../../../src/study/validate.ts";
import { fewerThan } from "../../failures.ts";
import type { AimArithmetic, Units } from "../formula.ts";
import { responseRateOf } from "../plan.ts";
import type { SmartTrial } from "../study.ts";

/** With both randomisations blocked, only the number who respond in each arm is left to chance. */
function pilotChance(study: SmartTrial, units: number): number {
  const [structure, least] = [structureOf(study), ensured(study.minPerCell)];
  const size = Math.floor(units / structure.arms.length);
  const chances = structure.arms.map(({ isPlain }, arm) => {
    if (isPlain) return Number(size >= least);
    const [rest, responders] = [0, 1].map((response) => least * groupCells(structure, arm, response).length);
    if (size < rest + responders) return 0;
    const rate = responseRateOf(study, arm);
    return Math.max(0, 1 - fewerThan(responders, size, rate) - fewerThan(rest, size, 1 - rate));
  });
  return chances.reduce((all, chance) => all * chance);
}

const sizeOf = (study: SmartTrial, key: string): number => Number((study as SmartTrial & Record<string, unknown>)[key]);

export const pilotAim = <S extends SmartTrial>(
  units: Units<S>,
): Required<Pick<AimArithmetic<S>, "sizes">> & AimArithmetic<S> => ({
  hasOneForm: true,
  power: (study) => pilotChance(study, sizeOf(study, units.key)),
  details: () => ({}),
  sizes(study) {
    const [{ least, most }, step] = [units.sizes(study), structureOf(study).arms.length];
    const advice = { key: "responseRate", message: "`responseRate` is too near 0 or 1 to fill every path." };
    return { kind: "size", least: step * Math.ceil(least / step), most, step, advice: () => advice };
  },
});

const areEqual = (treatments: readonly Treatment[]): boolean =>
  treatments.every(({ chance }) => Math.abs(chance - 1 / treatments.length) < 1e-6);

export function checkPilot(study: SmartTrial, sizeKey: string): void {
  const { arms } = structureOf(study);
  const unequal = (key: string): never =>
    refuse(key, `\`${key}\` gives unequal chances, but they must be equal when \`aim\` is "pilot".`);
  if (!areEqual(arms))
    unequal(study.tree ? `tree[${study.tree.findIndex((it) => it.allocation)}].allocation` : "allocation");
  arms.forEach(({ options }, arm) =>
    options.forEach((group, response) => {
      if (!areEqual(group)) unequal(study.tree ? `tree[${arm}].${groupKeys[response][1]}` : "secondAllocation");
    }),
  );
  const size = sizeOf(study, sizeKey);
  if (study.solveFor === sizeKey || size % arms.length === 0) return;
  const valid = arms.length === 2 ? "even" : `a multiple of ${arms.length}`;
  refuse(
    sizeKey,
    `\`${sizeKey}\` is ${size}, but must be ${valid} when \`aim\` is "pilot", as the same number start on each treatment.`,
  );
}
