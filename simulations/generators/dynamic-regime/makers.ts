import type { DynamicRegime } from "../../../calculators/dynamic-regime/inputs.ts";
import type { Table } from "../../../src/table/table.ts";
import type { TrialModel } from "../generator.ts";
import type { Scenario, ScenarioContext } from "../shared/regime/scenario.ts";

/** By id: the default export of `<family>.scenarios.ts`. Trials whose decisions are not between two arms have a model of their own. */
export type ScenarioMakers = Readonly<
  Record<string, (context: ScenarioContext, study: DynamicRegime) => Scenario | TrialModel<Table>>
>;
