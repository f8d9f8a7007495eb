import { composeReport } from "./compose.ts";
import type { Evidence } from "./evidence.ts";
import { htmlOf } from "./html.ts";
import { markdownOf } from "./markdown.ts";

/** The report in the format that its plan names. */
export async function writeReport(evidence: Evidence): Promise<string | Uint8Array> {
  const blocks = composeReport(evidence);
  if (evidence.plan.format === "docx") return (await import("./word.ts")).wordOf(blocks);
  return evidence.plan.format === "html" ? htmlOf(blocks) : markdownOf(blocks);
}
