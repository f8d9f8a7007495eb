// A simulation described by its aim, data generation, estimand, method and performance measures.
import { capitalised, formatChance, formatInput, formatNumber } from "../../src/study/format.ts";
import { verbatim } from "../../src/study/names.ts";
import type { Performance, Simulation } from "../../src/study/results.ts";
import type { FullAccount } from "../accounts/accounts.ts";
import type { Grid } from "../drawing/svg.ts";
import { ownFigures } from "../grids.ts";
import { detailLabel, isShareDetail } from "../labels.ts";
import { valueText } from "../values.ts";
import { table, type Block } from "./document.ts";
import type { Evidence } from "./evidence.ts";

/** The table of inputs has these, or they only steer the arithmetic. */
const unremarkable =
  /column|term\b|level|sides|seed|to simulate|^Share|^Who is|^What is|type of outcome|outcome type|updates|^Starts|^Margin/i;

/** Settings that are switched off, or that are lists of columns, say nothing that a reviewer needs. */
function methodText({ title, options }: Evidence["methods"][number]): string {
  const settings = options.flatMap(([label, value]) => {
    const name = label.replace(/\?$/, "");
    if (value === false || value === 0 || value instanceof Object || unremarkable.test(name)) return [];
    return `${name}: ${valueText(typeof value === "number" ? Number(value.toPrecision(4)) : value)}.`;
  });
  return [`${title}.`, ...settings].join(" ");
}

export function ademp({ found, methods }: Evidence, simulation: Simulation, account: FullAccount): Block {
  const { replicates, seed } = simulation;
  const analyses = Object.entries(simulation.analyses);
  const hasNull = analyses.some(([, { typeIError }]) => typeIError !== undefined);
  const rows = [
    [
      "Aim",
      `To ${found ? "find the smallest size that reaches the target, and to " : ""}measure how the planned analysis performs at the planned size.`,
    ],
    [
      "Data generation",
      `${account.generation.join(" ")} There were ${formatInput(replicates)} trials${hasNull ? " with the assumed effect and as many under the null hypothesis" : ""}, from seed ${seed}.`,
    ],
    ...(account.estimand ? [["Estimand", `${capitalised(account.estimand)}.`]] : []),
    [
      "Method",
      methods
        .map((method, at) => (analyses.length > 1 ? `${verbatim(analyses[at][0])}: ` : "") + methodText(method))
        .join("\n"),
    ],
    [
      "Performance",
      "The measures in the next table. A trial that could not be analysed counts against the power, and is left out of the other measures.",
    ],
  ];
  return table(
    "The simulation, described by the ADEMP scheme of Morris, White and Crowther (2019).",
    { header: ["Item", "In this simulation"], rows },
    true,
  );
}

/** Of a method's own figures, those that say how good a learned regime is. The rest are its internals. */
const regimeFigures = /^(value|optimalValue|regret|withinTolerance|agreement\.all)$/;

/** `scale` is that of the estimates, and `chance` the name of the power. */
function measuresOf(performance: Performance, scale: string, chance: string): string[][] {
  const rate = (name: string, value?: number, mcse = 0): string[][] =>
    value === undefined ? [] : [[name, formatChance(value), `${(100 * mcse).toFixed(1)} points`]];
  const amount = (name: string, value?: number, mcse?: number): string[][] =>
    value === undefined
      ? []
      : [
          [
            `${name} (${scale})`,
            formatNumber(Math.abs(value) < 1e-9 ? 0 : value, mcse ? 2 : 3),
            mcse ? formatNumber(mcse, 2) : "",
          ],
        ];
  const {
    unconditionalPower,
    unconditionalPowerMcse,
    power,
    powerMcse,
    typeIError,
    typeIErrorMcse,
    coverage,
    coverageMcse,
    failed,
  } = performance;
  return [
    ...rate(chance, unconditionalPower, unconditionalPowerMcse),
    ...(failed > 0 ? rate(`${chance} among trials that could be analysed`, power, powerMcse) : []),
    ...rate("Type I error", typeIError, typeIErrorMcse),
    ...rate("Coverage of the confidence interval", coverage, coverageMcse),
    ...amount("True value", performance.truth),
    ...amount("Bias", performance.bias, performance.biasMcse),
    ...amount("Standard deviation of the estimates", performance.empiricalSe),
    ...amount("Mean standard error", performance.modelSe),
    ...[...ownFigures(performance)]
      .filter(([path]) => regimeFigures.test(path))
      .map(([path, value]) => [
        detailLabel(path.replace(".all", "")),
        isShareDetail(path) ? formatChance(value) : formatNumber(value),
        "",
      ]),
    ["Trials that could not be analysed", formatInput(failed), ""],
  ];
}

/** A table for each analysis. Only the recommended one is known to estimate on the design's scale. */
export const performanceTables = (
  { study }: Evidence,
  { analyses }: Simulation,
  { scale }: FullAccount,
  chance: string,
): Block[] =>
  Object.entries(analyses).map(([label, performance]) => {
    const own = study.analyses || !scale ? "as the method estimates it, with a ratio on the log scale" : scale;
    const grid: Grid = {
      header: ["Measure", "Estimate", "Monte Carlo standard error"],
      rows: measuresOf(performance, own, chance),
    };
    return table(
      `Simulated performance of ${label === "primary" ? "the planned analysis" : `“${verbatim(label)}”`}.`,
      grid,
    );
  });
