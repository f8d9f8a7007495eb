import type { StudyCore } from "../../../../src/study/results.ts";
import type { Generator } from "../../generator.ts";
import { withArms } from "./arms.ts";
import { withEquivalence } from "./equivalence.ts";
import { withOutcomes } from "./outcomes.ts";
import { withVisits } from "./visits.ts";

/** A parallel design's generator with visits, equivalence, outcomes and arms, which wrap it in the order of the formulas. */
export const withQuestions = <S extends StudyCore, Trial>(plain: Generator<S, Trial>): Generator =>
  withArms(withOutcomes(withEquivalence(withVisits(plain as unknown as Generator))));
