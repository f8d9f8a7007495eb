// Which model an `optimal-regime` study's trials come from, and the values that its tests are after.
import {
  gainOf,
  needsPilot,
  signedStandardOf,
  statedSdOf,
  type OptimalRegime,
} from "../../../calculators/optimal-regime/inputs.ts";
import { readPilot } from "../../../calculators/optimal-regime/pilot.ts";
import { scenarios, settingOf } from "../../../calculators/optimal-regime/scenarios.ts";
import { BackwardFit } from "../../../src/estimators/regime/backward/fit.ts";
import { fitNormalValue } from "../../../src/estimators/regime/value/normal-value.ts";
import { ruleOf } from "../../../src/estimators/regime/rules.ts";
import { directionOf, type Stage } from "../../../src/estimators/regime/stage-keys.ts";
import { readStages } from "../../../src/estimators/regime/staged-data.ts";
import { Stream } from "../../../src/random/stream.ts";
import { refuse } from "../../../src/study/errors.ts";
import { formatNumber } from "../../../src/study/format.ts";
import type { Warning } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import { numbersOf } from "../../../src/table/columns.ts";
import type { GeneratorContext } from "../generator.ts";
import { ownScenario } from "../shared/own-model/scenario.ts";
import { Population } from "../shared/regime/population.ts";
import type { Scenario } from "../shared/regime/scenario.ts";
import { pilotModel } from "./pilot-model.ts";
import { roseScenario } from "./rose.ts";

const testSize = 20_000;
/** Q-learning on a trial of this size stands in for its limit. */
const limitSize = 100_000;

export interface Source {
  readonly scenario: Scenario;
  readonly outcome: string;
  /** The value, with more as better, of the regime that Q-learning with these stages converges to. */
  limitValue(stages: readonly Stage[]): number;
  readonly warnings: readonly Warning[];
}

const modelsOf = (stages: readonly Partial<Stage>[]): string =>
  JSON.stringify(stages.map(({ main, contrast }) => [main, contrast]));

/** `known` is the limit for the scenario's own stages, where that is known more exactly. */
function limitFinder(scenario: Scenario, outcome: string, direction: 1 | -1, known?: number): Source["limitValue"] {
  const found = new Map(known === undefined ? [] : [[modelsOf(scenario.stages), known]]);
  return (stages) => {
    if (!found.has(modelsOf(stages))) {
      const data = readStages(scenario.draw(new Stream(0, 0, "l"), limitSize, "effect"), stages, outcome);
      const fit = new BackwardFit(data, { equations: "q-learning", pseudoOutcome: "fitted", direction }).fit();
      const rules = fit.stages.map((stage) => ruleOf(stage.data, stage.coefficients, direction));
      found.set(modelsOf(stages), scenario.population([]).score(rules).value);
    }
    return ensured(found.get(modelsOf(stages)));
  };
}

function fittedSource(study: OptimalRegime, { data }: GeneratorContext<OptimalRegime>): Source {
  const [outcome, direction] = [study.outcomeColumn ?? "y", directionOf(study)];
  const shifted = pilotModel(readPilot(study, data), outcome, direction);
  const fitted = shifted(0);
  const limit = limitFinder(fitted, outcome, direction);
  const target =
    study.procedure === "projection" ? limit(fitted.stages as Stage[]) : ensured(fitted.population([]).optimalValue);
  const shift = signedStandardOf(study) + gainOf(study) - target;
  const message =
    "Trials came from a model fitted to the pilot, shifted so that the gain over standard care is the one that you stated. They share the pilot's chance features, so they check the method and not the pilot.";
  return {
    scenario: shifted(shift),
    outcome,
    limitValue: (stages) => limit(stages) + shift,
    warnings: [{ code: "pilot-model", message, key: "simulateFrom" }],
  };
}

function ownSource(study: OptimalRegime, { seed }: GeneratorContext<OptimalRegime>): Source {
  const own = ownScenario(study, { seed, testSize });
  if (own.stages.length !== 2 || own.stages.some(({ probability }) => probability !== 0.5) || own.stages[0].eligible) {
    refuse(
      "model",
      "`model` must have two decisions, each treatment(0.5), of which only the second may be for some people alone. The design dynamic-regime takes other models.",
    );
  }
  const direction = directionOf(study);
  const limit = limitFinder(own, "y", direction);
  const { levels, optimalValue = 0 } = own.population([]);
  const target = study.procedure === "projection" ? limit(own.stages as Stage[]) : optimalValue;
  const shift = signedStandardOf(study) + gainOf(study) - target;
  const population = new Population(levels, optimalValue + shift);
  const scenario: Scenario = {
    ...own,
    population: () => population,
    draw(stream, size, hypothesis) {
      const table = own.draw(stream, size, hypothesis);
      return { columns: { ...table.columns, y: numbersOf(table, "y").map((y) => y + direction * shift) } };
    },
  };
  const message = `Trials came from your \`model\`, with ${formatNumber(direction * shift)} added to its outcome so that the gain over standard care is the one that you stated. Its spread is its own, and need not be the one that you sized for.`;
  const warnings = [{ code: "own-model", message, key: "model" }, ...(own.warnings ?? [])];
  return { scenario, outcome: "y", limitValue: (stages) => limit(stages) + shift, warnings };
}

function referenceSource(study: OptimalRegime, { seed, data }: GeneratorContext<OptimalRegime>): Source {
  const [setting] = scenarios["rose-normal"].settings;
  const scale = (statedSdOf(study) ?? fitNormalValue(readPilot(study, data)).valueSd) / setting.valueSd;
  const [optimum, direction] = [signedStandardOf(study) + gainOf(study), directionOf(study)];
  const scenario = roseScenario(
    "rose-normal",
    setting,
    { seed, testSize },
    { scale, shift: optimum - scale * setting.optimalValue, direction },
  );
  const message =
    "Trials came from Rose's normal model, rescaled to this study's SD and gain, and not from your pilot. Set `simulateFrom` to \"pilot\" to use a model fitted to it.";
  const warnings = needsPilot(study) ? [{ code: "not-pilot-model", message, key: "simulateFrom" }] : [];
  return { scenario, outcome: "y", limitValue: limitFinder(scenario, "y", direction, optimum), warnings };
}

export function sourceOf(study: OptimalRegime, context: GeneratorContext<OptimalRegime>): Source {
  if (study.model) return ownSource(study, context);
  if (!study.scenario) return (study.simulateFrom === "pilot" ? fittedSource : referenceSource)(study, context);
  const setting = ensured(settingOf(study));
  const scenario = roseScenario(study.scenario, setting, { seed: context.seed, testSize });
  return { scenario, outcome: "y", limitValue: limitFinder(scenario, "y", 1, setting.limitValue), warnings: [] };
}
