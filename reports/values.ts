// Inputs as people read them.
import type { Design } from "../calculators/core/design.ts";
import { isRecord, type Field, type Fields } from "../src/study/fields.ts";
import { formatInput } from "../src/study/format.ts";
import { fieldAtPath, labelOf } from "../src/study/paths.ts";

export function valueText(value: unknown, field?: Field): string {
  const choice = field?.kind === "choice" && field.choices.find((other) => other.value === value);
  if (choice) return choice.label;
  if (typeof value === "number") return formatInput(value);
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (Array.isArray(value)) {
    const list = field?.kind === "list" || field?.kind === "one-or-each" ? field : undefined;
    const items = value.map(
      (item, index) => (list?.parts ? `${list.parts[index]}: ` : "") + valueText(item, list?.item),
    );
    const needsLine = (item: unknown): boolean =>
      typeof item === "string" ? /[,=]/.test(item) : item instanceof Object;
    return items.join(value.some(needsLine) ? "\n" : ", ") || "None";
  }
  if (!isRecord(value)) return value === null ? "none" : String(value);
  const members = field?.kind === "object" ? field.fields : {};
  const memberText = ([key, member]: [string, unknown]): string => {
    const declared = Object.hasOwn(members, key) ? members[key] : undefined;
    return `${declared?.label ?? key}: ${valueText(member, declared)}`;
  };
  return Object.entries(value).map(memberText).join("; ");
}

export const valueTextAt = (fields: Fields, path: string, value: unknown): string =>
  valueText(value, fieldAtPath(fields, path)?.field);

/** A label in the middle of a sentence. Abbreviations keep their capitals. */
export const inSentence = (label: string): string =>
  /^[A-Z][a-z ]/.test(label) ? label[0].toLowerCase() + label.slice(1) : label;

/** Such as "64 clusters (640 participants)". */
export function sizeText({ fields }: Design, key: string, size: number, participants?: number | null): string {
  const count = formatInput(size);
  if (key === "n") return `${count} participants`;
  const own =
    { clusters: `${count} clusters`, clusterSize: `a cluster size of ${count}` }[key] ??
    `${inSentence(labelOf(fields, key))} ${count}`;
  return participants ? `${own} (${formatInput(participants)} participants)` : own;
}

/** "Intracluster correlation (ICC)" as "ICC". */
export const shortLabel = (label: string): string => /\(([A-Z]{3})\)$/.exec(label)?.[1] ?? label;
