// The checks of what can be added to a SMART: a tree, margins, a binary outcome over visits, and people within clusters.
import { checkMarginOrder } from "../../../src/estimators/margins.ts";
import { hasEffect, sharesFirstTreatment } from "../../../src/estimators/smart/aims.ts";
import { structureOf } from "../../../src/estimators/smart/structure.ts";
import { checkQuestion } from "../../../src/estimators/smart/tree.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import { formatInput, formatNumber } from "../../../src/study/format.ts";
import { ensured } from "../../../src/study/validate.ts";
import { checkBestRegime, checkOmnibus } from "./aims/checks.ts";
import { checkPilot } from "./aims/pilot.ts";
import { orderedCells } from "./cells.ts";
import { checkRisks } from "./checks.ts";
import { latentParts } from "./latent.ts";
import { nullMeans } from "./null-cells.ts";
import { cellMeans, visitMeans } from "./placement.ts";
import { hasResponseRates, responseRateOf } from "./plan.ts";
import { isBinary, isMultilevel, timesOf, type SmartTrial } from "./study.ts";
import { trueEffect } from "./variance.ts";

const mostBinaryVisits = 30;

/** Responders who are randomised again, or counted, must be expected. Only two regimes of `full` do without them. */
function checkResponseRates(study: SmartTrial): void {
  const { tree, responseRate, aim, smartType } = study;
  if (tree && typeof responseRate === "object") {
    const remedy = "Give one number, or each first treatment its own in the `tree`";
    refuse(
      "responseRate",
      `\`responseRate\` is ${show(responseRate)}, but a pair applies only without a \`tree\`. ${remedy}.`,
    );
  }
  if (!hasResponseRates(study) || study.regimeCovariance || (smartType === "full" && hasEffect(study))) return;
  structureOf(study).arms.forEach(({ label, options, isPlain }, arm) => {
    if (isPlain || responseRateOf(study, arm) > 0 || (options[1].length === 0 && aim !== "pilot")) return;
    const [key, value] =
      tree?.[arm].responseRate === undefined ? ["responseRate", responseRate] : [`tree[${arm}].responseRate`, 0];
    const purpose = aim === "pilot" ? "to fill every path" : `as the responders to ${show(label)} are randomised again`;
    refuse(key, `\`${key}\` is ${show(value)}, but must be above 0 ${purpose}.`);
  });
}

function checkCombinations(study: SmartTrial, sizeKey: string): void {
  const visitKey = study.baseline ? "baseline" : study.times && "times";
  const clash = (key: string, other: string, remedy: string): never =>
    refuse(key, `\`${key}\` cannot be used with ${other}. ${remedy}.`);
  if (study.baseline && study.times) clash("baseline", "`times`", "A time of 0 is already a baseline, so keep one");
  if (visitKey && study.cells && (isBinary(study) || sizeKey === "clusters"))
    clash("cells", `\`${visitKey}\` for clusters or a binary outcome`, "Give the effect in another way");
  if (visitKey && isBinary(study) && study.margin !== undefined)
    clash(
      "margin",
      `\`${visitKey}\` for a binary outcome`,
      "A margin is a difference in risk, and visits are modelled by odds",
    );
  if (study.outcome === "survival" && study.regimeContrast)
    clash("regimeContrast", "a survival outcome", "Name two regimes in `compare`");
  if (study.regimeContrast && !study.cells && sharesFirstTreatment(study))
    refuse(
      "regimeContrast",
      `\`regimeContrast\` is ${show(study.regimeContrast)}, which sums to 0 within every arm, so no single effect describes it. Give the outcome on each path in \`cells\`.`,
    );
  if (!isMultilevel(study)) return;
  const nested = '`secondUnit` "person"';
  if (!hasEffect(study))
    refuse("aim", `\`aim\` is "${study.aim}", but must be one with a single effect with ${nested}.`);
  if (visitKey) clash(visitKey, nested, "Plan for one measurement");
  if (study.cells) clash("cells", nested, "Give the effect in another way");
}

const isSolvingForEffect = ({ solveFor }: SmartTrial): boolean =>
  !["n", "clusters", "clusterSize", "power"].includes(solveFor);

function checkMargin(study: SmartTrial, margin: number | readonly number[]): void {
  checkMarginOrder(margin);
  const complain = (rule: string): never => refuse("margin", `\`margin\` is ${show(margin)}, but ${rule}.`);
  const [limits, { controlRisk, outcome }] = [[margin].flat(), study];
  if (outcome === "survival" && !(typeof margin === "number" && margin >= 0.001 && margin <= 1000))
    complain("for this outcome must be one hazard ratio from 0.001 to 1,000, such as 1.3");
  if (
    controlRisk !== undefined &&
    limits.some((limit) => !(controlRisk + limit > 1e-12 && controlRisk + limit < 1 - 1e-12))
  )
    complain(
      `must be a difference in risk above ${formatInput(-controlRisk)} and below ${formatInput(1 - controlRisk)}, given \`controlRisk\``,
    );
  if (isSolvingForEffect(study)) return;
  if (isBinary(study)) checkRisks(nullMeans(study)[0], "margin", margin);
  if (study.solveFor === "power") return;
  const effect = outcome === "survival" ? ensured(study.hazardRatio) : trueEffect(study, cellMeans(study));
  const noise = 1e-12 * Math.max(...limits.map(Math.abs));
  if (limits.some((limit) => Math.abs(effect - limit) <= noise))
    complain("that is the very effect assumed, so no size has power. The two must differ");
  if (limits.length === 2 && (effect < limits[0] || effect > limits[1]))
    complain(`the assumed effect of ${formatNumber(effect)} must lie between the two, or no size has power`);
}

function checkSomeEffect(study: SmartTrial): void {
  for (const [key, none] of [
    ["effectSize", 0],
    ["difference", 0],
    ["hazardRatio", 1],
  ] as const) {
    if (study[key] === none && study.solveFor !== key)
      refuse(key, `\`${key}\` is ${none}, but must be a number other than ${none}, unless there is a \`margin\`.`);
  }
}

/** Refuses correlations over visits that a binary outcome's risks cannot have. */
export function checkBinaryVisits(study: SmartTrial): void {
  const times = timesOf(study);
  if (!times || !isBinary(study)) return;
  if (times.length > mostBinaryVisits)
    refuse("times", `\`times\` has ${times.length} visits, but a binary outcome may have at most ${mostBinaryVisits}.`);
  if (study.treatedRisk === undefined) return;
  const means = visitMeans(study);
  means[0].forEach((_, cell) =>
    latentParts(
      study,
      means.map((atVisit) => atVisit[cell]),
    ),
  );
}

/** Whoever responds is known only at the change, so until then an arm's paths cannot differ. */
function checkEarlyMeans(study: SmartTrial): void {
  const { times = [], changeTime = 0 } = study;
  const [{ cells }, given] = [structureOf(study), orderedCells(study)];
  const early = given.map(({ mean = 0 }) => String([mean].flat().slice(0, times.indexOf(changeTime) + 1)));
  const odd = cells.findIndex(({ arm }, at) => early[at] !== early[cells.findIndex((cell) => cell.arm === arm)]);
  if (odd < 0) return;
  const key = `cells[${study.cells?.indexOf(given[odd])}].mean`;
  refuse(
    key,
    `\`${key}\` must agree with the other paths of its arm up to \`changeTime\`, as \`responseCorrelation\` judges response on those visits.`,
  );
}

/** `checkUsual` is the plain design's own check, which needs a sound tree. */
export function checkAdditions<S extends SmartTrial>(study: S, sizeKey: string, checkUsual?: (study: S) => void): void {
  checkQuestion(study);
  checkResponseRates(study);
  checkCombinations(study, sizeKey);
  if (study.aim === "pilot") checkPilot(study, sizeKey);
  checkUsual?.(study);
  if (study.aim === "best-regime") checkBestRegime(study);
  else if (study.margin === undefined) checkSomeEffect(study);
  else checkMargin(study, study.margin);
  if (study.aim === "omnibus") checkOmnibus(study);
  checkBinaryVisits(study);
  if (study.cells && study.responseCorrelation) checkEarlyMeans(study);
}
