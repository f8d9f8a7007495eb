// A simulation described by its aim, data generation, estimand, method and performance measures.
import { formatInput, formatNumber } from "../../src/study/format.ts";
import type { Grid } from "../drawing/svg.ts";
import { valueText } from "../values.ts";
import type { Evidence } from "./evidence.ts";

export function ademp({ design, study, simulation, calibration, methods }: Evidence): Grid {
  const { replicates, seed } = simulation;
  const analyses = Object.entries(simulation.analyses);
  const named = (label: string, text: string): string => (analyses.length > 1 ? `${label}: ${text}` : text);
  const hasNull = analyses.some(([, { typeIError }]) => typeIError !== undefined);
  const estimands = analyses.map(([label, { truth }]) =>
    named(
      label,
      truth === undefined
        ? "The quantities that the method targets under the generating model."
        : `The method's target under the generating model, whose true value is ${formatNumber(truth, 4)} (for a ratio, on the log scale).`,
    ),
  );
  const methodTexts = methods.map(({ title, options }, index) => {
    const settings = options.map(
      ([label, value]) => `${label.replace(/\?$/, "")}: ${valueText(value).replaceAll("\n", " / ")}.`,
    );
    return named(analyses[index][0], `${title} (${analyses[index][1].analysis.method}). ${settings.join(" ")}`);
  });
  return {
    header: ["Item", "In this simulation"],
    rows: [
      [
        "Aim",
        `To ${calibration ? "find the smallest size that reaches the target, and to " : ""}measure how the planned analysis performs at the planned size.`,
      ],
      [
        "Data generation",
        `${design.generation?.(study) ?? "Trials were drawn under the assumptions above."} There were ${formatInput(replicates)} trials with the assumed effect${hasNull ? " and as many with none" : ""}, from seed ${seed}.`,
      ],
      ["Estimand", estimands.join("\n")],
      ["Method", methodTexts.join("\n")],
      [
        "Performance",
        `The measures in the next table, each with its Monte Carlo standard error where it has one (at most ${formatNumber(50 / Math.sqrt(replicates), 2)} points for a rate). Failed fits are counted, and left out of the other measures.`,
      ],
    ],
  };
}
