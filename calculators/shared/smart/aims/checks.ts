// What the aims that concern all the regimes need of a study.
import { checkBestSetLevel, type Covariance } from "../../../../src/estimators/smart/best-set.ts";
import { structureOf } from "../../../../src/estimators/smart/structure.ts";
import { symmetricEigen } from "../../../../src/numerics/eigen.ts";
import { refuse, show } from "../../../../src/study/errors.ts";
import { formatInput } from "../../../../src/study/format.ts";
import { standardisedEffect } from "../../effect.ts";
import { checkRisks } from "../checks.ts";
import { cellMeans } from "../placement.ts";
import { regimeMeans } from "../plan.ts";
import { isBinary, type SmartTrial } from "../study.ts";
import { rankingOf } from "./best-regime.ts";

function checkCovariance(covariance: Covariance): void {
  const order = covariance.length;
  const complain = (complaint: string): never => refuse("regimeCovariance", `\`regimeCovariance\` ${complaint}.`);
  if (covariance.some((row) => row.length !== order)) complain(`has ${order} rows, so each must hold ${order} numbers`);
  const scale = Math.max(...covariance.flat().map(Math.abs));
  covariance.forEach((row, i) => {
    if (row[i] < 1e-12) complain(`has ${row[i]} on its diagonal in row ${i + 1}, but a variance must be above 0`);
    const j = row.findIndex((entry, column) => Math.abs(entry - covariance[column][i]) > 1e-9 * scale);
    if (j >= 0)
      complain(`must be symmetric, but has ${row[j]} in row ${i + 1} and ${covariance[j][i]} in row ${j + 1}`);
  });
  // A singular matrix that was rounded for print has eigenvalues a little below 0.
  const least = symmetricEigen(covariance.flat(), order).values[order - 1];
  if (least < -1e-3 * scale) complain(`has the eigenvalue ${formatInput(least)}, but must be positive semidefinite`);
}

function checkLists(study: SmartTrial): void {
  const { regimeGaps: gaps, regimeRisks: risks } = study;
  const count = (study.regimeCovariance ?? structureOf(study).regimes).length;
  if (gaps && (gaps.length !== count || !gaps.includes(0)))
    refuse(
      "regimeGaps",
      `\`regimeGaps\` is ${show(gaps)}, but must hold ${count} gaps, one for each regime, with 0 for the best.`,
    );
  if (risks && risks.length !== count)
    refuse("regimeRisks", `\`regimeRisks\` is ${show(risks)}, but must hold ${count} risks, one for each regime.`);
  if (risks) checkRisks(cellMeans(study), "regimeRisks", risks);
}

function checkSomeDiffer(study: SmartTrial): void {
  const key = (["cells", "regimeRisks", "regimeGaps"] as const).find((name) => study[name]);
  const means = key ? regimeMeans(study, cellMeans(study)) : [];
  if (key && Math.max(...means) - Math.min(...means) <= 1e-9 * Math.max(...means.map(Math.abs)))
    refuse(key, `\`${key}\` gives every regime the same mean, so there is no difference to find.`);
}

export function checkOmnibus(study: SmartTrial): void {
  checkLists(study);
  if (study.solveFor !== "power") checkSomeDiffer(study);
}

export function checkBestRegime(study: SmartTrial): void {
  checkBestSetLevel(study.alpha);
  if (study.regimeCovariance) checkCovariance(study.regimeCovariance);
  checkLists(study);
  if (study.cells || isBinary(study)) checkSomeDiffer(study);
  const key = study.difference === undefined ? "effectSize" : "difference";
  const effect = study[key];
  if (effect === undefined || study.solveFor === key) return;
  if (standardisedEffect(study) < 1e-9)
    refuse(
      key,
      `\`${key}\` is ${effect}, but must be above 0: it is the least shortfall from the best regime to exclude.`,
    );
  if (rankingOf(study).mustGo.includes(true)) return;
  const most = study.regimeGaps
    ? `The largest of \`regimeGaps\` is ${formatInput(Math.max(...study.regimeGaps))} standard deviations.`
    : "It is a difference in risk, such as 0.1.";
  refuse(key, `\`${key}\` is ${effect}, which no regime falls short by. ${most}`);
}
