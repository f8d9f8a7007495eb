// The logistic and Poisson mixed models. A cell's link is η + u, and a cluster's u are normal with covariance s²C.
import { expit, links, logit } from "../../../src/models/glm/links.ts";
import { tCdf } from "../../../src/numerics/distributions.ts";
import { normalMean } from "../../../src/numerics/quadrature.ts";
import { findRoot } from "../../../src/numerics/roots.ts";
import { refuse } from "../../../src/study/errors.ts";
import { ensured } from "../../../src/study/validate.ts";
import { remembering } from "../../core/memory.ts";
import { criticalValue } from "../../core/power.ts";
import type { WedgeDetails } from "../formula.ts";
import { glsPrecision, inverseOf, overSizes, type Precisions } from "../gls.ts";
import type { Wedge } from "../inputs.ts";
import { cellMeans, controlMean, effectOf, linkOf, nullEffect, nullMean, treatedMean } from "../outcome.ts";
import { groupsOf, keptShare } from "../plan.ts";
import { comparisonFrom } from "../power.ts";

const [nodes, mostSd] = [60, 3];

const overClusters = (median: number, sd: number, f: (risk: number) => number): number => {
  const centre = logit(median);
  return normalMean((z) => f(expit(centre + sd * z)), nodes);
};

/** The population's risk or rate, from the median cluster's. */
export const populationMean = ({ outcome, clusterSd: sd = 0 }: Wedge, median: number): number =>
  outcome === "binary" ? overClusters(median, sd, (risk) => risk) : median * Math.exp((sd * sd) / 2);

function medianRisk(risk: number, sd: number): number {
  const [centre, reach] = [logit(risk), 1 + sd * sd];
  const excess = (link: number): number => logit(overClusters(expit(link), sd, (own) => own)) - centre;
  return expit(findRoot(excess, centre - reach, centre + reach, 1e-13));
}

/** The s at which clusters' risks have a variance of ICC × p(1 − p). */
const logitSd = remembering(([risk, icc]: readonly number[]) => {
  const excess = (sd: number): number =>
    overClusters(medianRisk(risk, sd), sd, (own) => (own - risk) ** 2) / (risk * (1 - risk)) - icc;
  return icc < 1e-12 ? 0 : excess(mostSd) < 0 ? Infinity : findRoot(excess, 0, mostSd, 1e-12);
});

/** The same model, by its standard deviation and the median cluster's risks or rates. Other studies stay as they are. */
export function atMedian(study: Wedge): Wedge {
  if (study.formula !== "conditional" || study.clusterSd !== undefined) return study;
  const [{ icc, margin, treatedRisk, treatedRate }, control] = [study, controlMean(study)];
  const isBinary = study.outcome === "binary";
  const sd = isBinary ? logitSd([control, icc]) : Math.sqrt(Math.log1p(icc / ((1 - icc) * control)));
  if (sd > mostSd) {
    refuse(
      "icc",
      `\`icc\` is ${icc}, which with this outcome needs a standard deviation above ${mostSd} between clusters on the link's scale. Lower it.`,
    );
  }
  const shared = { ...study, icc: 0, clusterSd: sd };
  if (!isBinary) {
    const scale = Math.exp((-sd * sd) / 2);
    return { ...shared, controlRate: scale * control, treatedRate: treatedRate && scale * treatedRate };
  }
  const controlRisk = medianRisk(control, sd);
  return {
    ...shared,
    controlRisk,
    treatedRisk: treatedRisk && medianRisk(treatedRisk, sd),
    margin: margin && medianRisk(nullMean(study), sd) - controlRisk,
  };
}

/** V = Γ + diag(1/(mw)), where `weightAt` gives w from the median cluster's mean under this effect. */
function precisionsAt(study: Wedge, effect: number, weightAt: (median: number) => number): ReturnType<Precisions> {
  const [variance, weights] = [ensured(study.clusterSd) ** 2, new Map<number, number>()];
  return (group) => {
    const [{ measured, sizes }, means] = [group, cellMeans(study, group, effect)];
    const noise = measured.map((period) => {
      if (!weights.has(means[period])) weights.set(means[period], weightAt(means[period]));
      return 1 / (sizes[period] * (1 - study.attrition) * ensured(weights.get(means[period])));
    });
    return overSizes(study, (between, within) => {
      const covariance = new Float64Array(measured.length ** 2);
      measured.forEach((period, j) => {
        for (let k = 0; k <= j; k++)
          covariance[j * measured.length + k] = between * variance * keptShare(study, study.cac, period - measured[k]);
        covariance[j * (measured.length + 1)] += within * noise[j];
      });
      return inverseOf(covariance, measured.length);
    });
  };
}

/** Each cell is weighted by the variance function's mean over clusters. */
export const conditionalPrecisions: Precisions = (study) =>
  precisionsAt(study, effectOf(study), (median) =>
    study.outcome === "binary"
      ? overClusters(median, ensured(study.clusterSd), links.logit.slope)
      : populationMean(study, median),
  );

/** Xia et al.'s: weights at the median cluster, and a test whose standard error is that under the null. */
function powerAtMedian(study: Wedge): number {
  const [atEffect, atNull] = [effectOf(study), nullEffect(study)].map((effect) =>
    glsPrecision(study, groupsOf(study), () => precisionsAt(study, effect, links[linkOf(study)].slope)),
  );
  const { effect, side = 1, df, farTail } = comparisonFrom(study, atEffect);
  const kept = 1 - (study.clusterAttrition ?? 0);
  const critical = criticalValue({ ...study, df }) * Math.sqrt(atNull.variance / kept);
  const beyond = (shift: number): number => tCdf((shift - critical) / Math.sqrt(atEffect.variance / kept), df);
  return Math.min(1, beyond(side * effect) + (farTail && study.sides === 2 ? beyond(-side * effect) : 0));
}

export function conditionalDetails(study: Wedge): Partial<WedgeDetails> {
  const clusterSd = ensured(study.clusterSd);
  return {
    clusterSd,
    latentIcc: study.outcome === "binary" ? clusterSd ** 2 / (clusterSd ** 2 + Math.PI ** 2 / 3) : undefined,
    meanControl: populationMean(study, controlMean(study)),
    meanTreated: populationMean(study, treatedMean(study)),
    powerAtMedian: powerAtMedian(study),
  };
}
