// The other ways to state a win trial's question: against a margin, or with more arms.
import { measuresOf, slopesOf, termOf, varianceAlong } from "../../src/estimators/win-statistics/measures.ts";
import type { Values } from "../../src/study/fields.ts";
import { formatNumber } from "../../src/study/format.ts";
import type { Study } from "../../src/study/results.ts";
import { conflicting } from "../../src/trial/combinations.ts";
import type { Design } from "../core/design.ts";
import { adding } from "../shared/additions/adding.ts";
import { withArms, type ArmsAdded } from "../shared/additions/arms/arms.ts";
import type { ArmHooks } from "../shared/additions/arms/comparisons.ts";
import { kindOf, type WinStudy } from "./inputs.ts";
import { measureName, withMargin, type marginFields } from "./margin.ts";
import { categoriesOf, chancesIn, outcomeOf } from "./model.ts";
import { percentages } from "./wording.ts";

export type QuestionsAdded = Values<typeof marginFields> &
  Omit<ArmsAdded<Pick<WinStudy, "oddsRatio" | "treatedProbabilities">>, "factorial">;

const asWin = (study: Study): WinStudy => study as unknown as WinStudy;

const valuePhrase = (study: WinStudy, value: number): string =>
  `${study.measure === "win-odds" ? "" : "a "}${measureName(study)} of ${formatNumber(value)}`;

const hooks: ArmHooks = {
  effectKeys: ["oddsRatio", "treatedProbabilities"],
  otherEffectKeys: ["latentShift"],
  where: { only: "with `controlProbabilities`", when: (draft) => kindOf(draft) === "ordinal" },
  partsOf(given) {
    const outcome = outcomeOf(asWin(given));
    const slopes = slopesOf(termOf[asWin(given).measure], outcome);
    return [outcome.spreads.control, outcome.spreads.treated].map((spread) => ({
      between: 0,
      within: varianceAlong(slopes, spread),
    }));
  },
  compared: (study) =>
    `the rank of {outcome} (whose shares under control, from best to worst, we take as ${percentages(categoriesOf(asWin(study)).control)} {sources.controlProbabilities})`,
  effectPhrase(given) {
    const study = asWin(given);
    const stated =
      study.oddsRatio === undefined
        ? `shares of ${percentages(categoriesOf(study).treated)}`
        : `a common odds ratio of ${formatNumber(study.oddsRatio, 4)}`;
    return `${stated} (${valuePhrase(study, measuresOf(chancesIn(study))[termOf[study.measure]] ?? 0)})`;
  },
  estimatePhrase: (study, estimate) => valuePhrase(asWin(study), estimate),
};

export const withQuestions = (plain: Design): Design =>
  adding(
    withArms(withMargin(plain), hooks),
    {},
    {
      conflicts: [
        ...conflicting(
          "arms",
          "assignment=within-cluster assignment=mixed",
          "It needs people or whole clusters to be randomised.",
        ),
        ...conflicting("arms", "formula=yu-ganju formula=rank-sum", 'Use "alternative".'),
      ],
    },
  );
