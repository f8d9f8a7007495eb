// How the outcomes of one group's clusters arise, such that their marginal means and correlations are those stated.
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import {
  cellMeans,
  effectOf,
  effectSpread,
  meanIn,
  varianceAt,
  varianceRatio,
} from "../../../calculators/stepped-wedge/outcome.ts";
import { clusterCorrelation, personCorrelation, type Group } from "../../../calculators/stepped-wedge/plan.ts";
import { bivariateNormalCdf } from "../../../src/numerics/bivariate-normal.ts";
import { dot } from "../../../src/numerics/cholesky.ts";
import { normalCdf, normalQuantile } from "../../../src/numerics/distributions.ts";
import { symmetricEigen } from "../../../src/numerics/eigen.ts";
import { findRoot } from "../../../src/numerics/roots.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { ensured } from "../../../src/study/validate.ts";
import { errorDrawer } from "../../../src/trial/error-shape.ts";
import type { Hypothesis } from "../../../src/trial/stage.ts";
import type { Population } from "../generator.ts";

export type Covariate = "x1" | "x2";

/** A covariate that the planned analysis uses is generated even if it truly explains nothing. */
export const covariatesOf = (study: Wedge, plan: Wedge): Covariate[] => [
  ...(study.r2Cluster || plan.r2Cluster ? ["x1" as const] : []),
  ...(study.r2Individual || plan.r2Individual ? ["x2" as const] : []),
];

/** A group's marginal means by measured cell: as assigned, and for someone who has the other arm's outcome. */
export interface CellMeans {
  readonly means: readonly number[];
  readonly switched: readonly number[];
}

const drawNormals = (count: number) => (stream: Stream, traits: Float64Array, offset: number) => {
  for (let k = 0; k < count; k++) traits[offset + k] = stream.normal();
};

/** Cells are counted among the group's measured ones. */
export interface OutcomeModel extends CellMeans {
  /** Draws the effects that the people of a new cluster share. */
  startCluster(stream: Stream): void;
  /** The number of draws that a person keeps from one period to the next. */
  readonly traits: number;
  drawTraits(stream: Stream, traits: Float64Array, offset: number): void;
  /** One measurement of the person whose traits start at `offset`. It leaves that person's covariate in `x2`. */
  measure(stream: Stream, cell: number, traits: Float64Array, offset: number, hasSwitched?: boolean): number;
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
  { spread, covariates }: { readonly spread: number; readonly covariates: readonly Covariate[] },
): OutcomeModel {
  const [hasX1, hasX2, drawError] = [covariates.includes("x1"), covariates.includes("x2"), errorDrawer(study)];
  let departure = 0;
  const { icc, cac, iac = 0, r2Cluster = 0, r2Individual = 0 } = study;
  const { measured, row } = group;
  const [betweenSd, withinSd] = [icc, 1 - icc].map((share) => ensured(study.sd) * Math.sqrt(share));
  const [x1, level] = [new Float64Array(measured.length), new Float64Array(measured.length)];
  const isDecay = study.correlation === "decay";
  const kept = measured.map((period, j) =>
    !isDecay ? Math.sqrt(cac) : j === 0 ? 0 : cac ** (period - measured[j - 1]),
  );
  const fresh = kept.map((share) => Math.sqrt(1 - share * share));
  const [lasting, passing, explained, unexplained] = [iac, 1 - iac, r2Individual, 1 - r2Individual].map(Math.sqrt);

  function drawCellEffects(stream: Stream, into: Float64Array): void {
    let base = isDecay ? 0 : stream.normal();
    for (let j = 0; j < into.length; j++) {
      into[j] = kept[j] * base + (fresh[j] > 0 ? fresh[j] * stream.normal() : 0);
      if (isDecay) base = into[j];
    }
  }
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
    startCluster(stream) {
      drawCellEffects(stream, level);
      if (hasX1) drawCellEffects(stream, x1);
      departure = spread > 0 ? spread * stream.normal() : 0;
      for (let j = 0; j < level.length; j++) {
        const effect = Math.sqrt(r2Cluster) * x1[j] + Math.sqrt(1 - r2Cluster) * level[j];
        level[j] = means[j] + (row[measured[j]] ? departure : 0) + betweenSd * effect;
      }
    },
    measure(stream, cell, traits, offset, hasSwitched) {
      const x2 = (model.x2 = hasX2 ? ownPart(stream.normal(), traits, offset + 1) : 0);
      const y = level[cell] + withinSd * (explained * x2 + unexplained * ownPart(drawError(stream), traits, offset));
      return hasSwitched ? y + switched[cell] - means[cell] + (row[measured[cell]] ? -departure : departure) : y;
    },
    cellMean: iac === 0 && !hasX2 ? (cell) => level[cell] : undefined,
    withinSd,
    x1,
    x2: 0,
    shortfall: 0,
  };
  return model;
}

/** A normal vector whose covariance is the nearest possible to the one asked for. */
class Latent {
  /** A row for each entry, and a column for each independent draw. */
  private readonly root: Float64Array[];
  readonly rank: number;
  readonly variances: number[];

  constructor(
    order: number,
    readonly asked: (j: number, k: number) => number,
  ) {
    const matrix = Float64Array.from({ length: order * order }, (_, entry) =>
      asked(Math.floor(entry / order), entry % order),
    );
    const { values, vectors } = symmetricEigen(matrix, order);
    const positive = values.filter((value) => value > 1e-10 * values[0] && value > 1e-14);
    this.rank = positive.length;
    this.root = Array.from({ length: order }, (_, j) =>
      positive.map((value, rank) => Math.sqrt(value) * vectors[rank * order + j]),
    );
    this.variances = this.root.map((row) => dot(row, row));
  }

  covariance(j: number, k: number): number {
    return dot(this.root[j], this.root[k]);
  }

  /** The largest gap from the covariance asked for, with entries j and k multiplied by `scales`. */
  shortfall(scales: readonly number[]): number {
    return Math.max(
      ...scales.map((a, j) =>
        Math.max(...scales.map((b, k) => Math.abs(this.covariance(j, k) - this.asked(j, k)) * a * b)),
      ),
    );
  }

  entry(j: number, draws: Float64Array, offset = 0): number {
    return dot(this.root[j], draws, offset);
  }

  /** Fills `into` with a new vector. `draws` is room to work in. */
  draw(stream: Stream, draws: Float64Array, into: Float64Array): void {
    for (let k = 0; k < this.rank; k++) draws[k] = stream.normal();
    for (let j = 0; j < into.length; j++) into[j] = this.entry(j, draws);
  }
}

/** The covariances that two outcomes must have, by their cells. */
interface Targets extends CellMeans {
  readonly ofCluster: (j: number, k: number) => number;
  /** Undefined where one person's outcomes are no more alike than two people's. */
  readonly ofPerson?: (j: number, k: number) => number;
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

function binary({ means, switched, ofCluster, ofPerson }: Targets, known: Map<string, number>): OutcomeModel {
  const { length } = means;
  const cluster = new Latent(length, (j, k) => latentCorrelation(means[j], means[k], ofCluster(j, k), known));
  const rest = cluster.variances.map((variance) => Math.max(1e-9, 1 - variance));
  const person =
    ofPerson &&
    new Latent(length, (j, k) =>
      j === k ? rest[j] : latentCorrelation(means[j], means[k], ofPerson(j, k), known) - cluster.covariance(j, k),
    );
  const [thresholds, switchedThresholds] = [means, switched].map((risks) => risks.map(normalQuantile));
  const [draws, effects, level] = [0, 1, 2].map(() => new Float64Array(length));
  const ones = means.map(() => 1);
  /** A risk, or with lasting traits the bound that a person's own latent part must stay below. */
  function levelAt(threshold: number, j: number): number {
    const margin = (threshold * Math.sqrt(cluster.variances[j] + rest[j]) + effects[j]) / Math.sqrt(rest[j]);
    return person ? margin * Math.sqrt(person.variances[j]) : normalCdf(margin);
  }
  return {
    means,
    switched,
    traits: person?.rank ?? 0,
    drawTraits: drawNormals(person?.rank ?? 0),
    startCluster(stream) {
      cluster.draw(stream, draws, effects);
      for (let j = 0; j < length; j++) level[j] = levelAt(thresholds[j], j);
    },
    measure(stream, cell, traits, offset, hasSwitched) {
      const own = hasSwitched ? levelAt(switchedThresholds[cell], cell) : level[cell];
      return Number(person ? person.entry(cell, traits, offset) < own : stream.chance(own));
    },
    cellMean: person ? undefined : (cell) => level[cell],
    shortfall: Math.max(cluster.shortfall(ones), person?.shortfall(ones) ?? 0),
  };
}

function count({ means, switched, ofCluster, ofPerson }: Targets, variances: readonly number[]): OutcomeModel {
  const { length } = means;
  const logCovariance = (covariance: number, j: number, k: number): number =>
    Math.log1p(covariance / (means[j] * means[k]));
  const cluster = new Latent(length, (j, k) => logCovariance(ofCluster(j, k), j, k));
  const person =
    ofPerson && new Latent(length, (j, k) => logCovariance(ofPerson(j, k), j, k) - cluster.covariance(j, k));
  const logVariances = means.map((_, j) => cluster.variances[j] + (person?.variances[j] ?? 0));
  // The variance of the gamma factor that makes up the rest of the count's.
  const leftover = means.map((mean, j) => Math.expm1(logCovariance(variances[j] - mean, j, j) - logVariances[j]));
  const [draws, level] = [new Float64Array(length), new Float64Array(length)];
  const scales = means.map((mean, j) => mean / Math.sqrt(variances[j]));
  return {
    means,
    switched,
    traits: person?.rank ?? 0,
    drawTraits: drawNormals(person?.rank ?? 0),
    startCluster(stream) {
      cluster.draw(stream, draws, level);
      for (let j = 0; j < length; j++) level[j] = means[j] * Math.exp(level[j] - logVariances[j] / 2);
    },
    measure(stream, cell, traits, offset, hasSwitched) {
      const ratio = hasSwitched ? switched[cell] / means[cell] : 1;
      const own = ratio * (person ? Math.exp(person.entry(cell, traits, offset)) : 1);
      return stream.poisson(
        level[cell] * own * (leftover[cell] > 1e-9 ? leftover[cell] * stream.gamma(1 / leftover[cell]) : 1),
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
  const [effect, spread] = hypothesis === "null" ? [0, 0] : [effectOf(study), effectSpread(study)];
  const correlations = new Map<string, number>();
  const models = new Map<string, OutcomeModel>();

  function modelOf(group: Group): OutcomeModel {
    const { measured, row } = group;
    const means = cellMeans(study, group, effect).filter((_, period) => row[period] !== null);
    // A control who is contaminated has no time since a switch, and gets the full effect.
    const switched = measured.map((period) => meanIn(study, period, row.length, row[period] ? 0 : effect));
    if (study.outcome === "continuous") return continuous(study, group, { means, switched }, { spread, covariates });
    const shared = (j: number, k: number): number => (row[measured[j]] && row[measured[k]] ? spread * spread : 0);
    const covarianceAt = (correlation: typeof clusterCorrelation) => (j: number, k: number) =>
      correlation(study, Math.abs(measured[j] - measured[k])) *
        Math.sqrt(varianceAt(study, means[j]) * varianceAt(study, means[k])) +
      shared(j, k);
    const targets = {
      means,
      switched,
      ofCluster: covarianceAt(clusterCorrelation),
      ofPerson: study.iac ? covarianceAt(personCorrelation) : undefined,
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
