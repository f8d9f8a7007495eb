import { gaussHermite } from "../../src/numerics/quadrature.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import { formatNumber } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { treatedShare, wholeArms } from "../arms.ts";
import type { Formula } from "../design.ts";
import { testDetails, waldPower, type PowerTest, type TestDetails } from "../power.ts";
import type { UnknownSize } from "../solver.ts";
import { fields, modelOf, type Model, type Multicentre } from "./inputs.ts";

/** The chance of cause 1 by the end of follow-up. Over centres and patients, the two log hazards are jointly normal. */
function incidence(model: Model, isTreated: boolean): number {
  const { rates, followUp, centreVariances, centreCorrelation, covariateEffects: effects } = model;
  const ratios = isTreated ? [model.hazardRatio, model.competingHazardRatio] : [1, 1];
  const [firstSd, secondSd] = [0, 1].map((cause) => Math.sqrt(centreVariances[cause] + effects[cause] ** 2));
  const covariance = centreCorrelation * Math.sqrt(centreVariances[0] * centreVariances[1]) + effects[0] * effects[1];
  const shared = firstSd > 0 ? covariance / firstSd : 0;
  const own = Math.sqrt(Math.max(0, secondSd ** 2 - shared ** 2));
  const { nodes, weights } = gaussHermite(32);
  let total = 0;
  for (let a = 0; a < nodes.length; a++) {
    const first = rates[0] * ratios[0] * Math.exp(firstSd * nodes[a]);
    for (let b = 0; b < nodes.length; b++) {
      const both = first + rates[1] * ratios[1] * Math.exp(shared * nodes[a] + own * nodes[b]);
      total -= (weights[a] * weights[b] * first * Math.expm1(-both * followUp)) / both;
    }
  }
  return total;
}

/** The expected events of cause 1, under control and under treatment. */
function eventsIn(model: Model): number[] {
  const share = treatedShare(model.allocation);
  return [1 - share, share].map((part, arm) => model.clusters * model.clusterSize * part * incidence(model, arm === 1));
}

function variance(model: Model): number {
  const share = treatedShare(model.allocation);
  const ofCentres =
    model.assignment === "cluster" ? model.centreVariances[0] / (model.clusters * share * (1 - share)) : 0;
  return sumOf(eventsIn(model), (events) => 1 / events) + ofCentres;
}

/** With fewer centres randomised than this, a z formula overstates the power of the analysis's t test by over 0.01. */
const manyCentres = 40;

const hasFewCentres = ({ assignment, clusters }: Multicentre): boolean =>
  assignment === "cluster" && clusters < manyCentres;

const testOf = (study: Multicentre): PowerTest => ({
  alpha: study.alpha,
  sides: study.sides,
  df: hasFewCentres(study) ? study.clusters - 2 : Infinity,
  farTail: true,
  t: "noncentral",
});

export type MulticentreDetails = TestDetails &
  Readonly<Record<"controlIncidence" | "treatedIncidence" | "events" | "variance", number>>;

export function sizeRange(study: Multicentre, key: string): UnknownSize {
  const { assignment, allocation } = modelOf(study);
  if (key === "clusterSize") return { kind: "size", least: 2, most: fields.clusterSize.max, realFrom: 1e-9 };
  const most = fields.clusters.max;
  return assignment === "cluster"
    ? { ...wholeArms(allocation, most, 4), realFrom: 3 }
    : { kind: "size", least: 4, most, realFrom: 1e-9 };
}

function warnings(study: Multicentre): Warning[] {
  const model = modelOf(study);
  const found: Warning[] = [];
  if (model.assignment === "cluster" && model.clusters < 60) {
    const message =
      "With fewer than 60 centres randomised, this z formula overstates the power, and the analysis can reject too often. Check by simulation.";
    found.push({ code: "few-clusters", message, key: "clusters" });
  }
  const fewest = Math.min(...eventsIn(model));
  if (fewest < 20)
    found.push({
      code: "few-events",
      message: `One arm expects only ${formatNumber(fewest, 2)} events of cause 1, too few for a large-sample formula. Check by simulation.`,
      key: "followUp",
    });
  if (model.centreCorrelation > 0)
    found.push({
      code: "positive-correlation",
      message:
        "The analysis allows only a negative `centreCorrelation`, and will take the two centre effects as independent.",
      key: "centreCorrelation",
    });
  if (model.clusterSizeCv > 0 && model.assignment === "cluster")
    found.push({
      code: "size-cv-ignored",
      message: "The formula ignores `clusterSizeCv`. A simulation uses it.",
      key: "clusterSizeCv",
    });
  return found;
}

export const formula: Formula<Multicentre> = {
  power: (study) =>
    waldPower(Math.log(modelOf(study).hazardRatio) / Math.sqrt(variance(modelOf(study))), testOf(study)),
  unknown(study, key) {
    const advice =
      key === "clusters"
        ? { key: "hazardRatio", message: "The effect that `hazardRatio` gives is too small to detect." }
        : { key: "clusters", message: "Raise `clusters`." };
    // Below a ratio of 0.1 the treated arm has so few events that the power falls again.
    const effect = { kind: "effect", none: 1, limit: study.direction === "increase" ? 20 : 0.1 } as const;
    return { ...(key === "hazardRatio" ? effect : sizeRange(study, key)), advice: () => advice };
  },
  participants: ({ clusters, clusterSize }) => roundUp(clusters * clusterSize),
  details(study): MulticentreDetails {
    const model = modelOf(study);
    const [control, treated] = eventsIn(model);
    const figures = {
      controlIncidence: incidence(model, false),
      treatedIncidence: incidence(model, true),
      events: control + treated,
      variance: variance(model),
    };
    return { ...figures, ...testDetails(testOf(study), Math.log(model.hazardRatio)) };
  },
  warnings,
};
