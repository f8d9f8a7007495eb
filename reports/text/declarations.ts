// What a method declares, in words, for `describe` and the manual.
import { roleNames, shapes, type Declaration } from "../../src/estimators/declaration.ts";
import { listed } from "../../src/study/format.ts";

export function readsText({ reads }: Declaration): string {
  const options = new Map<string, string[]>();
  for (const [key, role] of Object.entries(reads.roles)) {
    options.set(roleNames[role], [...(options.get(roleNames[role]) ?? []), `\`${key}\``]);
  }
  const columns = [...options].map(([role, keys]) => `${role} (${keys.join(", ")})`);
  return `It reads ${shapes[reads.shape]}. Its columns hold ${listed(columns)}.`;
}
