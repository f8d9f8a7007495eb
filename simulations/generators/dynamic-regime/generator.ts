import { firstAnalysisOf, type DynamicRegime } from "../../../calculators/dynamic-regime/inputs.ts";
import { isForMean } from "../../../src/estimators/regime/iq/keys.ts";
import { directionOf } from "../../../src/estimators/regime/stage-keys.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Table } from "../../../src/table/table.ts";
import type { Generator } from "../generator.ts";
import { checkAgainst, learnerOf, stagesFor, type RegimeAnalysis } from "../shared/regime/analyses.ts";
import { contrastTarget, regimeAnalysis, valueDetails } from "../shared/regime/replicate-analysis.ts";
import { checkTrialSize } from "../../../src/trial/sizes.ts";
import type { ScenarioMakers } from "./makers.ts";

const found = import.meta.glob<ScenarioMakers>("./*.scenarios.ts", { eager: true, import: "default" });
const makers = new Map(Object.values(found).flatMap((family) => Object.entries(family)));

const generator: Generator<DynamicRegime, Table> = {
  model(study, { seed }) {
    checkTrialSize("n", "rows", study.n);
    const scenario = ensured(makers.get(study.scenario))({ seed, testSize: study.testSize }, study);
    if ("recommended" in scenario) return scenario;
    const [{ better, term }, direction] = [study, directionOf(study)];
    return {
      recommended: firstAnalysisOf({ scenario: study.scenario }),
      inherited: (method) => ({ stages: stagesFor(method, scenario.stages), term, better, ...scenario.options }),
      target(analysis, prefix) {
        const { fields } = learnerOf(analysis, prefix);
        if ("status" in fields !== scenario.columns.includes("status")) {
          const need =
            "status" in fields ? "has no censored time" : 'has a censored time, which needs "survival-q-learning"';
          refuse(`${prefix}method`, `\`${prefix}method\` is ${show(analysis.method)}, but this \`scenario\` ${need}.`);
        }
        if (study.valueTolerance !== undefined && !isForMean(analysis) && !scenario.scoring) {
          refuse(
            `${prefix}target`,
            `\`${prefix}target\` is ${show(analysis.target)}, but this \`scenario\` scores a regime by its mean alone. Leave out \`valueTolerance\`, or use your own model.`,
          );
        }
        checkAgainst(scenario, analysis as RegimeAnalysis, prefix, better);
        return contrastTarget(scenario, analysis as RegimeAnalysis);
      },
      draw: (stream, hypothesis) => scenario.draw(stream, study.n, hypothesis),
      table: ({ columns }) => ({ columns }),
      replicateAnalysis: (analysis, _, hypothesis) =>
        regimeAnalysis(scenario, analysis as RegimeAnalysis, hypothesis, {
          tolerance: study.valueTolerance,
          direction,
        }),
      details: (analysis, { figures }) => valueDetails(scenario, analysis as RegimeAnalysis, figures.value, direction),
      warnings: scenario.warnings,
    };
  },
};

export default generator;
