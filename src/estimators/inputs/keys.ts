import { choices, type Condition, type Fields, type Values } from "../../study/fields.ts";
import { whenIs } from "../../study/outcome-keys.ts";
import type { DataUsed, Warning } from "../../study/results.ts";
import { treatedField } from "../../table/codes.ts";
import type { Codes } from "../../table/levels.ts";
import { fieldsForData, type TableReader } from "../data/keys.ts";

const withColumn = (key: string): Condition => ({ only: `with \`${key}\``, when: (draft) => draft[key] !== undefined });

export const inputFields = {
  outcome: {
    kind: "column",
    required: true,
    label: "Outcome",
    help: "For a time to an event, the column that is 1 at an event and 0 if censored.",
  },
  type: {
    kind: "choice",
    choices: choices({
      continuous: "Continuous",
      binary: "Binary (yes or no)",
      count: "Count",
      ordinal: "Ordered categories",
      survival: "Time to an event",
    }),
    default: "continuous",
    label: "Type of outcome",
    help: "It settles which inputs are estimated.",
  },
  better: {
    kind: "choice",
    choices: choices({ lower: "Lower codes", higher: "Higher codes" }),
    required: true,
    applies: whenIs("type", "ordinal"),
    label: "Better categories have",
    help: "Shares are listed from the best category down.",
  },
  time: {
    kind: "column",
    required: (draft): boolean => draft.type === "survival",
    applies: whenIs("type", "count", "survival"),
    label: "Time followed",
    help: "Rates are per unit of this time. Without it, a count's is per participant.",
  },
  treatment: { kind: "column", label: "Treatment", help: "If there were arms. In a SMART, the first treatment." },
  treated: { ...treatedField, applies: withColumn("treatment") },
  cluster: { kind: "column", label: "Cluster", help: "For the ICC and the cluster sizes." },
  strata: {
    kind: "column",
    advanced: true,
    label: "Stratum or pair",
    help: "For the matching correlation, or the clustering within strata.",
  },
  subcluster: {
    kind: "column",
    applies: {
      only: "with `cluster` and without `period`",
      when: (draft) => draft.cluster !== undefined && draft.period === undefined,
    },
    advanced: true,
    label: "Subcluster",
    help: "Such as the class within a school, for both ICCs of three levels.",
  },
  period: { kind: "column", label: "Period", help: "If outcomes were measured in several periods." },
  id: {
    kind: "column",
    applies: withColumn("period"),
    label: "Participant",
    help: "If the same people were measured again.",
  },
  response: {
    kind: "column",
    label: "Responded",
    help: "In a SMART, 1 for a response to the first treatment and 0 for none.",
  },
} as const satisfies Fields;

/** The roles of a pilot's columns, which for a time to an event depend on its type. */
export const inputsReader = (type?: unknown): TableReader => ({
  fields: inputFields,
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: {
      outcome: type === "survival" ? "status" : "outcome",
      time: type === "survival" ? "time" : "exposure",
      treatment: "arm",
      cluster: "cluster",
      strata: "strata",
      subcluster: "label",
      period: "label",
      id: "id",
      response: "indicator",
    },
  },
});

/** With the options that fit a file to those roles. */
export const inputDataFields: Fields = fieldsForData(inputsReader());

export type InputColumns = Omit<Partial<Values<typeof inputFields>>, "treated" | "cluster"> & {
  readonly outcome: string;
  readonly cluster?: string | readonly string[];
  readonly treated?: Codes;
  readonly control?: Codes;
  readonly event?: Codes;
  readonly categories?: Codes;
  readonly trials?: string;
  readonly where?: Readonly<Record<string, Codes>>;
};

export interface Interval {
  readonly estimate: number;
  readonly lower: number;
  readonly upper: number;
}

export interface EstimatedInput extends Interval {
  readonly label: string;
  /** How the estimate and its 95% interval were found. */
  readonly method: string;
}

export interface InputEstimates {
  /** By the key, or path, that each has in a study. */
  readonly inputs: Readonly<Record<string, EstimatedInput>>;
  readonly used: DataUsed;
  readonly warnings: readonly Warning[];
}
