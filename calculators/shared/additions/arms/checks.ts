// The sizes that a trial of several arms can have, and the values that do not go together in one.
import { sum } from "../../../../src/numerics/sums.ts";
import { refuse, show } from "../../../../src/study/errors.ts";
import { applies, type Draft } from "../../../../src/study/fields.ts";
import type { Study } from "../../../../src/study/results.ts";
import { ensured } from "../../../../src/study/validate.ts";
import { checkCombinations } from "../../../../src/trial/combinations.ts";
import { checkStrata, hasStrata, stratifiedTotals } from "../../../../src/trial/strata.ts";
import type { Design } from "../../../core/design.ts";
import type { UnknownSize } from "../../../core/solver.ts";
import { checkBlocks, smallestBlock } from "../../randomisation.ts";
import { unitKeyOf } from "../adding.ts";
import {
  checkEffects,
  checkNames,
  checkOneEffect,
  hasEffect,
  inEntry,
  namesOf,
  withSomeSize,
  type Tests,
} from "../family/family.ts";
import { armCounts, cellsOf, inPair, type ArmHooks, type ArmsStudy } from "./comparisons.ts";

/** Blocks and strata are of all the arms, so a pair's own checks must not see them. */
const unblocked = (cell: Study): Study => ({
  ...cell,
  ...(hasStrata(cell as ArmsStudy) && { randomisation: "blocked" }),
  ...{ blockSize: undefined, strata: undefined, stratumSize: undefined },
});

/** The least total that gives every arm 2 units, and every comparison as many as the design needs. */
function fewestUnits(single: Design, study: ArmsStudy): number {
  const [key, [cell], [control, ...treated]] = [unitKeyOf(study), cellsOf(study), study.allocationRatio];
  const needed = treated.map(
    (part) => ensured(single.sizes?.({ ...unblocked(cell), allocation: part / (part + control) }, key)).least,
  );
  const isEnough = ([n0, ...others]: number[]): boolean =>
    n0 >= 2 && others.every((n, j) => n >= 2 && n + n0 >= needed[j]);
  // Rounding moves a pair by less than a unit for each arm, so no smaller total can be enough.
  const exact = treated.map(
    (part, j) => ((needed[j] - treated.length) * sum(study.allocationRatio)) / (part + control),
  );
  let total = Math.floor(Math.max(4, ...exact));
  while (!isEnough(armCounts(study, total))) total++;
  return total;
}

export function armsRange(single: Design, study: ArmsStudy): UnknownSize {
  const [key, set] = [unitKeyOf(study), smallestBlock(study.allocationRatio)];
  const { least: inStrata, step } = hasStrata(study) ? stratifiedTotals(study, set) : { least: set, step: set };
  const least = step * Math.ceil(Math.max(inStrata, fewestUnits(single, study)) / step);
  return { kind: "size", least, step, realFrom: least, most: ensured(single.sizes?.(cellsOf(study)[0], key)).most };
}

export const openEffectKeys = (single: Design, { effectKeys }: ArmHooks, draft: Draft): string[] =>
  effectKeys.filter((key) => applies(single.fields[key], draft));

function checkLayout(study: ArmsStudy): void {
  const { arms, allocationRatio: ratio, factorial } = study;
  if (ratio.length !== arms.length + 1)
    refuse(
      "allocationRatio",
      `\`allocationRatio\` is ${show(ratio)}, but must have ${arms.length + 1} numbers: one for control, and then one for each of \`arms\`.`,
    );
  if (factorial && arms.length !== 3)
    refuse(
      "factorial",
      `\`factorial\` needs 3 \`arms\`, and there are ${arms.length}: the first treatment alone, the second alone, and both.`,
    );
  if (factorial && new Set(ratio).size > 1)
    refuse(
      "allocationRatio",
      `\`allocationRatio\` is ${show(ratio)}, but with \`factorial\` the four cells must be equal.`,
    );
  const key = unitKeyOf(study);
  checkBlocks(study, smallestBlock(ratio));
  if (hasStrata(study))
    checkStrata(study, study.solveFor === key ? undefined : Number(study[key]), smallestBlock(ratio));
}

export function checkArmsStudy(
  single: Design,
  hooks: ArmHooks,
  given: ArmsStudy,
  testsOf: (study: ArmsStudy) => Tests,
): void {
  const key = unitKeyOf(given);
  checkNames("arms", namesOf(given.arms, "arm"), ["control"]);
  given.arms.forEach((arm, j) =>
    checkOneEffect(`arms[${j}]`, arm, hooks.effectKeys, openEffectKeys(single, hooks, given)),
  );
  checkLayout(given);
  // An arm may have no effect, which the design would refuse to size.
  const large = { ...withSomeSize(given), [key]: 100_000, solveFor: "power" };
  cellsOf(large).forEach((cell, j) => {
    const pair = inPair(unblocked(cell), given.allocationRatio[0] * 1000, given.allocationRatio[j + 1] * 1000);
    inEntry(`arms[${j}]`, hooks.effectKeys, () => {
      checkCombinations(pair, single.conflicts);
      single.check?.(pair);
    });
  });
  const fewest = fewestUnits(single, large);
  if (given.solveFor !== key && Number(given[key]) < fewest)
    refuse(
      key,
      `\`${key}\` is ${String(given[key])}, but must be at least ${fewest} for these \`arms\` in this \`allocationRatio\`.`,
    );

  const tests = testsOf(withSomeSize(given));
  checkEffects("arms", given, tests);
  const sides = new Set(tests.comparisons.filter(hasEffect).map(({ effect }) => effect > 0));
  if (sides.size > 1 && (given.sides === 1 || given.margin !== undefined))
    refuse(
      "arms",
      `The effects of \`arms\` lie on both sides of ${given.margin === undefined ? "no effect, but a one-sided test" : "`margin`, but its test"} needs them all on one.`,
    );
}
