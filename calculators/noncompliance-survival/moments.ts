// Compliers, never-takers and always-takers, and the large-sample variances of their mixture. Time is in landmarks.
import { gammaCdf, logGamma } from "../../src/numerics/distributions.ts";
import { ensured } from "../../src/study/validate.ts";
import { treatedShare } from "../shared/arms.ts";
import { constantLoss, lossRule } from "../shared/landmark/censoring.ts";
import { complierShare, type Noncompliance } from "./inputs.ts";

export interface Group {
  readonly share: number;
  readonly received: 0 | 1;
  /** The cumulative hazard at the landmark. */
  readonly hazard: number;
}

/** In one arm: compliers, never-takers and always-takers. */
export function groupsOf(study: Noncompliance, arm: 0 | 1): Group[] {
  const { neverTakers = 0, alwaysTakers = 0, neverTakerHazardRatio = 1, alwaysTakerHazardRatio = 1 } = study;
  const untreated = -Math.log(ensured(study.controlSurvival));
  const treated = untreated * ensured(study.hazardRatio);
  return [
    { share: complierShare(study), received: arm, hazard: arm === 1 ? treated : untreated },
    { share: neverTakers, received: 0, hazard: untreated * neverTakerHazardRatio },
    { share: alwaysTakers, received: 1, hazard: treated * alwaysTakerHazardRatio },
  ];
}

const total = (groups: readonly Group[], f: (group: Group) => number): number =>
  groups.reduce((sum, group) => sum + group.share * f(group), 0);

const survivalAt = ({ hazard }: Group, shape: number, until: number): number => Math.exp(-hazard * until ** shape);

/** The integral of u^(power − 1) × S(u) from 0 to `until`. */
function area({ hazard }: Group, shape: number, until: number, power = 1): number {
  const [order, x] = [power / shape, hazard * until ** shape];
  if (x < 1e-4) return until ** power * (1 / power - x / (power + shape) + x ** 2 / (2 * (power + 2 * shape)));
  return (Math.exp(logGamma(order)) * hazard ** -order * gammaCdf(x, order)) / shape;
}

/** Among compliers, at or up to `until` landmarks. */
export function complierEffect(study: Noncompliance, estimand: "survival" | "rmst", until = 1): number {
  const [control, treated] = ([0, 1] as const).map((arm) =>
    (estimand === "rmst" ? area : survivalAt)(groupsOf(study, arm)[0], study.shape ?? 1, until),
  );
  return (treated - control) * (estimand === "rmst" ? study.landmark : 1);
}

/** What censoring adds to one arm's variance, for each unit of d{1/K} at time r. */
function lostAt(groups: readonly Group[], shape: number, isMean: boolean, r: number): number {
  if (!isMean) {
    const cells = [0, 1].map((received) => groups.filter((group) => group.received === received));
    return cells.reduce((sum, cell) => {
      const [end, now] = [1, r].map((at) => total(cell, (group) => survivalAt(group, shape, at)));
      return now > 0 ? sum + end * (1 - end / now) : sum;
    }, 0);
  }
  const now = total(groups, (group) => survivalAt(group, shape, r));
  const [ahead, moment] = [1, 2].map((power) =>
    total(groups, (group) => area(group, shape, 1, power) - area(group, shape, r, power)),
  );
  return now > 1e-12 ? 2 * (moment - r * ahead) - ahead ** 2 / now : 0;
}

/** Variances are n times those of the estimates. */
export interface Moments {
  readonly effect: number;
  readonly variance: number;
  readonly ittVariance: number;
  readonly complianceVariance: number;
}

export function momentsOf(study: Noncompliance): Moments {
  const { shape = 1, attrition = 0, estimand = "survival" } = study;
  const isMean = estimand === "rmst";
  const unit = isMean ? study.landmark : 1;
  const effect = complierEffect(study, estimand) / unit;
  const meanOf = (group: Group): number => (isMean ? area : survivalAt)(group, shape, 1);
  const allocation = treatedShare(study.allocation ?? 0.5);
  let [itt, between, compliance] = [0, 0, 0];
  for (const arm of [0, 1] as const) {
    const groups = groupsOf(study, arm);
    const armShare = arm === 1 ? allocation : 1 - allocation;
    const [mean, treated] = [total(groups, meanOf), total(groups, ({ received }) => received)];
    const square = isMean ? 2 * total(groups, (group) => area(group, shape, 1, 2)) : mean;
    const rule = lossRule(constantLoss(attrition));
    const lost = rule.reduce((sum, { at, weight }) => sum + weight * lostAt(groups, shape, isMean, at), 0);
    itt += (square - mean ** 2 + lost) / armShare;
    between += total(groups, (group) => (group.received - treated) * meanOf(group)) / armShare;
    compliance += (treated * (1 - treated)) / armShare;
  }
  const residual = itt - 2 * effect * between + effect ** 2 * compliance;
  return {
    effect: effect * unit,
    variance: (Math.max(residual, 1e-30) * unit ** 2) / complierShare(study) ** 2,
    ittVariance: Math.max(itt, 1e-30) * unit ** 2,
    complianceVariance: Math.max(compliance, 0),
  };
}

/** The least, over the arms, of the chances of being in it and dying, or surviving, by the landmark. */
export function rarestOutcome(study: Noncompliance): number {
  const allocation = treatedShare(study.allocation ?? 0.5);
  const chances = ([0, 1] as const).flatMap((arm) => {
    const alive = total(groupsOf(study, arm), (group) => Math.exp(-group.hazard));
    return [alive, 1 - alive].map((chance) => chance * (arm === 1 ? allocation : 1 - allocation));
  });
  return Math.max(0, Math.min(...chances));
}
