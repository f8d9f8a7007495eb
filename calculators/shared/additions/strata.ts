// Stratified randomisation, for a design whose formula and recommended analysis leave the strata out.
import { applies, choicesOf, type Choice, type Draft, type Field, type Values } from "../../../src/study/fields.ts";
import type { Study } from "../../../src/study/results.ts";
import { stratifiedKeys, type Stratification } from "../../../src/trial/cluster-keys.ts";
import { checkStrata, stratifiedTotals } from "../../../src/trial/strata.ts";
import type { Design } from "../../core/design.ts";
import type { Unknown, UnknownSize } from "../../core/solver.ts";
import { leastMultiple } from "../randomisation.ts";
import { answering, insertedAfter, narrativeBy, unitKeyOf, withSentences } from "./adding.ts";

export type StrataAdded = Partial<Values<typeof stratifiedKeys>>;

const isStratified = ({ randomisation }: Draft): boolean => randomisation === "stratified";

/** `setOf` gives the fewest units that hold the first randomisation's arms in their planned proportions. */
export function withStrata(given: Design, setOf: (study: Study) => number): Design {
  const { randomisation, blockSize, strata, stratumSize } = stratifiedKeys;
  const own = given.fields.randomisation as Extract<Field, { kind: "choice" }>;
  const [stratified, ownBlocks] = [randomisation.choices.slice(-1), given.fields.blockSize];
  function open(draft: Draft): readonly Choice[] {
    const usual = choicesOf(own, draft);
    // A design that leaves no choice of randomisation has fixed it for a reason.
    return usual.length > 1 ? [...usual, ...stratified] : usual;
  }
  const hasBlocks = (draft: Draft): boolean => isStratified(draft) || applies(ownBlocks, draft);
  const fields = {
    ...given.fields,
    randomisation: { ...own, choices: [...own.choices, ...stratified], open },
    blockSize: { ...ownBlocks, applies: { only: blockSize.applies.only, when: hasBlocks } },
  };
  function inStrata<Search extends Unknown>(study: Study, key: string, search: Search): Search {
    if (search.kind !== "size" || key !== unitKeyOf(study)) return search;
    const totals = stratifiedTotals(study as Stratification, setOf(study));
    const step = leastMultiple(totals.step, search.step ?? 1);
    return { ...search, step, least: step * Math.ceil(Math.max(totals.least, search.least) / step) };
  }
  return answering(insertedAfter({ ...given, fields }, "blockSize", { strata, stratumSize }), isStratified, {
    check(study) {
      const key = unitKeyOf(study);
      checkStrata(study as Stratification, study.solveFor === key ? undefined : Number(study[key]), setOf(study));
      given.check?.(study);
    },
    formula(study, context) {
      const formula = given.formula(study, context);
      return { ...formula, unknown: (sized, key) => inStrata(sized, key, formula.unknown(sized, key)) };
    },
    ...(given.sizes && { sizes: (study, key) => inStrata(study, key, given.sizes?.(study, key) as UnknownSize) }),
    narrate: (result) =>
      withSentences(narrativeBy(given, result), "method", ["The calculation takes no credit for the strata."]),
  });
}
