import { featuresOf } from "../../components/form/features.ts";
import { unshownKeys } from "../../components/form/study-controls.ts";
import { figuresOf } from "../../components/views/headline.ts";
import type { Workspace } from "../../components/workspace.ts";
import { truthFieldsOf } from "../../calculators/core/assumptions.ts";
import { isRecord, type Field } from "../../src/study/fields.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import { version } from "../../src/study/version.ts";
import type { Pin, Row } from "./pins.ts";
import { newId } from "./shelf.ts";

function inWords(field: Field | undefined, value: unknown): string {
  const choices = field?.kind === "choice" ? (field.choices.find((choice) => choice.value === value)?.label ?? "") : "";
  if (choices) return choices;
  if (Array.isArray(value)) {
    const items = value.map((item) => inWords(field && "item" in field ? field.item : undefined, item));
    return items.join(
      value.some((item) => typeof item === "object" && item) || field?.editor === "model" ? "\n" : ", ",
    );
  }
  if (isRecord(value)) {
    const members = field?.kind === "object" ? field.fields : {};
    const named = ([key, member]: [string, unknown]): string =>
      `${Object.hasOwn(members, key) ? members[key].label : key} ${inWords(members[key], member)}`;
    return Object.entries(value).map(named).join("; ");
  }
  if (typeof value === "boolean") return value ? "Yes" : "No";
  return typeof value === "number" ? formatInput(value) : value === null ? "–" : String(value);
}

/** Undefined while there is no answer to compare. */
export function pinOf(workspace: Workspace, name: string): Pin | undefined {
  const { design, values, answer, check, confirmation, pilot, worded } = workspace;
  const figures = figuresOf(workspace);
  const [{ input, keys }, { study }] = [values.resolve(), answer];
  if (!figures || !study) return undefined;
  const optional = featuresOf(design).flatMap((feature) => feature.keys);
  const row = (label: string, text: string): Row => ({ key: label, label, text });
  const [simulated] = answer.solution ? Object.values(check.activity.result?.analyses ?? {}) : [];
  const [truthFields, shown] = [truthFieldsOf(design), keys.filter((key) => ![...unshownKeys, "truth"].includes(key))];
  return {
    id: newId(),
    name,
    title: design.title,
    study: values.stored,
    release: version,
    answer: [
      ...figures.map(({ label, value, note }) => row(label, note ? `${value}\n${note}` : value)),
      ...(simulated?.power === undefined ? [] : [row("Simulated power", formatChance(simulated.power))]),
    ],
    inputs: [
      ...shown.flatMap((key) => {
        const field = values.fields[key];
        const text = key === "solveFor" ? (values.fields[study.solveFor]?.label ?? "") : inWords(field, study[key]);
        const said = key === "solveFor" && study.solveFor === "power" ? "Power" : text;
        return study[key] === undefined
          ? []
          : { key, label: field.label, text: said, isDefault: !(key in input) && optional.includes(key) };
      }),
      ...Object.entries(study.truth ?? {}).map(([key, value]) =>
        row(`In truth: ${truthFields[key].label}`, inWords(truthFields[key], value)),
      ),
      ...(answer.data ? [row("Pilot data", pilot.name)] : []),
    ],
    warnings: (confirmation.result?.warnings ?? answer.solution?.result.warnings ?? []).map(({ message }) =>
      worded(message),
    ),
  };
}
