// Values that are each valid but do not go together.
import { measureTerms } from "../../src/estimators/win-statistics/measures.ts";
import { refuse, show } from "../../src/study/errors.ts";
import { formatInput, formatNumber } from "../../src/study/format.ts";
import { allocationBlock, checkArms } from "../shared/arms.ts";
import { checkBlocks } from "../shared/randomisation.ts";
import { totalOf, type Shares } from "./categories.ts";
import { checkColumns, type Endpoint } from "./endpoints.ts";
import { fitsMao } from "./hierarchy/mao.ts";
import { correlationFactor, hierarchyOf, type Hierarchy } from "./hierarchy/population.ts";
import { hasClusters, sizeKeyOf, splitsClusters, type WinStudy } from "./inputs.ts";
import { clusterCounts, fewestSplit, steadyClusters } from "./layout.ts";
import { summaryChances } from "./summary.ts";

const mostEvents = 100;

function checkSum(key: string, shares: Shares): void {
  const total = totalOf(shares);
  if (Math.abs(total - 1) <= 1e-6 + 1e-12) return;
  refuse(key, `\`${key}\` sums to ${formatNumber(total, 8)}, but the shares must sum to 1.`);
}

function checkShares(
  prefix: string,
  { controlProbabilities: control, treatedProbabilities: treated }: Partial<Endpoint>,
): void {
  if (!control) return;
  const [controlKey, treatedKey] = [`${prefix}controlProbabilities`, `${prefix}treatedProbabilities`];
  checkSum(controlKey, control);
  if (control.filter((share) => share > 0).length < 2) {
    refuse(controlKey, `\`${controlKey}\` is ${show(control)}, but at least two of its shares must be above 0.`);
  }
  if (!treated) return;
  if (treated.length !== control.length) {
    refuse(
      treatedKey,
      `\`${treatedKey}\` has ${treated.length} shares, but must have ${control.length}, as \`${controlKey}\` does.`,
    );
  }
  checkSum(treatedKey, treated);
}

function checkEndpoint({ endpoints, accrualTime, followUp }: Hierarchy, index: number): void {
  const [endpoint, prefix] = [endpoints[index], `endpoints[${index}].`];
  checkShares(prefix, endpoint);
  if (
    endpoint.type === "ordinal" &&
    (endpoint.oddsRatio === undefined) === (endpoint.treatedProbabilities === undefined)
  ) {
    refuse(`${prefix}oddsRatio`, `Give exactly one of \`${prefix}oddsRatio\` and \`${prefix}treatedProbabilities\`.`);
  }
  if (endpoint.terminal && endpoints.findIndex(({ terminal }) => terminal) < index) {
    refuse(
      `${prefix}terminal`,
      `\`${prefix}terminal\` is true, but an earlier endpoint already ends follow-up. At most one may.`,
    );
  }
  for (const key of endpoint.type === "count" ? (["controlRate", "treatedRate"] as const) : []) {
    const most = mostEvents / (accrualTime + followUp);
    if ((endpoint[key] ?? 0) <= most) continue;
    refuse(
      prefix + key,
      `\`${prefix}${key}\` is ${endpoint[key]}, but must be at most ${formatInput(most)}, which is ${mostEvents} events a person over the trial. Check that rates and times share one unit.`,
    );
  }
}

function checkCorrelation(hierarchy: Hierarchy): void {
  const { endpointCorrelation: given, endpoints } = hierarchy;
  const [key, count] = ["endpointCorrelation", endpoints.length];
  if (typeof given === "object" && given.length !== count) {
    refuse(
      key,
      `\`${key}\` has ${given.length} rows, but must have ${count}, one for each endpoint, or be one number.`,
    );
  }
  if (correlationFactor(hierarchy)) return;
  const valid =
    typeof given === "number"
      ? `With ${count} endpoints it must be above ${formatNumber(-1 / (count - 1))} and below 1`
      : "No endpoints can have all these correlations at once: move them towards 0, or give them signs that agree";
  refuse(key, `\`${key}\` is ${show(given)}, but must give a positive definite matrix. ${valid}.`);
}

function checkHierarchy(study: WinStudy): void {
  const hierarchy = hierarchyOf(study);
  if (hierarchy.accrualTime + hierarchy.followUp === 0)
    refuse("followUp", "`followUp` is 0, but must be above 0 when `accrualTime` is 0.");
  checkColumns(hierarchy.endpoints);
  hierarchy.endpoints.forEach((_, index) => checkEndpoint(hierarchy, index));
  checkCorrelation(hierarchy);
  if (study.copula === "gumbel" && hasClusters(study))
    refuse("copula", '`copula` is "gumbel", but must be "gaussian" with clusters.');
  if (study.formula === "mao" && !fitsMao(study)) {
    refuse(
      "formula",
      '`formula` is "mao", which needs exactly a terminal and then a non-terminal survival endpoint, no thresholds, and the Gumbel `copula`. Use "alternative".',
    );
  }
}

function checkLayout(study: WinStudy): void {
  const key = sizeKeyOf(study);
  const size = study.solveFor === key ? undefined : study[key];
  if (!splitsClusters(study)) return size === undefined ? undefined : checkArms(key, size, study.allocation);
  if (study.solveFor !== "clusterSize" && (study.clusterSize ?? 2) < 2) {
    refuse(
      "clusterSize",
      `\`clusterSize\` is ${study.clusterSize}, but must be at least 2 for a cluster to hold both arms.`,
    );
  }
  if (size !== undefined && clusterCounts(study, size).split < fewestSplit) {
    refuse(
      key,
      `\`clusters\` is ${size}, which leaves fewer than ${fewestSplit} with both arms. Use at least ${steadyClusters(study)}, or raise \`mixedShare\`.`,
    );
  }
}

export function check(study: WinStudy): void {
  if (study.endpoints) checkHierarchy(study);
  else if (study.controlProbabilities) checkShares("", study);
  else if (!measureTerms.some((term) => term === study.solveFor && study[term] === undefined)) summaryChances(study);
  checkLayout(study);
  checkBlocks(study, allocationBlock(study.allocation));
}
