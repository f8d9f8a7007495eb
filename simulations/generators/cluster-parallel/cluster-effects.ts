// What the people of a cluster share, for each kind of outcome.
import { sizesOf, type ClusterParallel } from "../../../calculators/cluster-parallel/inputs.ts";
import { armShares } from "../../../calculators/cluster-parallel/variance.ts";
import { claytonParameter, martingaleIcc, mostTau } from "../../../calculators/shared/parallel/survival.ts";
import { expit, logit } from "../../../src/models/glm/links.ts";
import { integrate } from "../../../src/numerics/quadrature.ts";
import { betaCdf, normalDensity } from "../../../src/numerics/distributions.ts";
import { findRoot } from "../../../src/numerics/roots.ts";
import { refuse } from "../../../src/study/errors.ts";
import { formatNumber } from "../../../src/study/format.ts";
import { ensured } from "../../../src/study/validate.ts";
import { drawFrailty, type ClusterEffect } from "../shared/parallel/outcomes.ts";

const same = (value: number): number => value;

/** Hayes and Bennett's model, in which the clusters' SD is in proportion to their mean. */
function proportional({ meanCv = 0, controlMean = 0 }: ClusterParallel): ClusterEffect {
  let factor = 1;
  return {
    predictorOf: (level) => controlMean + level,
    levelOf: (mean) => mean - controlMean,
    draw: (stream, mean) => mean * (factor = 1 + meanCv * stream.normal()),
    levelAt: (mean) => mean * factor,
  };
}

function continuous({ sd = 1, icc = 0, r2Strata = 0, r2Cluster = 0 }: ClusterParallel): ClusterEffect {
  const [slope, clusterSd] = [r2Cluster, 1 - r2Cluster].map((share) => sd * Math.sqrt(icc * (1 - r2Strata) * share));
  let offset = 0;
  return {
    predictorOf: same,
    levelOf: same,
    draw(stream, mean, h) {
      const level = mean + slope * h + clusterSd * stream.normal();
      offset = level - mean;
      return level;
    },
    levelAt: (mean) => mean + offset,
  };
}

/** Under another mean risk, a cluster keeps its quantile. */
function betaBinomial({ icc = 0, riskCv }: ClusterParallel): ClusterEffect {
  /** The sum of the beta's two shapes. One k gives each mean its own ICC. */
  function totalAt(mean: number): number {
    const own = riskCv === undefined ? icc : Math.min(0.999, (riskCv ** 2 * mean) / (1 - mean));
    return (1 - own) / own;
  }
  const isSpread = (riskCv ?? icc) > (riskCv === undefined ? 1e-12 : 1e-6);
  const cdf = (risk: number, mean: number): number => betaCdf(risk, mean * totalAt(mean), (1 - mean) * totalAt(mean));
  let [lastMean, lastRisk] = [0, 0];
  return {
    predictorOf: logit,
    levelOf: expit,
    draw(stream, predictor) {
      lastMean = expit(predictor);
      const total = totalAt(lastMean);
      return (lastRisk = isSpread ? stream.beta(lastMean * total, (1 - lastMean) * total) : lastMean);
    },
    levelAt(predictor) {
      const mean = expit(predictor);
      if (!isSpread) return mean;
      if (mean === lastMean) return lastRisk;
      const quantile = cdf(lastRisk, lastMean);
      return findRoot((risk) => cdf(risk, mean) - quantile, 0, 1, 1e-8);
    },
  };
}

/** The spread is set by the control arm's risk and ICC. Adaptive quadrature copes with the steep curves of a high ICC. */
function logitNormal({ icc = 0, controlRisk = 0 }: ClusterParallel): ClusterEffect {
  const moment = (predictor: number, spread: number, power: number): number =>
    integrate((u) => expit(predictor + spread * u) ** power * normalDensity(u), -9, 9.5);
  const centre = (risk: number, spread: number): number => {
    const reach = Math.abs(logit(risk)) + 10 * spread + 1;
    return findRoot((predictor) => moment(predictor, spread, 1) - risk, -reach, reach, 1e-11);
  };
  const iccAt = (spread: number): number =>
    (moment(centre(controlRisk, spread), spread, 2) - controlRisk ** 2) / (controlRisk * (1 - controlRisk));
  const widest = 20;
  if (iccAt(widest) < icc)
    refuse(
      "icc",
      `\`icc\` is ${icc}, but must be below ${formatNumber(iccAt(widest), 2)} when \`mixing\` is "logit-normal".`,
    );
  const spread = icc > Math.max(1e-9, iccAt(0)) ? findRoot((value) => iccAt(value) - icc, 0, widest, 1e-9) : 0;
  let offset = 0;
  return {
    predictorOf: (risk) => centre(risk, spread),
    levelOf: (predictor) => moment(predictor, spread, 1),
    draw: (stream, predictor) => expit(predictor + (offset = spread * stream.normal())),
    levelAt: (predictor) => expit(predictor + offset),
  };
}

function count(study: ClusterParallel): ClusterEffect {
  const { rateCv = 0, sizeEffect = 0, clusterSizeCv = 0, sizeModifier } = study;
  const { mean, cv } = sizesOf(study);
  const largest = (study.clusterSizeRange?.[1] ?? Math.ceil(mean)) / mean;
  // Gamma sizes have an exponential tail, which a rate that grows too fast with size outruns.
  const most =
    clusterSizeCv > 0
      ? sizeModifier === "linear"
        ? Math.min(5, 0.25 / (cv * cv))
        : 0
      : 10 / (largest ** 2 * Math.log(2 + largest * mean));
  if (sizeEffect > most || sizeEffect < -10) {
    refuse(
      "sizeEffect",
      `\`sizeEffect\` is ${sizeEffect}, but with these cluster sizes must be from −10 to ${formatNumber(most)}, or the extreme clusters' rates have no useful mean.`,
    );
  }
  let frailty = 1;
  return {
    predictorOf: Math.log,
    levelOf: Math.exp,
    draw: (stream, predictor) => Math.exp(predictor) * (frailty = drawFrailty(stream, rateCv * rateCv)),
    levelAt: (predictor) => Math.exp(predictor) * frailty,
  };
}

function tauOf(study: ClusterParallel): number {
  if (study.icc === undefined) return ensured(study.kendallTau);
  const { icc } = study;
  const iccAt = (tau: number): number => martingaleIcc(study, armShares(study), tau);
  if (iccAt(mostTau) < icc) {
    const most = formatNumber(iccAt(mostTau), 2);
    refuse("icc", `\`icc\` is ${icc}, but with this much censoring a generated trial can have at most ${most}.`);
  }
  return findRoot((tau) => iccAt(tau) - icc, 0, mostTau, 1e-9);
}

/** Clayton's copula in Marshall and Olkin's frailty form, which leaves each time exactly exponential. */
function survival(study: ClusterParallel): ClusterEffect {
  const alpha = claytonParameter(tauOf(study));
  let frailty = 0;
  return {
    predictorOf: same,
    levelOf: same,
    draw(stream, hazard) {
      frailty = alpha > 1e-9 ? stream.gamma(1 / alpha) : 0;
      return hazard;
    },
    levelAt: same,
    drawExponential: (stream) =>
      frailty > 0 ? Math.log1p(stream.exponential() / frailty) / alpha : stream.exponential(),
  };
}

export function clusterEffect(study: ClusterParallel): ClusterEffect {
  if (study.meanCv !== undefined) return proportional(study);
  const binary = study.mixing === "logit-normal" ? logitNormal : betaBinomial;
  return { continuous, binary, count, survival }[study.outcome](study);
}
