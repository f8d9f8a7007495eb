// What `list` and `describe` print.
import type { Design } from "../../calculators/core/design.ts";
import { fieldsOf } from "../../calculators/core/read-study.ts";
import { fieldsForData } from "../../src/estimators/data/keys.ts";
import type { Estimator } from "../../src/estimators/estimator.ts";
import type { Draft, Fields } from "../../src/study/fields.ts";
import { capitalised } from "../../src/study/format.ts";
import { describeKeys } from "../keys.ts";
import { readsText } from "./declarations.ts";
import { blocks, wrapped } from "./layout.ts";

type Entry = Pick<Design, "id" | "title" | "summary">;

function entriesText(entries: readonly Entry[]): string {
  const width = Math.max(...entries.map(({ id }) => id.length));
  return entries.map(({ id, title, summary }) => wrapped(`${title}. ${summary}`, `  ${id.padEnd(width)}  `)).join("\n");
}

export const catalogueText = (designs: readonly Entry[], methods: readonly Entry[]): string =>
  blocks(
    `Designs\n${entriesText(designs)}`,
    `Analysis methods\n${entriesText(methods)}`,
    "Next: trialwright describe NAME",
  );

function keysText(fields: Fields): string {
  const keys = describeKeys(fields);
  const width = Math.max(...keys.map(({ key }) => key.length));
  const lines = keys.map(({ key, label, help, valid, only, required, default: preset }) => {
    const status = required ? " Required." : preset === undefined ? "" : ` Default: ${preset}.`;
    const text = `${label}${label.endsWith("?") ? "" : "."} ${help} ${capitalised(valid)}.${status}${only ? ` Applies only ${only}.` : ""}`;
    return wrapped(text, `  ${key.padEnd(width)}  `);
  });
  return `Keys\n${lines.join("\n")}`;
}

export const exampleStudy = (design: Design, index = 0): Draft => ({
  design: design.id,
  ...design.examples[index].study,
});

export function designText(design: Design): string {
  const examples = design.examples.map(({ title, about }, index) =>
    wrapped(`${title}${/[.?]$/.test(title) ? "" : "."} ${about}`, `  ${index + 1}. `),
  );
  return blocks(
    `${design.title}\n${wrapped(design.summary)}`,
    keysText(fieldsOf(design)),
    `Examples\n${examples.join("\n")}`,
    `To start from the first: trialwright describe ${design.id} --example > study.json`,
    JSON.stringify(exampleStudy(design), null, 2),
  );
}

export const methodText = (method: Estimator): string =>
  blocks(
    `${method.title}\n${wrapped(method.summary)}`,
    `Data\n${wrapped(readsText(method), "  ")}`,
    `In R\n${wrapped(method.inR, "  ")}`,
    keysText(fieldsForData(method)),
    JSON.stringify({ method: method.id }, null, 2),
  );
