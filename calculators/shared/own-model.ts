// The input that holds a user's own model. Its formulas are parsed only where trials are drawn, which keeps pages light.
import { refuse, show } from "../../src/study/errors.ts";
import type { CustomField } from "../../src/study/fields.ts";
import { groups } from "../../src/study/keys.ts";

export const modelLimits = { lines: 100, lineLength: 500, depth: 20, formulas: 40, stages: 3 } as const;

const valid = `formulas such as "x = normal(0, 1)", as text or a list, in at most ${modelLimits.lines} lines of ${modelLimits.lineLength} characters`;

export function modelLines(value: unknown, path = "model"): string[] {
  const isText = typeof value === "string" || (Array.isArray(value) && value.every((line) => typeof line === "string"));
  const lines = isText
    ? [value]
        .flat()
        .join("\n")
        .trimEnd()
        .split(/\r\n|\r|\n/)
    : [];
  if (
    lines.join("") === "" ||
    lines.length > modelLimits.lines ||
    lines.some(({ length }) => length > modelLimits.lineLength)
  )
    refuse(path, `\`${path}\` is ${show(value)}, but must be ${valid}.`);
  return lines;
}

export const modelField = {
  kind: "custom",
  valid,
  read: (value, path): string | readonly string[] => modelLines(value, path),
  editor: "model",
  group: groups.design,
  label: "Your model",
  help: "One formula a line, in time order. treatment(0.5) is a decision, coded 1 or 0. The last line is the outcome, y.",
} as const satisfies CustomField;

export const exampleModel = [
  "x1 = normal(0, 1)  # baseline severity",
  "a1 = treatment(0.5)",
  "x2 = 0.5 * x1 + normal(0, 1)  # at week 6",
  "a2 = treatment(0.5)",
  "y = 1 + x1 + a1 * (0.5 - x1) + a2 * (0.2 + 0.5 * x2) + normal(0, 1)",
];

/** Whether it plainly has two decisions, each randomised for everyone. */
export function isTwiceRandomised(model: string | readonly string[]): boolean {
  const text = [model].flat().join("\n").replace(/#.*/g, "");
  return text.match(/\btreatment\s*\(/g)?.length === 2 && text.match(/\btreatment\s*\([\d\s./]*\)/g)?.length === 2;
}

export const modelInWords = (model: string | readonly string[]): string =>
  modelLines(model)
    .flatMap((line) => line.replace(/#.*/s, "").trim() || [])
    .join("; ");
