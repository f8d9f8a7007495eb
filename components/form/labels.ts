import type { Field, Fields } from "../../src/study/fields.ts";

/** The label of a path such as `cells[2].variance`, or undefined if no field has that path. */
function labelOf(fields: Fields, path: string): string | undefined {
  const [key, ...steps] = path.split(/[.[\]]+/).filter(Boolean);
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
  return words.slice(-2).join(": ");
}

/** A message as the page shows it, with the labels of the form in place of the keys. */
export const withLabels = (fields: Fields, message: string): string =>
  message.replace(/`([^`]+)`/g, (_, path: string) => `“${labelOf(fields, path) ?? path}”`);
