// The chance of excluding every clearly inferior regime from the set of the best (Artman et al., 2018).
import {
  criticalValues,
  differenceSd,
  normalDraws,
  raiseTo,
  type Covariance,
} from "../../../../src/estimators/smart/best-set.ts";
import { structureOf, type Regime } from "../../../../src/estimators/smart/structure.ts";
import type { Warning } from "../../../../src/study/results.ts";
import { remembering } from "../../../core/memory.ts";
import { standardisedEffect } from "../../effect.ts";
import type { AimArithmetic, Units } from "../formula.ts";
import { cellMeans, gapsOf, spreadOverCells } from "../placement.ts";
import { regimeMean, regimeMeans, weightedMoment } from "../plan.ts";
import { cellMoments, type Unit } from "../signal.ts";
import { isPublishedForm, referenceOf } from "../small-sample.ts";
import { isBinary, type SmartTrial } from "../study.ts";
import { contrastsOf } from "../variance.ts";

/** The best regime, and whether each of them must be excluded. */
export function rankingOf(study: SmartTrial): { best: number; mustGo: boolean[] } {
  if (!study.cells && !isBinary(study)) {
    // A `difference` over an `sd` may miss a gap by rounding error.
    const [gaps, least] = [gapsOf(study), standardisedEffect(study) * (1 - 1e-12)];
    return { best: gaps.indexOf(0), mustGo: gaps.map((gap) => gap >= least) };
  }
  const means = cellMeans(study);
  const scores = regimeMeans(study, means).map((mean) => (study.direction === "decrease" ? -mean : mean));
  const [top, noise] = [Math.max(...scores), 1e-9 * Math.max(...means.map(Math.abs))];
  const mustGo = scores.map((score) => top - score > Math.max(noise, (study.difference ?? 0) - noise));
  return { best: scores.indexOf(top), mustGo };
}

interface Contest {
  readonly covariance: Covariance;
  readonly alpha: number;
  readonly best: number;
  /** 0 for a regime that may stay. */
  readonly gaps: readonly number[];
}

/** On the logit scale, with the covariance of the study's own units. */
function binaryContest(study: SmartTrial, unit: Unit): Contest {
  const [{ regimes }, { best, mustGo }] = [structureOf(study), rankingOf(study)];
  const alone = regimes.map((regime) => regimes.map((other) => Number(other === regime)));
  const { values, covariance } = contrastsOf(study, cellMoments(study, unit), alone, "logit");
  const gaps = values.map((value, d) => (mustGo[d] ? Math.max(1e-12, Math.abs(values[best] - value)) : 0));
  return { covariance, alpha: study.alpha, best, gaps };
}

/** The number of units times the covariance of the regimes' means, when a unit's mean has a variance of 1. */
function unitCovariance(study: SmartTrial): Covariance {
  const { regimes } = structureOf(study);
  const shared = (first: Regime, second: Regime): number =>
    weightedMoment(study, (cell) => Number(first.cells.includes(cell) && second.cells.includes(cell)));
  return study.regimeCovariance ?? regimes.map((first) => regimes.map((second) => shared(first, second)));
}

/** The default gaps are taken in units of the effect, so that one sample serves every effect. */
function continuousContest(study: SmartTrial): Contest {
  const scaled = study.regimeGaps ? study : { ...study, effectSize: 1 };
  const { best, mustGo } = rankingOf(scaled);
  const gaps = gapsOf(scaled).map((gap, d) => (mustGo[d] ? gap : 0));
  return { covariance: unitCovariance(study), alpha: study.alpha, best, gaps };
}

interface Screening {
  readonly critical: number[];
  /** For each draw, in rising order, the √size past which every regime that must go has gone. */
  readonly thresholds: Float64Array;
}

const screening = remembering(({ covariance, alpha, best, gaps }: Contest): Screening => {
  const draws = normalDraws(covariance);
  const critical = criticalValues(covariance, alpha, draws);
  const thresholds = new Float64Array(draws[0].length).fill(-Infinity);
  gaps.forEach((gap, i) => {
    if (gap > 0) raiseTo(thresholds, [draws[i], draws[best]], critical[i] * differenceSd(covariance, i, best), gap);
  });
  return { critical, thresholds: thresholds.sort() };
}, 8);

export function designCriticalValues(study: SmartTrial, unit: Unit): number[] {
  if (isBinary(study)) return screening(binaryContest(study, unit)).critical;
  return study.cells
    ? criticalValues(unitCovariance(study), study.alpha)
    : screening(continuousContest(study)).critical;
}

function chanceOfWinning(contest: Contest, reach: number): number {
  const { thresholds } = screening(contest);
  let [below, above] = [0, thresholds.length - 1];
  if (reach <= thresholds[below]) return 0;
  if (reach >= thresholds[above]) return 1;
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (thresholds[middle] < reach) below = middle;
    else above = middle;
  }
  return (below + (reach - thresholds[below]) / (thresholds[above] - thresholds[below])) / (thresholds.length - 1);
}

/**
 * Regimes that start alike can differ only through their paths' means. That spread adds to the variance of each
 * comparison with the best; this is the variance of one unit's mean that would add as much, over those that must be won.
 */
function spreadVariance(study: SmartTrial): number {
  const [{ regimes }, gaps, { best, mustGo }] = [structureOf(study), gapsOf(study), rankingOf(study)];
  const means = spreadOverCells(study, gaps);
  let [spread, usual] = [0, 0];
  for (const [index, rival] of regimes.entries()) {
    if (gaps[index] === 0 || !mustGo[index]) continue;
    const precision = gaps[index] ** -2;
    const contrast = (term: (regime: Regime, cell: number) => number): number =>
      weightedMoment(study, (cell) => {
        const [first, second] = [regimes[best], rival].map((regime) =>
          regime.cells.includes(cell) ? term(regime, cell) : 0,
        );
        return (first - second) ** 2;
      });
    spread += precision * contrast((regime, cell) => means[cell] - regimeMean(study, regime, means));
    usual += precision * contrast(() => 1);
  }
  return usual > 0 ? spread / usual : 0;
}

function clusterWarnings(study: SmartTrial, clusters: number): Warning[] {
  if (isBinary(study)) {
    const message =
      "Screening a binary outcome has only a large-sample formula, which overstates the chance in a trial of clusters. Size it by simulation, with calibrate.";
    return [{ code: "large-sample-formula", message, key: "aim" }];
  }
  if (structureOf(study).arms.every(({ chance }) => clusters * chance >= 25)) return [];
  const message =
    "With fewer than 25 clusters starting on a treatment, each comparison of regimes rests on a handful, and the chance can be 5 points or more below this. Check by simulation.";
  return [{ code: "few-clusters", message, key: "clusters" }];
}

export function screeningAim<S extends SmartTrial>(units: Units<S>, given: S): AimArithmetic<S> {
  function power(study: S): number {
    if (isBinary(study))
      return chanceOfWinning(binaryContest(study, units.unit(study)), Math.sqrt(units.analysed(study)));
    const spread = isPublishedForm(study) || study.regimeCovariance ? 0 : spreadVariance(study);
    const variance = (study.regimeCovariance ? 1 : units.unit(study).variance) + spread;
    const information = referenceOf(study, units.analysed(study)).effectiveSize / variance;
    return chanceOfWinning(
      continuousContest(study),
      Math.sqrt(information) * (study.regimeGaps ? 1 : standardisedEffect(study)),
    );
  }
  return {
    power,
    hasOneForm: isBinary(given),
    details: (study) => ({
      criticalValues: designCriticalValues(study, units.unit(study)),
      ...(!isBinary(study) && { regimeGaps: gapsOf(study) }),
      ...(study.r2Cluster !== undefined && { unitVariance: units.unit(study).variance }),
    }),
    warnings: (study) => (units.key === "clusters" ? clusterWarnings(study, units.analysed(study)) : []),
  };
}
