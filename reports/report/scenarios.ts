// Other versions of a study, set beside it.
import { withChanges } from "../../calculators/core/changes.ts";
import type { Design } from "../../calculators/core/design.ts";
import { readStudy } from "../../calculators/core/read-study.ts";
import { sizeKeys } from "../../calculators/core/sizes.ts";
import type { RunOptions } from "../../simulations/engine/options.ts";
import { runSimulation } from "../../simulations/engine/run.ts";
import type { WorkerPool } from "../../simulations/engine/worker-pool.ts";
import { runCalibration } from "../../simulations/planning/calibration.ts";
import { InputError, NoFormulaError, refuse, show } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import { verbatim } from "../../src/study/names.ts";
import { labelOf } from "../../src/study/paths.ts";
import type { Simulation, Study } from "../../src/study/results.ts";
import { inSentence, shortLabel } from "../values.ts";
import { table, type Block } from "./document.ts";
import { simulatedMeasure } from "./doubts.ts";
import { statedValue } from "./inputs.ts";

export interface ScenarioResult {
  readonly label: string;
  readonly study: Study;
  readonly participants?: number | null;
  readonly power?: number | null;
  /** For one that has no formula. */
  readonly simulation?: Simulation;
}

async function resultOf(
  pool: WorkerPool,
  study: Study,
  run: RunOptions,
  isDraft: boolean,
): Promise<Omit<ScenarioResult, "label">> {
  try {
    return await pool.call("answer", { study, data: run.data });
  } catch (error) {
    if (!(error instanceof NoFormulaError)) throw error;
  }
  if (isDraft) return { study };
  return study.solveFor === "power"
    ? { study, simulation: await runSimulation(pool, study, run) }
    : runCalibration(pool, study, run);
}

/** A scenario is changes to the study or, if it names its `design`, a whole study. */
export async function runScenarios(
  pool: WorkerPool,
  design: Design,
  given: Draft,
  scenarios: Readonly<Record<string, Draft>>,
  run: RunOptions,
  isDraft: boolean,
): Promise<ScenarioResult[]> {
  const results = [];
  for (const [label, changes] of Object.entries(scenarios)) {
    try {
      const study = readStudy(design, changes.design ? changes : withChanges(design, given, changes));
      results.push({ ...(await resultOf(pool, study, run, isDraft)), label });
    } catch (error) {
      if (error instanceof InputError) refuse("scenarios", `In the scenario ${show(label)}: ${error.message}`);
      throw error;
    }
  }
  return results;
}

export function scenariosTable(
  design: Design,
  plan: ScenarioResult,
  others: readonly ScenarioResult[],
  chance: string,
): Block {
  const all = [plan, ...others];
  const sizes = sizeKeys(design, plan.study).filter((key) => key !== "n" && all.some(({ study }) => key in study));
  const changes = ({ study }: ScenarioResult): string[] =>
    Object.keys(design.fields)
      .filter(
        (key) =>
          key !== "n" &&
          !sizes.includes(key) &&
          study[key] !== undefined &&
          JSON.stringify(study[key]) !== JSON.stringify(plan.study[key]),
      )
      .map(
        (key) =>
          `${inSentence(shortLabel(labelOf(design.fields, key)))} ${inSentence(statedValue(design, study, key, study[key]))}`,
      );
  const count = (value: unknown): string => (typeof value === "number" ? formatInput(value) : "");
  const rows = all.map((each) => [
    verbatim(each.label) + (changes(each).length > 0 ? ` (${changes(each).join("; ")})` : ""),
    ...sizes.map((key) => count(each.study[key])),
    count(each.participants ?? each.study.n),
    each.simulation
      ? (simulatedMeasure(each.simulation)?.text ?? "")
      : typeof each.power === "number"
        ? formatChance(each.power)
        : "",
  ]);
  const simulated = all.find(({ simulation }) => simulation)?.simulation;
  const method = simulated ? "by formula where there is one, and otherwise by simulation" : "by formula";
  const header = [
    "Scenario",
    ...sizes.map((key) => labelOf(design.fields, key)),
    "Participants",
    (simulated && simulatedMeasure(simulated)?.label) ?? chance,
  ];
  return table(`The plan beside other scenarios, ${method}.`, { header, rows });
}
