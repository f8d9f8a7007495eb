import { signedStandardOf, type OptimalRegime } from "../../../calculators/optimal-regime/inputs.ts";
import { directionOf } from "../../../src/estimators/regime/stage-keys.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { FitError, refuse } from "../../../src/study/errors.ts";
import type { Warning } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Table } from "../../../src/table/table.ts";
import type { Generator } from "../generator.ts";
import { checkAgainst, learnerOf, stagesFor, type RegimeAnalysis } from "../shared/regime/analyses.ts";
import { contrastTarget, regimeAnalysis, valueDetails } from "../shared/regime/replicate-analysis.ts";
import { checkTrialSize, drawCompleters } from "../../../src/trial/sizes.ts";
import { sizeDetails, sizeOnPilot, type Sizing } from "./piloted.ts";
import { sourceOf } from "./source.ts";

interface Trial {
  /** Absent if its pilot gave no size. */
  readonly table?: Table;
  readonly sizing?: Sizing;
  /** Why its pilot could not be fitted. */
  readonly failure?: FitError;
}

const isPiloted = (study: OptimalRegime): boolean =>
  study.pilotSize !== undefined && study.n === undefined && study.solveFor === "n";

const unusedPilot: Warning = {
  code: "pilot-size-unused",
  message: "`pilotSize` has no effect, because `n` is given.",
  key: "pilotSize",
};

const generator: Generator<OptimalRegime, Trial> = {
  runsUnsized: isPiloted,
  model(study, context) {
    if (study.n !== undefined) checkTrialSize("n", "rows", study.n);
    else if (!isPiloted(study))
      refuse("n", "No size is enough on this pilot, so there is no trial to simulate. Give `n`.");
    const { scenario, outcome, limitValue, warnings } = sourceOf(study, context);
    const direction = directionOf(study);
    const { sides, setAlpha, searchPoints, searchStarts, better = "higher" } = study;
    const stages = (study.scenario && study.stages) || scenario.stages;
    if (study.scenario && study.stages)
      checkAgainst(scenario, { method: "", stages: study.stages, outcome, alpha: study.alpha, better }, "");

    /** What a test of the value is after, with more as better. Other methods have none. */
    const benchmarkOf = ({ method, stages }: RegimeAnalysis): number | undefined =>
      estimatorOf(method).estimand === "fitted-regime-value"
        ? limitValue(stages)
        : estimatorOf(method).estimand === "optimal-value"
          ? scenario.population([]).optimalValue
          : undefined;
    const run = (stream: Stream, size: number): Table =>
      scenario.draw(stream, drawCompleters(stream, size, study.attrition), "effect");

    function drawPiloted(stream: Stream): Trial {
      try {
        const sizing = sizeOnPilot(
          context.plan,
          scenario.draw(stream, ensured(study.pilotSize), "effect"),
          stream.index(2 ** 32),
        );
        return { sizing, table: sizing.size < Infinity ? run(stream, sizing.size) : undefined };
      } catch (error) {
        if (error instanceof FitError) return { failure: new FitError(`In the pilot: ${error.message}`) };
        throw error;
      }
    }

    return {
      recommended: {
        method: `${study.procedure}-value-test`,
        // A pilot's own baseline rows are not normal, and averaging over a normal would bias the value.
        ...(study.procedure === "normal" && context.data && { average: "empirical" }),
      },
      inherited: (method) => ({
        stages: stagesFor(method, stages),
        standardCareMean: direction * signedStandardOf(study) + 0,
        ...{ outcome, better, sides, setAlpha, searchPoints, searchStarts },
      }),
      target(given, prefix) {
        learnerOf(given, prefix);
        const analysis = given as RegimeAnalysis;
        checkAgainst(scenario, analysis, prefix, better);
        const benchmark = benchmarkOf(analysis);
        return benchmark === undefined
          ? contrastTarget(scenario, analysis)
          : { truth: direction * benchmark, hasNull: true, side: direction };
      },
      // The null trials are the same ones, tested against a standard that is moved to the truth.
      draw: (stream) => (isPiloted(study) ? drawPiloted(stream) : { table: run(stream, study.n) }),
      table: ({ table }) =>
        table ?? refuse("seed", "With this `seed` the pilot gives no size, so there is no trial. Try another."),
      replicateAnalysis(given, _, hypothesis) {
        const analysis = given as RegimeAnalysis;
        const benchmark = benchmarkOf(analysis);
        const standard = hypothesis === "null" && benchmark !== undefined ? direction * benchmark : undefined;
        const analyse = regimeAnalysis(scenario, analysis, hypothesis, {
          tolerance: study.valueTolerance,
          benchmark,
          direction,
          standard,
        });
        return ({ table, sizing, failure }, stream) => {
          if (failure) throw failure;
          if (table?.columns.id.length === 0) throw new FitError("Every participant was lost.");
          const result = table ? analyse(table, stream) : {};
          if (!sizing) return result;
          const figures = {
            ...result.figures,
            shareUnbounded: Number(!table),
            shareBelowMargin: Number(sizing.isBelowMargin),
          };
          return { ...result, figures, histograms: table && { n: sizing.size } };
        };
      },
      details: (analysis, observed) => ({
        ...valueDetails(scenario, analysis as RegimeAnalysis, observed.figures.value, direction),
        ...sizeDetails(observed),
        ...(benchmarkOf(analysis as RegimeAnalysis) !== undefined && {
          rejectionSide: direction === 1 ? "upper" : "lower",
        }),
      }),
      warnings: [...warnings, ...(study.pilotSize !== undefined && !isPiloted(study) ? [unusedPilot] : [])],
    };
  },
};

export default generator;
