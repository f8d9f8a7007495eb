// A user's model as a scenario, with treatments coded 0/1.
import { isForMean, type IqOptions } from "../../../../src/estimators/regime/iq/keys.ts";
import { refuse } from "../../../../src/study/errors.ts";
import { formatInput, listed } from "../../../../src/study/format.ts";
import type { Warning } from "../../../../src/study/results.ts";
import type { Population } from "../regime/population.ts";
import type { Scenario, ScenarioContext } from "../regime/scenario.ts";
import { peopleDrawer } from "./evaluate.ts";
import { isHidden, parseModel } from "./parse.ts";
import { populationOf } from "./population.ts";
import { stagesOf } from "./stages.ts";
import { targetScoring } from "./targets.ts";

export interface OwnModel {
  readonly model?: unknown;
  readonly tailoring?: readonly string[];
  readonly better?: "higher" | "lower";
}

const mostCells = 40_000_000;

/** A search or a learning curve asks for the same population at every size. */
let latest: { readonly key: string; readonly population: Population } | undefined;

function hiddenWarnings(hidden: readonly string[]): Warning[] {
  if (hidden.length === 0) return [];
  const message = `The best regime is worked out as if ${listed(hidden)} could be seen. If the better treatment depends on what is hidden, no study can reach it, and the regret will not fall to 0.`;
  return [{ code: "hidden-variables", message, key: "model" }];
}

export function ownScenario({ model: source, tailoring, better }: OwnModel, context: ScenarioContext): Scenario {
  const model = parseModel(source);
  const names = model.formulas.map(({ name }) => name);
  const columns = names.filter((name) => !isHidden(name));
  const stages = stagesOf(model, tailoring);
  const checkSize = (key: string, size: number, copies: number): void => {
    const most = Math.floor(mostCells / names.length / copies);
    if (size > most)
      refuse(
        key,
        `\`${key}\` is ${formatInput(size)}, but with this \`model\` it may be at most ${formatInput(most)}.`,
      );
  };
  checkSize("testSize", context.testSize, 2 ** (stages.length - 1));
  const direction = better === "lower" ? -1 : 1;
  const drawPeople = peopleDrawer(model);
  const key = JSON.stringify([source, context.seed, context.testSize, direction]);
  let [id, population] = [new Float64Array(0), latest?.key === key ? latest.population : undefined];
  const lastDecision = model.formulas.findLastIndex(({ decision }) => decision);
  function byMean(): Population {
    if (!population) latest = { key, population: (population = populationOf(model, context, direction)) };
    return population;
  }
  return {
    columns,
    stages,
    scales: stages.map(() => 2 * direction),
    hasNull: true,
    warnings: hiddenWarnings(names.slice(0, lastDecision).filter(isHidden)),
    draw(stream, size, hypothesis) {
      checkSize("n", size, 1);
      if (id.length !== size) id = new Float64Array(size).map((_, row) => row + 1);
      const people = drawPeople(stream, size, hypothesis);
      return { columns: { id, ...Object.fromEntries(columns.map((name) => [name, people[name]])) } };
    },
    population: byMean,
    scoring: (analysis) =>
      isForMean(analysis) ? undefined : targetScoring(model, context, direction, analysis as IqOptions, byMean, key),
  };
}
