// A trial in which the treatment received may differ from the one assigned.
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { armsOf, treatedField } from "../../table/codes.ts";
import { numbersOf } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { analysisKeys } from "../estimator.ts";
import { readFollowUp, type FollowUp } from "../follow-up.ts";
import { survivalOptions } from "../parallel/options.ts";

export const sampleFields = {
  instrument: { kind: "column", default: "assigned", label: "Assigned arm", help: "The column of the instrument." },
  assignedTreated: {
    ...treatedField,
    valid: "a label or a number that the instrument's column holds",
    advanced: true,
    label: "Code for assignment to treatment",
    help: "Needed unless the column is coded 0/1 or −1/1, or like the treatment received.",
  },
  ...survivalOptions,
  treatment: { ...analysisKeys.treatment, label: "Treatment received", help: "The column of treatments received." },
  covariates: analysisKeys.covariates,
} as const satisfies Fields;

export interface Sample extends FollowUp {
  readonly instrument: Float64Array;
  readonly received: Float64Array;
}

/** An analysis as treated takes the treatment for its own instrument. */
export type InstrumentKind = "binary" | "continuous" | "as-treated";

export function readSample(
  given: Table,
  options: Values<typeof sampleFields>,
  kind: InstrumentKind,
  covariates: readonly string[],
): Sample {
  const used = [options.treatment, ...(kind === "as-treated" ? [] : [options.instrument]), ...covariates];
  const followUp = readFollowUp(given, options, used);
  const received = armsOf(followUp.table, options.treatment, options);
  if (!received.includes(0) || !received.includes(1)) throw new FitError("Everyone received the same treatment.");
  if (kind === "as-treated") return { ...followUp, received, instrument: received };
  const coding = { treated: options.assignedTreated ?? options.treated, option: "assignedTreated" };
  const instrument =
    kind === "binary"
      ? armsOf(followUp.table, options.instrument, coding)
      : numbersOf(followUp.table, options.instrument);
  return { ...followUp, received, instrument };
}
