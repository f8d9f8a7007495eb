// How the outcomes of one group's clusters arise, such that their marginal means and correlations are those stated.
import { covariatesIn } from "../../../calculators/stepped-wedge/analyses.ts";
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import {
  cellMeans,
  effectOf,
  effectShare,
  effectSpread,
  effectUnit,
  meanIn,
  nullEffect,
  varianceAt,
  varianceRatio,
} from "../../../calculators/stepped-wedge/outcome.ts";
import { closestIcc, levelsOf, personCorrelation } from "../../../calculators/stepped-wedge/plan.ts";
import { sharedCorrelation, type Group } from "../../../calculators/stepped-wedge/plan.ts";
import { bivariateNormalCdf } from "../../../src/numerics/bivariate-normal.ts";
import { normalCdf, normalQuantile } from "../../../src/numerics/distributions.ts";
import { findRoot } from "../../../src/numerics/roots.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { ensured } from "../../../src/study/validate.ts";
import { errorDrawer } from "../../../src/trial/error-shape.ts";
import type { Hypothesis } from "../../../src/trial/stage.ts";
import type { Population } from "../generator.ts";
import { addUnitEffects, cellEffectDrawer, type EffectDrawer } from "./cell-effects.ts";
import { conditional } from "./conditional.ts";
import { Latent } from "./latent.ts";
import { survival } from "./survival.ts";

export type Covariate = "x1" | "x2";

/** A covariate that the planned analysis uses is generated even if it truly explains nothing. */
export const covariatesOf = (study: Wedge, plan: Wedge): Covariate[] =>
  [...new Set([...covariatesIn(study), ...covariatesIn(plan)])].sort();

/** A group's marginal means by measured cell: as assigned, and for someone who has the other arm's outcome. */
export interface CellMeans {
  readonly means: readonly number[];
  readonly switched: readonly number[];
}

const drawNormals = (count: number) => (stream: Stream, traits: Float64Array, offset: number) => {
  for (let k = 0; k < count; k++) traits[offset + k] = stream.normal();
};

/** Cells are counted among the group's measured ones. With subclusters, each of the lowest units has them all in turn. */
export interface OutcomeModel extends CellMeans {
  /** Draws the effects that the people of a new cluster share. */
  startCluster(stream: Stream, size?: number): void;
  /** The number of draws that a person keeps from one period to the next. */
  readonly traits: number;
  drawTraits(stream: Stream, traits: Float64Array, offset: number): void;
  /** One measurement of the person whose traits start at `offset`. It leaves that person's covariate in `x2`. */
  measure(
    stream: Stream,
    cell: number,
    traits: Float64Array,
    offset: number,
    hasSwitched?: boolean,
    unit?: number,
  ): number;
  /** The mean of a cell of the current cluster, where that and `withinSd` say all about its people. */
  cellMean?(cell: number): number;
  readonly withinSd?: number;
  readonly x1?: Float64Array;
  x2?: number;
  /** About how far a correlation is from its target, where no latent covariance gives them all. */
  readonly shortfall: number;
}

function continuous(
  study: Population<Wedge>,
  group: Group,
  { means, switched }: CellMeans,
  { spread, bySize, covariates }: { spread: number; bySize: number; covariates: readonly Covariate[] },
): OutcomeModel {
  const [hasX1, hasX2, drawError] = [covariates.includes("x1"), covariates.includes("x2"), errorDrawer(study)];
  let departure = 0;
  const { icc, cac, iac = 0, r2Cluster = 0, r2Individual = 0 } = study;
  const { measured, row } = group;
  const [betweenSd, withinSd] = [icc, 1 - closestIcc(study)].map((share) => ensured(study.sd) * Math.sqrt(share));
  const [{ length }, within] = [measured, levelsOf(study).slice(1)];
  const [x1, level] = [1, within.at(-1)?.units ?? 1].map((units) => new Float64Array(units * length));
  const [drawCellEffects, own] = [cellEffectDrawer(study, measured, cac), level.subarray(0, length)];
  const units = within.map((each) => ({
    units: each.units,
    draw: cellEffectDrawer(study, measured, each.cac, ensured(study.sd) * Math.sqrt(each.share)),
  }));
  const shares = measured.map((period) => (row[period] ? row[period] * effectShare(study, group.exposure[period]) : 0));
  let ofSize = 0;
  const [lasting, passing, explained, unexplained] = [iac, 1 - iac, r2Individual, 1 - r2Individual].map(Math.sqrt);

  const ownPart = (draw: number, traits: Float64Array, at: number): number =>
    iac > 0 ? lasting * traits[at] + passing * draw : draw;

  const model: OutcomeModel = {
    means,
    switched,
    traits: iac === 0 ? 0 : hasX2 ? 2 : 1,
    drawTraits(stream, traits, offset) {
      if (iac > 0) traits[offset] = drawError(stream);
      if (iac > 0 && hasX2) traits[offset + 1] = stream.normal();
    },
    startCluster(stream, size = 0) {
      drawCellEffects(stream, own);
      if (hasX1) drawCellEffects(stream, x1);
      departure = spread > 0 ? spread * stream.normal() : 0;
      ofSize = bySize && bySize * (size / ensured(study.clusterSize) - 1);
      for (let j = 0; j < length; j++) {
        const effect = Math.sqrt(r2Cluster) * x1[j] + Math.sqrt(1 - r2Cluster) * level[j];
        level[j] = means[j] + (row[measured[j]] ? departure : 0) + betweenSd * effect + ofSize * shares[j];
      }
      addUnitEffects(stream, units, level, length);
    },
    measure(stream, cell, traits, offset, hasSwitched, unit = 0) {
      const x2 = (model.x2 = hasX2 ? ownPart(stream.normal(), traits, offset + 1) : 0);
      const error = explained * x2 + unexplained * ownPart(drawError(stream), traits, offset);
      const y = level[unit * length + cell] + withinSd * error;
      if (!hasSwitched) return y;
      const beyondMean = row[measured[cell]] ? -departure - ofSize * shares[cell] : departure + ofSize;
      return y + switched[cell] - means[cell] + beyondMean;
    },
    cellMean: iac === 0 && !hasX2 ? (cell) => level[cell] : undefined,
    withinSd,
    x1,
    x2: 0,
    shortfall: 0,
  };
  return model;
}

type Covariance = (j: number, k: number) => number;

/** The covariances that two outcomes must have, by their cells. */
interface Targets extends CellMeans {
  /** Top down from the cluster: for two people who share a unit of that level, of which a cluster has so many. */
  readonly levels: readonly { readonly units: number; readonly covariance: Covariance }[];
  /** Undefined where one person's outcomes are no more alike than two people's. */
  readonly ofPerson?: Covariance;
}

/** The latent effects of a cluster and its units. Each level supplies what those above it leave of its covariance. */
class NestedLatent {
  readonly variances: number[];
  /** The sum of the effects, for each of the lowest units in turn. */
  readonly effects: Float64Array;
  private readonly levels: Latent[] = [];
  private readonly drawers: { units: number; draw: EffectDrawer }[];

  constructor({ means, levels }: Targets, onLatentScale: (covariance: number, j: number, k: number) => number) {
    const { length } = means;
    const draws = new Float64Array(length);
    this.drawers = levels.map(({ units, covariance }) => {
      const above = [...this.levels];
      const rest: Covariance = (j, k) =>
        above.reduce((left, level) => left - level.covariance(j, k), onLatentScale(covariance(j, k), j, k));
      const latent = new Latent(length, rest);
      this.levels.push(latent);
      return { units, draw: (stream, into) => latent.draw(stream, draws, into) };
    });
    this.variances = means.map((_, j) => this.covariance(j, j));
    this.effects = new Float64Array(length * levels[levels.length - 1].units);
  }

  covariance(j: number, k: number): number {
    return this.levels.reduce((total, level) => total + level.covariance(j, k), 0);
  }

  shortfall(scales: readonly number[]): number {
    return Math.max(...this.levels.map((level) => level.shortfall(scales)));
  }

  draw(stream: Stream): void {
    const [{ drawers, effects }, { length }] = [this, this.variances];
    if (drawers.length === 1) return drawers[0].draw(stream, effects);
    addUnitEffects(stream, drawers, effects.fill(0), length);
  }
}

/** The correlation of two normals that, cut at these risks, gives this covariance. `known` is shared between groups. */
function latentCorrelation(first: number, second: number, covariance: number, known: Map<string, number>): number {
  if (covariance === 0) return 0;
  const key = [Math.min(first, second), Math.max(first, second), covariance.toPrecision(12)].join();
  const [x, y] = [first, second].map(normalQuantile);
  const excess = (correlation: number): number => bivariateNormalCdf(x, y, correlation) - first * second - covariance;
  if (!known.has(key)) known.set(key, excess(0) >= 0 ? 0 : excess(1) <= 0 ? 1 : findRoot(excess, 0, 1, 1e-10));
  return ensured(known.get(key));
}

function binary(targets: Targets, known: Map<string, number>): OutcomeModel {
  const { means, switched, ofPerson } = targets;
  const { length } = means;
  const cluster = new NestedLatent(targets, (covariance, j, k) =>
    latentCorrelation(means[j], means[k], covariance, known),
  );
  const rest = cluster.variances.map((variance) => Math.max(1e-9, 1 - variance));
  const person =
    ofPerson &&
    new Latent(length, (j, k) =>
      j === k ? rest[j] : latentCorrelation(means[j], means[k], ofPerson(j, k), known) - cluster.covariance(j, k),
    );
  const [thresholds, switchedThresholds] = [means, switched].map((risks) => risks.map(normalQuantile));
  const { effects } = cluster;
  const level = effects.slice();
  const ones = means.map(() => 1);
  /** A risk, or with lasting traits the bound that a person's own latent part must stay below. */
  function levelAt(threshold: number, j: number, at: number): number {
    const margin = (threshold * Math.sqrt(cluster.variances[j] + rest[j]) + effects[at]) / Math.sqrt(rest[j]);
    return person ? margin * Math.sqrt(person.variances[j]) : normalCdf(margin);
  }
  return {
    means,
    switched,
    traits: person?.rank ?? 0,
    drawTraits: drawNormals(person?.rank ?? 0),
    startCluster(stream) {
      cluster.draw(stream);
      for (let at = 0; at < level.length; at++) level[at] = levelAt(thresholds[at % length], at % length, at);
    },
    measure(stream, cell, traits, offset, hasSwitched, unit = 0) {
      const at = unit * length + cell;
      const own = hasSwitched ? levelAt(switchedThresholds[cell], cell, at) : level[at];
      return Number(person ? person.entry(cell, traits, offset) < own : stream.chance(own));
    },
    cellMean: person ? undefined : (cell) => level[cell],
    shortfall: Math.max(cluster.shortfall(ones), person?.shortfall(ones) ?? 0),
  };
}

function count(targets: Targets, variances: readonly number[]): OutcomeModel {
  const { means, switched, ofPerson } = targets;
  const { length } = means;
  const logCovariance = (covariance: number, j: number, k: number): number =>
    Math.log1p(covariance / (means[j] * means[k]));
  const cluster = new NestedLatent(targets, logCovariance);
  const person =
    ofPerson && new Latent(length, (j, k) => logCovariance(ofPerson(j, k), j, k) - cluster.covariance(j, k));
  const logVariances = means.map((_, j) => cluster.variances[j] + (person?.variances[j] ?? 0));
  // The variance of the gamma factor that makes up the rest of the count's.
  const leftover = means.map((mean, j) => Math.expm1(logCovariance(variances[j] - mean, j, j) - logVariances[j]));
  const level = cluster.effects;
  const scales = means.map((mean, j) => mean / Math.sqrt(variances[j]));
  return {
    means,
    switched,
    traits: person?.rank ?? 0,
    drawTraits: drawNormals(person?.rank ?? 0),
    startCluster(stream) {
      cluster.draw(stream);
      for (let at = 0; at < level.length; at++)
        level[at] = means[at % length] * Math.exp(level[at] - logVariances[at % length] / 2);
    },
    measure(stream, cell, traits, offset, hasSwitched, unit = 0) {
      const ratio = hasSwitched ? switched[cell] / means[cell] : 1;
      const own = ratio * (person ? Math.exp(person.entry(cell, traits, offset)) : 1);
      return stream.poisson(
        level[unit * length + cell] *
          own *
          (leftover[cell] > 1e-9 ? leftover[cell] * stream.gamma(1 / leftover[cell]) : 1),
      );
    },
    shortfall: Math.max(cluster.shortfall(scales), person?.shortfall(scales) ?? 0),
  };
}

/** One model for each group. Clusters of known sizes share their sequence's, if they are measured alike. */
export function outcomeModels(
  study: Population<Wedge>,
  groups: readonly Group[],
  covariates: readonly Covariate[],
  hypothesis: Hypothesis,
): OutcomeModel[] {
  const [effect, spread, bySize] =
    hypothesis === "null"
      ? [nullEffect(study), 0, 0]
      : [effectOf(study), effectSpread(study), (study.sizeEffect ?? 0) * effectUnit(study)];
  const levels = levelsOf(study);
  const correlations = new Map<string, number>();
  const models = new Map<string, OutcomeModel>();

  function modelOf(group: Group): OutcomeModel {
    const { measured, row } = group;
    const means = cellMeans(study, group, effect).filter((_, period) => row[period] !== null);
    // A control who is contaminated has no time since a switch, and gets the full effect.
    const switched = measured.map((period) => meanIn(study, period, row.length, row[period] ? 0 : effect));
    if (study.outcome === "continuous")
      return continuous(study, group, { means, switched }, { spread, bySize, covariates });
    if (study.outcome === "survival") return survival(study, { means, switched });
    if (study.formula === "conditional") return conditional(study, group, { means, switched });
    const shared = (j: number, k: number): number => (row[measured[j]] && row[measured[k]] ? spread * spread : 0);
    const covarianceAt = (correlation: (lag: number) => number) => (j: number, k: number) =>
      correlation(Math.abs(measured[j] - measured[k])) *
        Math.sqrt(varianceAt(study, means[j]) * varianceAt(study, means[k])) +
      shared(j, k);
    const targets = {
      means,
      switched,
      levels: levels.map(({ units }, depth) => ({
        units,
        covariance: covarianceAt((lag) => sharedCorrelation(study, levels.slice(0, depth + 1), lag)),
      })),
      ofPerson: study.iac ? covarianceAt((lag) => personCorrelation(study, lag)) : undefined,
    };
    if (study.outcome === "binary") return binary(targets, correlations);
    return count(
      targets,
      means.map((mean, j) => varianceRatio(study) * mean + shared(j, j)),
    );
  }
  return groups.map((group) => {
    const key = group.row.join();
    if (!models.has(key)) models.set(key, modelOf(group));
    return ensured(models.get(key));
  });
}
