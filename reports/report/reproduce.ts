// A study and a report's options, as the command takes them.
import { formatVersion } from "../../calculators/core/format.ts";
import type { Varied } from "../../simulations/planning/grid.ts";
import type { LearningPlan } from "../../simulations/planning/learning-curve.ts";
import type { Prior } from "../../simulations/planning/priors.ts";
import type { Draft } from "../../src/study/fields.ts";
import { shellLine } from "../shell.ts";
import type { ReportPlan } from "./evidence.ts";

export const extensions = { html: "html", markdown: "md", docx: "docx" } as const;

/** Values that a plain list would misread are written as a JSON list. */
export const varyFlags = (vary: Varied): string[] =>
  Object.entries(vary).flatMap(([path, values]) => {
    const isPlain = values.every((value) => typeof value !== "string" || /^(?!true$|false$)[a-z][\w-]*$/i.test(value));
    return ["--vary", `${path}=${isPlain ? values.join(",") : JSON.stringify(values)}`];
  });

const priorText = (prior: Prior): string =>
  "mean" in prior ? `${prior.mean}+-${prior.sd}` : `${prior.lower}:${prior.upper}`;

const curveFlags = ({ sizes, replicates, analyses = [] }: LearningPlan): string[] => [
  ...["--learning-curve", sizes.join(","), "--curve-replicates", String(replicates)],
  ...analyses.flatMap((label) => ["--curve-analysis", label]),
];

export function reproducingCommand(plan: ReportPlan): string {
  const {
    replicates,
    seed,
    data,
    calibrate,
    compare,
    vary = {},
    by,
    fixedSize,
    uncertainty = {},
    target,
    format,
  } = plan;
  const words = [
    ["trialwright", "report", "study.json", "--replicates", replicates, "--seed", seed],
    plan.generator ? ["--generator", plan.generator] : [],
    data ? ["--data", "pilot.csv"] : [],
    calibrate ? ["--calibrate"] : [],
    compare ? ["--compare"] : [],
    plan.departures ? ["--departures", "departures.json"] : plan.stress ? ["--stress"] : [],
    varyFlags(vary),
    by ? ["--by", by] : [],
    fixedSize ? ["--fixed-size"] : [],
    Object.entries(uncertainty).flatMap(([path, prior]) => ["--uncertainty", `${path}=${priorText(prior as Prior)}`]),
    target === undefined ? [] : ["--target", target],
    plan.learningCurve ? curveFlags(plan.learningCurve) : [],
    ["--output", `report.${extensions[format]}`],
  ];
  return shellLine(words.flat().map(String));
}

/** JSON with a line for each key, which is shorter on paper than a line for each number. */
export function studyText({ $schema, ...study }: Draft): string {
  const entries = Object.entries({ version: formatVersion, ...study }).filter(([, value]) => value !== undefined);
  return `{\n${entries.map(([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)}`).join(",\n")}\n}`;
}
