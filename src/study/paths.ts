// Inputs inside inputs, named by paths such as `cells[2].mean`.
import { refuse, show } from "./errors.ts";
import { isRecord, type Draft, type Field, type Fields, type NumberField } from "./fields.ts";
import { suggestion } from "./suggest.ts";

export const stepsOf = (path: string): string[] => path.split(/[.[\]]+/).filter(Boolean);

export function valueAtPath(study: Draft, path: string): unknown {
  const inside = (value: unknown, step: string): unknown =>
    typeof value === "object" && value !== null && Object.hasOwn(value, step) ? (value as Draft)[step] : undefined;
  return stepsOf(path).reduce(inside, study);
}

/** The innermost declaration on a path, and the path's label. Undefined if no field has its first key. */
export function fieldAtPath(fields: Fields, path: string): { field: Field; label: string } | undefined {
  const [key = "", ...steps] = stepsOf(path);
  if (!Object.hasOwn(fields, key)) return undefined;
  let field: Field = fields[key];
  const words = [field.label];
  for (const step of steps) {
    if ((field.kind === "list" || field.kind === "one-or-each") && /^\d+$/.test(step)) {
      words.push(field.parts?.[Number(step)] ?? `${field.item.label} ${Number(step) + 1}`);
      field = field.item;
    } else if (field.kind === "object" && Object.hasOwn(field.fields, step)) {
      field = field.fields[step];
      words.push(field.label);
    } else words.push(/^\d+$/.test(step) ? `item ${Number(step) + 1}` : step);
  }
  return { field, label: words.slice(-2).join(": ") };
}

export const labelOf = (fields: Fields, path: string): string => fieldAtPath(fields, path)?.label ?? path;

/** A message with labels in place of keys, for people who see a form or a report. */
export const withLabels = (fields: Fields, message: string): string =>
  message.replace(/`([^`]+)`/g, (_, path: string) => `“${labelOf(fields, path)}”`);

/** Refuses a path whose first key is unknown. `option` is what named it. */
export function checkPath(fields: Fields, path: string, option: string): void {
  if (fieldAtPath(fields, path)) return;
  refuse(
    option,
    `\`${option}\` names ${show(path)}, which is not a known key. ${suggestion(path, Object.keys(fields))}`,
  );
}

/** The declaration of a number on a path, if it has one. */
export function numberFieldAt(fields: Fields, path: string): NumberField | undefined {
  const field = fieldAtPath(fields, path)?.field;
  return field?.kind === "one-or-each" ? field.item : field?.kind === "number" ? field : undefined;
}

/** The path of every declared number in a study, but for those in a list of plain numbers of no fixed length. */
export function numberPaths(fields: Fields, study: Draft): string[] {
  function inside(field: Field, value: unknown, path: string): string[] {
    if (typeof value === "number") return field.kind === "number" || field.kind === "one-or-each" ? [path] : [];
    if (field.kind === "object" && isRecord(value)) {
      return Object.entries(field.fields).flatMap(([key, member]) => inside(member, value[key], `${path}.${key}`));
    }
    const hasParts =
      field.kind === "one-or-each" || (field.kind === "list" && (field.parts || field.item.kind === "object"));
    return hasParts && Array.isArray(value)
      ? value.flatMap((item, index) => inside(field.item, item, `${path}[${index}]`))
      : [];
  }
  return Object.entries(fields).flatMap(([key, field]) => inside(field, study[key], key));
}
