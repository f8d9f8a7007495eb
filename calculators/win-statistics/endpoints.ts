// The endpoints of a hierarchy, as a planner describes them.
import { refuse, show } from "../../src/study/errors.ts";
import { choices, type Fields, type Values } from "../../src/study/fields.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";

export const sharesField = {
  kind: "list",
  item: { kind: "number", min: 0, max: 1, label: "Category", help: "The share in one category." },
  minLength: 2,
  maxLength: 100,
  editor: "shares",
} as const;

export const oddsRatioField = {
  kind: "number",
  min: 1e-4,
  max: 1e4,
  label: "Common odds ratio",
  help: "Multiplies the odds of being in a category or a better one. Above 1 is a benefit.",
} as const;

const rate = { kind: "number", min: 1e-9, max: 1e6, required: true } as const;
const risk = { kind: "number", above: 0, below: 1, required: true, applies: whenIs("type", "binary") } as const;
const [isSurvival, isCount, isContinuous, isOrdinal] = ["survival", "count", "continuous", "ordinal"].map((type) =>
  whenIs("type", type),
);

export const endpointFields = {
  name: { kind: "text", required: true, label: "Name", help: "Names the endpoint in results and generated columns." },
  type: {
    kind: "choice",
    choices: choices({
      survival: "Time to an event",
      count: "Recurrent events",
      continuous: "Continuous",
      binary: "Binary (yes or no)",
      ordinal: "Ordinal",
    }),
    required: true,
    label: "Type",
    help: "How the endpoint is measured.",
  },
  controlRate: {
    ...rate,
    applies: whenIs("type", "survival", "count"),
    label: "Control rate",
    help: "Events per person and unit of time. For a time to an event, the constant hazard.",
  },
  hazardRatio: {
    kind: "number",
    min: 0.001,
    max: 1000,
    required: true,
    applies: isSurvival,
    label: "Hazard ratio",
    help: "Treated over control. Below 1 is a benefit.",
  },
  treatedRate: { ...rate, applies: isCount, label: "Treated rate", help: "Events per person and unit of time." },
  dispersion: {
    kind: "number",
    min: 0,
    max: 20,
    default: 0,
    applies: isCount,
    label: "Dispersion",
    help: "A count with mean μ has variance μ + dispersion × μ². 0 is Poisson.",
  },
  countRule: {
    kind: "choice",
    choices: choices({ shared: "Events in the shared follow-up", rate: "Events over own follow-up" }),
    default: "shared",
    applies: isCount,
    label: "Compare by",
    help: "How two participants with different follow-up are compared.",
  },
  difference: {
    kind: "number",
    min: -1e15,
    max: 1e15,
    required: true,
    applies: isContinuous,
    label: "Mean difference",
    help: "Treated minus control.",
  },
  sd: {
    kind: "number",
    min: 1e-15,
    max: 1e15,
    required: true,
    applies: isContinuous,
    label: "SD",
    help: "The standard deviation in each arm.",
  },
  controlRisk: { ...risk, label: "Control risk", help: "The share with the outcome: 0.3 for 30%." },
  treatedRisk: { ...risk, label: "Treated risk", help: "The share with the outcome under treatment." },
  controlProbabilities: {
    ...sharesField,
    required: true,
    applies: isOrdinal,
    label: "Shares under control",
    help: "Best category first. They must sum to 1.",
  },
  oddsRatio: { ...oddsRatioField, applies: isOrdinal },
  treatedProbabilities: {
    ...sharesField,
    applies: isOrdinal,
    label: "Shares under treatment",
    help: "In the same order, in place of an odds ratio.",
  },
  threshold: {
    kind: "number",
    min: 0,
    max: 1e15,
    default: 0,
    applies: whenIs("type", "survival", "continuous"),
    label: "Threshold",
    help: "A difference of at least this decides a pair. At 0, any difference does.",
  },
  better: {
    kind: "choice",
    choices: choices({ higher: "Higher values (or yes)", lower: "Lower values (or no)" }),
    default: (draft) => (draft.type === "continuous" ? "higher" : "lower"),
    defaultText: '"higher" if continuous, else "lower"',
    applies: whenIs("type", "continuous", "binary"),
    label: "Better",
    help: "Which values win.",
  },
  observed: {
    kind: "choice",
    choices: choices({ completers: "Those who complete follow-up", all: "Everyone" }),
    default: "completers",
    applies: whenIs("type", "continuous", "binary", "ordinal"),
    label: "Measured in",
    help: "Whether the value is missing in those who die or drop out before their planned end.",
  },
  terminal: {
    kind: "boolean",
    default: false,
    applies: isSurvival,
    label: "Ends follow-up, as death does",
    help: "At most one endpoint may.",
  },
} as const satisfies Fields;

export type Endpoint = Values<typeof endpointFields>;

export const columnsOf = ({ name, type }: Endpoint): string[] =>
  type === "survival" ? [`${name}Time`, `${name}Status`] : type === "count" ? [name, `${name}Times`] : [name];

/** Refuses a name that would give two endpoints, or two generated columns, one name. */
export function checkColumns(endpoints: readonly Endpoint[]): void {
  const taken = new Set(["id", "cluster", "treatment", "time"]);
  endpoints.forEach((endpoint, index) => {
    const key = `endpoints[${index}].name`;
    const given = `\`${key}\` is ${show(endpoint.name)}`;
    if (endpoints.findIndex(({ name }) => name === endpoint.name) < index) {
      refuse(key, `${given}, but must differ from the name of every other endpoint.`);
    }
    for (const column of columnsOf(endpoint)) {
      if (taken.has(column))
        refuse(key, `${given}, but a generated trial already has a column ${show(column)}. Choose another name.`);
      taken.add(column);
    }
  });
}
