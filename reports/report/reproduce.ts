// A study and a report's options, as the command takes them.
import { software } from "../../calculators/shared/wording.ts";
import type { Varied } from "../../simulations/planning/grid.ts";
import type { LearningPlan } from "../../simulations/planning/learning-curve.ts";
import type { Prior } from "../../simulations/planning/priors.ts";
import { shellLine } from "../shell.ts";
import { heading, paragraph, type Block } from "./document.ts";
import type { Evidence } from "./evidence.ts";
import { extensions, type ReportPlan } from "./options.ts";
import { studyText } from "./study-text.ts";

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

function reproducingCommand(plan: ReportPlan): string {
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
    plan.confirm ? [] : ["--no-confirm"],
    plan.keepAnalysis ? ["--keep-analysis"] : [],
    plan.sensitivity ? [] : ["--no-sensitivity"],
    plan.scenarios ? ["--scenarios", "scenarios.json"] : [],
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

export function reproduction({ given, plan }: Evidence): Block[] {
  const files = { departures: plan.departures, scenarios: plan.scenarios };
  return [
    heading("Reproducing these results"),
    ...paragraph(
      `With ${software}, this command gives these results again. The study below it is the file study.json${plan.data ? ", and the pilot data are pilot.csv" : ""}.`,
    ),
    { kind: "code", text: reproducingCommand(plan) },
    { kind: "code", text: studyText(given) },
    ...Object.entries(files).flatMap(([name, content]): Block[] =>
      content ? [...paragraph(`This is the file ${name}.json.`), { kind: "code", text: JSON.stringify(content) }] : [],
    ),
  ];
}
