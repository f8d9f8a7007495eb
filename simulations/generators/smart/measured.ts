// Trials whose outcome is binary and measured once, or normal at one or several visits.
import { people } from "../../../calculators/smart/formula.ts";
import type { Smart } from "../../../calculators/smart/inputs.ts";
import { effectTest } from "../../../src/estimators/smart/effect-test.ts";
import type { Population, TrialModel } from "../generator.ts";
import { isGee, isLongitudinal, meansOf, plannedAnalyses } from "../shared/smart/analyses.ts";
import { geeTest, readsAsGenerated, screeningAnalysis } from "../shared/smart/replicate-analyses.ts";
import { geeFitter, longitudinalFitter } from "./fits.ts";
import { outcomeDrawer } from "./outcomes.ts";
import { columnOf, leadingColumns, peopleDrawer, type People } from "./people.ts";
import { measuredStages } from "./stages.ts";

export function measuredModel(study: Population<Smart>, plan: Smart, isAdjusted: boolean): TrialModel<People> {
  const [means, setting] = [meansOf(study), { study, plan, unit: people.unit(plan) }];
  const [drawPeople, drawOutcomes, visits] = [
    peopleDrawer(study),
    outcomeDrawer(study, isAdjusted),
    means.effect.length,
  ];
  return {
    ...plannedAnalyses(study, means),
    stages: measuredStages(study, means, isAdjusted),
    tableAnalysis: screeningAnalysis(setting),
    draw(stream, hypothesis) {
      const drawn = drawPeople(stream);
      drawOutcomes(stream, drawn, means[hypothesis]);
      return drawn;
    },
    table(drawn) {
      const x = isAdjusted && { x: columnOf(drawn, visits, (person) => drawn.covariate[person]) };
      return { columns: { ...leadingColumns(study, drawn), ...x, y: drawn.outcome.slice(0, drawn.count * visits) } };
    },
    replicateAnalysis(analysis, test, hypothesis) {
      const reads = (own: object): boolean =>
        readsAsGenerated(study, analysis, { outcome: "y", cluster: undefined, ...own }, isAdjusted);
      if (isGee(analysis) && reads({})) {
        const [fit, analyse] = [geeFitter(study, analysis), geeTest(setting, analysis, test, hypothesis)];
        return (drawn) => analyse(fit(drawn));
      }
      if (!isLongitudinal(analysis) || !reads({ id: "id", time: "time" })) return undefined;
      const [fit, analyse] = [longitudinalFitter(study, analysis), effectTest(test, analysis.margin)];
      return (drawn) => analyse(fit(drawn));
    },
  };
}
