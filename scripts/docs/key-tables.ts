// The manual's tables of keys, which stand between <!-- keys of design ID --> (or method ID) and <!-- end -->.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fieldsOf } from "../../calculators/core/read-study.ts";
import { designs } from "../../calculators/core/registry.ts";
import { describeKeys } from "../../reports/keys.ts";
import { readsText } from "../../reports/text/declarations.ts";
import type { Estimator } from "../../src/estimators/estimator.ts";
import { estimators } from "../../src/estimators/registry.ts";
import type { Fields } from "../../src/study/fields.ts";
import { lookUp } from "../../src/study/validate.ts";

export const manualPages = (): string[] => [
  "README.md",
  ...readdirSync("docs", { recursive: true, encoding: "utf8" }).flatMap((name) =>
    name.endsWith(".md") ? [join("docs", name)] : [],
  ),
];

/** The page on studies explains these once. */
const commonKeys = ["version", "design", "truth", "analyses"];

function tableOf(fields: Fields): string {
  const rows = describeKeys(fields)
    .filter(({ key }) => !commonKeys.includes(key))
    .map(({ key, label, help, valid, only, required, default: preset }) => [
      `\`${key}\``,
      `${label}${label.endsWith("?") ? "" : "."} ${help}${only ? ` Only ${only}.` : ""}`,
      valid,
      required ? "required" : (preset ?? ""),
    ]);
  const lines = [["Key", "Meaning", "Valid", "Default"], ["---", "---", "---", "---"], ...rows];
  return lines.map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`).join("\n");
}

const methodSection = (method: Estimator): string =>
  [`**Data.** ${readsText(method)}`, `**In R.** ${method.inR}`, tableOf(method.fields)].join("\n\n");

export const withKeyTables = (page: string): string =>
  page.replace(
    /^(<!-- keys of (design|method) (\S+) -->)[^]*?<!-- end -->/gm,
    (_, start: string, kind: string, id: string) => {
      const body =
        kind === "design" ? tableOf(fieldsOf(lookUp(designs, id, kind))) : methodSection(lookUp(estimators, id, kind));
      return `${start}\n\n${body}\n\n<!-- end -->`;
    },
  );
