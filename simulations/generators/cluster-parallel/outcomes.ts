// How a cluster's outcomes arise, for each kind of outcome.
import { sizesOf, type ClusterParallel } from "../../../calculators/cluster-parallel/inputs.ts";
import { armShares } from "../../../calculators/cluster-parallel/variance.ts";
import { claytonParameter, martingaleIcc, mostTau } from "../../../calculators/shared/parallel/survival.ts";
import { expit, logit } from "../../../src/models/glm/links.ts";
import { integrate } from "../../../src/numerics/quadrature.ts";
import { normalDensity } from "../../../src/numerics/distributions.ts";
import { findRoot } from "../../../src/numerics/roots.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { refuse } from "../../../src/study/errors.ts";
import { formatNumber } from "../../../src/study/format.ts";
import { ensured } from "../../../src/study/validate.ts";
import {
  drawBinaryGroup,
  drawFrailty,
  drawNormalGroup,
  recordTime,
  type GroupedTrial,
} from "../shared/parallel/trial.ts";

/** A cluster has a predictor, to which an informative size adds. */
export interface OutcomeModel {
  /** The predictor that gives this mean, risk, rate or hazard over all clusters, and the reverse. */
  predictorOf(level: number): number;
  levelOf(predictor: number): number;
  draw(trial: GroupedTrial, stream: Stream, cluster: number, start: number, predictor: number): void;
}

const same = (value: number): number => value;

function continuous({ sd = 1, icc = 0, r2Cluster = 0, r2Individual = 0 }: ClusterParallel): OutcomeModel {
  const shares = [icc * r2Cluster, icc * (1 - r2Cluster), (1 - icc) * r2Individual, (1 - icc) * (1 - r2Individual)];
  const [ofCovariate, ofCluster, slope, noise] = shares.map((share) => sd * Math.sqrt(share));
  return {
    predictorOf: same,
    levelOf: same,
    draw(trial, stream, cluster, start, mean) {
      const level = mean + ofCovariate * trial.h[cluster] + ofCluster * stream.normal();
      drawNormalGroup(trial, stream, [cluster, start], { level, slope, sd: noise });
    },
  };
}

function betaBinomial({ icc = 0 }: ClusterParallel): OutcomeModel {
  const total = (1 - icc) / icc;
  return {
    predictorOf: logit,
    levelOf: expit,
    draw(trial, stream, cluster, _, predictor) {
      const risk = expit(predictor);
      drawBinaryGroup(trial, stream, cluster, icc > 1e-12 ? stream.beta(risk * total, (1 - risk) * total) : risk);
    },
  };
}

/** The spread is set by the control arm's risk and ICC. Adaptive quadrature copes with the steep curves of a high ICC. */
function logitNormal({ icc = 0, controlRisk = 0 }: ClusterParallel): OutcomeModel {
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
  return {
    predictorOf: (risk) => centre(risk, spread),
    levelOf: (predictor) => moment(predictor, spread, 1),
    draw: (trial, stream, cluster, _, predictor) =>
      drawBinaryGroup(trial, stream, cluster, expit(predictor + spread * stream.normal())),
  };
}

function count(study: ClusterParallel): OutcomeModel {
  const { exposure = 1, rateCv = 0, sizeEffect = 0, clusterSizeCv = 0, sizeModifier } = study;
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
  return {
    predictorOf: Math.log,
    levelOf: Math.exp,
    draw(trial, stream, cluster, start, predictor) {
      const expected = exposure * Math.exp(predictor) * drawFrailty(stream, rateCv * rateCv);
      for (let row = start; row < start + trial.size[cluster]; row++) trial.y[row] = stream.poisson(expected);
      trial.summarise(cluster, start);
    },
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
function survival(study: ClusterParallel): OutcomeModel {
  const alpha = claytonParameter(tauOf(study));
  return {
    predictorOf: same,
    levelOf: same,
    draw(trial, stream, cluster, start, hazard) {
      const frailty = alpha > 1e-9 ? stream.gamma(1 / alpha) : 0;
      for (let row = start, end = start + trial.size[cluster]; row < end; row++) {
        const exposed = frailty > 0 ? Math.log1p(stream.exponential() / frailty) / alpha : stream.exponential();
        recordTime(trial, stream, row, exposed / hazard, study);
      }
    },
  };
}

export function outcomeModel(study: ClusterParallel): OutcomeModel {
  const binary = study.mixing === "logit-normal" ? logitNormal : betaBinomial;
  return { continuous, binary, count, survival }[study.outcome](study);
}
