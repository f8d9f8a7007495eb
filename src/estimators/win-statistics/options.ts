// The options that all four methods share.
import { refuse, show } from "../../study/errors.ts";
import { choices, type Draft, type Fields, type Values } from "../../study/fields.ts";
import { keys } from "../../study/keys.ts";
import { whenIs } from "../../study/outcome-keys.ts";
import { treatedField } from "../../table/codes.ts";
import { codesField } from "../../table/levels.ts";
import type { Roles } from "../declaration.ts";
import { analysisKeys } from "../estimator.ts";
import { mostLevels } from "./pairs/sample.ts";

const betterChoices = choices({ lower: "Lower values", higher: "Higher values" });
const hasValue = whenIs("type", "continuous", "binary", "ordinal", "count");
const named = (draft: Draft, suffix = ""): string | undefined =>
  typeof draft.name === "string" && draft.name.trim() !== "" ? draft.name + suffix : undefined;

const endpointFields = {
  name: { kind: "text", required: true, label: "Name", help: "Names the endpoint in the results." },
  type: {
    kind: "choice",
    choices: choices({
      survival: "Time to an event",
      recurrent: "Recurrent events",
      count: "Count",
      continuous: "Continuous",
      binary: "Binary (yes or no)",
      ordinal: "Ordered categories",
    }),
    required: true,
    label: "Type",
    help: "How two participants are compared.",
  },
  outcome: {
    kind: "column",
    applies: hasValue,
    default: (draft) => named(draft),
    defaultText: "the name",
    label: "Column",
    help: "The endpoint's values. An empty cell passes the pair to the next endpoint.",
  },
  time: {
    kind: "column",
    applies: whenIs("type", "survival", "recurrent", "count"),
    default: (draft) =>
      draft.type === "survival" ? named(draft, "Time") : draft.type === "count" ? undefined : "time",
    defaultText: 'the name and "Time" for survival; "time" for recurrent events',
    label: "Time",
    help: "The time of the event or censoring, or else the follow-up. A count with a time is compared as a rate.",
  },
  status: {
    kind: "column",
    applies: whenIs("type", "survival", "recurrent"),
    default: (draft) => (draft.type === "survival" ? named(draft, "Status") : undefined),
    defaultText: 'the name and "Status" for survival',
    label: "Status",
    help: "1 for an event, 0 for censoring. In a file with a row for each event, what happened at the row's time.",
  },
  event: {
    ...codesField,
    applies: whenIs("type", "survival", "recurrent", "binary"),
    defaultText: "1",
    advanced: true,
    label: "Code of the event",
    help: "The code that marks this endpoint's event. With the analysis's `id`, the file may have a row for each event.",
  },
  categories: {
    ...codesField,
    valid: "a list of the column's labels",
    applies: whenIs("type", "ordinal"),
    advanced: true,
    label: "Categories",
    help: "For a column of words: its labels from lowest to highest.",
  },
  eventTimes: {
    kind: "column",
    applies: whenIs("type", "recurrent"),
    default: (draft) => named(draft, "Times"),
    defaultText: 'the name and "Times"',
    label: "Event times",
    help: "Joined by semicolons, and empty for none.",
  },
  tieBreak: {
    kind: "choice",
    choices: choices({ none: "Pass on", last: "Later last event wins", first: "Later first event wins" }),
    applies: whenIs("type", "recurrent"),
    default: "none",
    label: "At equal counts",
    help: "What decides a pair with equally many events in their shared follow-up.",
  },
  better: {
    kind: "choice",
    choices: betterChoices,
    applies: hasValue,
    default: (draft) => (draft.type === "continuous" ? "higher" : "lower"),
    defaultText: '"higher" if continuous, else "lower"',
    label: "Better",
    help: "Which values win.",
  },
  threshold: {
    kind: "number",
    min: 0,
    max: 1e15,
    applies: whenIs("type", "survival", "continuous", "binary", "ordinal", "count"),
    default: 0,
    label: "Threshold",
    help: "A difference of at least this decides. At 0, any difference does.",
  },
} as const satisfies Fields;

export type EndpointColumns = Values<typeof endpointFields>;

const withoutEndpoints = { only: "without `endpoints`", when: (draft: Draft) => draft.endpoints === undefined };

export const sharedOptions = {
  treatment: analysisKeys.treatment,
  treated: treatedField,
  endpoints: {
    kind: "list",
    item: { kind: "object", fields: endpointFields, label: "Endpoint", help: "One level of the hierarchy." },
    minLength: 1,
    maxLength: mostLevels,
    applies: { only: "without `outcome`", when: (draft) => draft.outcome === undefined },
    editor: "endpoints",
    label: "Endpoints",
    help: "The most important first. The first endpoint that decides a pair ends it.",
  },
  outcome: { ...analysisKeys.outcome, applies: withoutEndpoints, help: "One column of ordered values." },
  better: {
    kind: "choice",
    choices: betterChoices,
    applies: withoutEndpoints,
    default: "lower",
    label: "Better outcomes",
    help: "Which values of the outcome win.",
  },
} as const satisfies Fields;

export const testOptions = {
  alpha: { ...keys.alpha, help: "Intervals have a confidence of 1 minus this, or minus twice this if one-sided." },
  sides: { ...keys.sides, help: "A one-sided test is for benefit." },
} as const satisfies Fields;

export const strataOption = {
  kind: "column",
  label: "Strata",
  help: "Participants are compared only with others in their stratum.",
} as const;

export type WinOptions = Values<typeof sharedOptions & typeof testOptions> & {
  readonly cluster?: string;
  readonly strata?: string;
};

export const endpointsOf = ({ endpoints, outcome = "y", better }: WinOptions): readonly EndpointColumns[] =>
  endpoints ?? [{ name: outcome, type: "ordinal", outcome, better }];

/** Refuses a name that two endpoints share, as results are listed by name. */
export function checkNames(endpoints: readonly { name: string }[] = [], prefix = ""): void {
  endpoints.forEach(({ name }, index) => {
    if (endpoints.findIndex((other) => other.name === name) === index) return;
    const key = `${prefix}endpoints[${index}].name`;
    refuse(key, `\`${key}\` is ${show(name)}, but must differ from the name of every other endpoint.`);
  });
}

export const endpointRoles: Roles = {
  treatment: "arm",
  outcome: "outcome",
  "endpoints[].outcome": "outcome",
  "endpoints[].time": "time",
  "endpoints[].status": "status",
  "endpoints[].eventTimes": "recurrences",
};
