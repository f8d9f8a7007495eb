import { composeReport } from "./compose.ts";
import type { Block } from "./document.ts";
import type { Evidence, ReportPlan } from "./evidence.ts";
import { htmlOf } from "./html.ts";
import { markdownOf } from "./markdown.ts";

export async function writeBlocks(
  blocks: readonly Block[],
  format: ReportPlan["format"],
): Promise<string | Uint8Array> {
  if (format === "docx") return (await import("./word.ts")).wordOf(blocks);
  return format === "html" ? htmlOf(blocks) : markdownOf(blocks);
}

export const writeReport = (evidence: Evidence): Promise<string | Uint8Array> =>
  writeBlocks(composeReport(evidence), evidence.plan.format);
