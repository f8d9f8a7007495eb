import type { GroupedTable } from "../../../../src/estimators/regime/learner.ts";
import type { Rule } from "../../../../src/estimators/regime/rules.ts";
import type { RegimeOptions, StageInput } from "../../../../src/estimators/regime/stage-keys.ts";
import type { Stream } from "../../../../src/random/stream.ts";
import type { Draft } from "../../../../src/study/fields.ts";
import type { Warning } from "../../../../src/study/results.ts";
import type { Table } from "../../../../src/table/table.ts";
import type { Hypothesis } from "../../../../src/trial/stage.ts";
import type { Population } from "./population.ts";

/** How the trials of a regime arise, and the truth that fitted regimes are scored against. */
export interface Scenario {
  /** In time order, without `id`. */
  readonly columns: readonly string[];
  /** The default stages. A method is given the keys that it has. */
  readonly stages: readonly StageInput[];
  /** For each stage, what turns a true half-effect into a coefficient on its column's coding. The default is 1. */
  readonly scales?: readonly number[];
  /** Whether it has trials in which every contrast is 0. */
  readonly hasNull: boolean;
  /** The table may be overwritten by the next draw. */
  draw(stream: Stream, size: number, hypothesis: Hypothesis): Table;
  /** For rules that read these columns, and an outcome that counts up to a horizon. */
  population(columns: readonly string[], horizon?: number): Population;
  /** The last trial drawn, in groups of people who differ only in outcome. */
  readonly groups?: GroupedTable;
  /** Further options that an analysis takes from it. */
  readonly options?: Draft;
  /** Replaces the population's scoring, where a regime is judged by more than its mean. */
  scoring?(analysis: RegimeOptions): OwnScoring | undefined;
  readonly warnings?: readonly Warning[];
}

export interface OwnScoring {
  /** Of one trial's rules. They include `value`. */
  figures(rules: readonly Rule[], tolerance?: number): Record<string, number>;
  /** From the mean of `value` over all trials. */
  details(value?: number): Record<string, number | undefined>;
}

/** What a whole run shares. */
export interface ScenarioContext {
  readonly seed: number;
  readonly testSize: number;
}

/** Makes something when it is first asked for. */
export function lazily<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}
