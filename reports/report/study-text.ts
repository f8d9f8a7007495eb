import { formatVersion } from "../../calculators/core/format.ts";
import type { Draft } from "../../src/study/fields.ts";

/** JSON with a line for each key, which is shorter on paper than a line for each number. */
export function studyText({ $schema, ...study }: Draft): string {
  const entries = Object.entries({ version: formatVersion, ...study }).filter(([, value]) => value !== undefined);
  return `{\n${entries.map(([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)}`).join(",\n")}\n}`;
}
