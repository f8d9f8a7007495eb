import { refuse, show } from "../../../../src/study/errors.ts";
import { formatNumber } from "../../../../src/study/format.ts";
import type { ClusterSizes } from "../../../../src/trial/size-distribution.ts";
import { unitKeyOf } from "../adding.ts";
import { hasLines } from "./keys.ts";
import { factorOf, type Visited } from "./model.ts";
import { fewestUnits } from "./variance.ts";

function checkRetention({ times, retention }: Visited): void {
  if (!retention) return;
  const given = `\`retention\` is ${show(retention)}`;
  if (retention.length !== times.length)
    refuse("retention", `${given}, but must have ${times.length} shares, one for each of \`times\`.`);
  if (retention.some((share, at) => share > retention[at - 1]))
    refuse("retention", `${given}, but must never rise, since nobody who leaves returns.`);
  if (retention.some((share) => share < 0.01)) refuse("retention", `${given}, but each share must be at least 0.01.`);
  if (times[0] === 0 && retention[0] !== 1) refuse("retention", `${given}, but must be 1 at baseline, the time 0.`);
}

function checkLines(study: Visited): void {
  const why = study.contrast === "slope" ? "A slope needs" : "Give all or none of";
  for (const key of ["interceptVariance", "slopeVariance", "residualVariance"] as const) {
    if (study[key] === undefined)
      refuse(
        key,
        `\`${key}\` is missing. ${why} the variances of intercepts, slopes and residuals, each a number from 0 up.`,
      );
  }
  for (const key of ["iac", "correlation"] as const) {
    if (study[key] !== undefined)
      refuse(
        key,
        `\`${key}\` cannot be used with \`residualVariance\`. They are ways to give the covariance. Keep one.`,
      );
  }
  if (study.difference === undefined && study.solveFor !== "difference")
    refuse("difference", "`difference` is missing. It must be a number, in the outcome's own units.");
}

function checkCorrelation({ times, correlation, iac }: Visited): void {
  if (typeof correlation !== "object") {
    if (iac === undefined)
      refuse("iac", "`iac` is missing. With `times` it must be a number of at least 0 and below 1.");
    return;
  }
  if (correlation.length !== times.length)
    refuse(
      "correlation",
      `\`correlation\` has ${correlation.length} rows, but must have ${times.length}, one for each of \`times\`.`,
    );
  if (!factorOf(correlation))
    refuse(
      "correlation",
      "`correlation` must be positive definite. No visits can have all these correlations at once.",
    );
}

export function checkVisits(study: Visited, sizes?: ClusterSizes): void {
  const [{ times }, key] = [study, unitKeyOf(study)];
  if (times.some((time, at) => time <= times[at - 1]))
    refuse("times", `\`times\` is ${show(times)}, but each must be later than the one before.`);
  checkRetention(study);
  (hasLines(study) ? checkLines : checkCorrelation)(study);
  if (sizes && sizes.cv > 0.7) {
    const spread = study.clusterSizeRange ? "clusterSizeRange" : "clusterSizeCv";
    refuse(spread, `\`${spread}\` gives a CV of ${formatNumber(sizes.cv)}, but with \`times\` it must be at most 0.7.`);
  }
  const fewest = fewestUnits(study, sizes !== undefined);
  if (study.solveFor !== key && Number(study[key]) < fewest)
    refuse(
      key,
      `\`${key}\` is ${String(study[key])}, but must be at least ${fewest} to estimate the covariance of these \`times\`.`,
    );
}
