// The result of a search for a layout, as a terminal shows it.
import type { Design } from "../../calculators/core/design.ts";
import type { WedgeDetails } from "../../calculators/stepped-wedge/formula.ts";
import type { Optimised } from "../../simulations/plan.ts";
import { frontierSentence, searchSentence } from "../figures/frontier.ts";
import { blocks, gridText, wrapped } from "./layout.ts";
import { stressText } from "./planning.ts";
import { calculationText } from "./summaries.ts";

export function optimisedText(design: Design, result: Optimised): string {
  const { layout, clustersPerSequence } = result.details as unknown as WedgeDetails;
  const grid = gridText({
    header: ["Clusters", ...layout[0].map((_, period) => String(period + 1))],
    rows: layout.map((row, at) => [clustersPerSequence[at], ...row].map((entry) => String(entry ?? "."))),
  });
  return blocks(
    `The best layout found, by period: 0 is control, 1 is treated, and a dot is not measured\n${grid}`,
    wrapped(frontierSentence(result)),
    `${calculationText(design, result).trimEnd()}\n${wrapped(searchSentence(result), "  ")}`,
    result.stress && stressText(design, result.stress).trimEnd(),
  );
}
