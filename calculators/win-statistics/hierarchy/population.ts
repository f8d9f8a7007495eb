// Generated participants of a trial with a hierarchy of endpoints. The formula and the simulation both draw from here.
import type { Level, RecurrentLevel } from "../../../src/estimators/win-statistics/pairs/sample.ts";
import { factorCholesky } from "../../../src/numerics/cholesky.ts";
import { normalQuantile } from "../../../src/numerics/distributions.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { ensured } from "../../../src/study/validate.ts";
import { drawDropout } from "../../../src/trial/follow.ts";
import type { Endpoint } from "../endpoints.ts";
import type { WinStudy } from "../inputs.ts";
import { directionOf, marginOf, type Margin } from "./margins.ts";

/** All that the distribution of one participant depends on. */
export interface Hierarchy {
  readonly endpoints: readonly Endpoint[];
  readonly accrualTime: number;
  readonly followUp: number;
  readonly dropoutRate: number;
  readonly endpointCorrelation?: WinStudy["endpointCorrelation"];
  /** Set for the Gumbel copula. */
  readonly kendallTau?: number;
}

export const hierarchyOf = (study: WinStudy): Hierarchy => ({
  endpoints: ensured(study.endpoints),
  accrualTime: ensured(study.accrualTime),
  followUp: ensured(study.followUp),
  dropoutRate: ensured(study.dropoutRate),
  endpointCorrelation: study.endpointCorrelation,
  kendallTau: study.kendallTau,
});

/** The Cholesky factor of the endpoints' correlation matrix; undefined if that is not positive definite. */
export function correlationFactor({ endpoints, endpointCorrelation = 0 }: Hierarchy): Float64Array | undefined {
  const order = endpoints.length;
  const matrix = Float64Array.from({ length: order * order }, (_, cell) => {
    const [row, column] = [Math.floor(cell / order), cell % order];
    if (typeof endpointCorrelation !== "number") return endpointCorrelation[row][column];
    return row === column ? 1 : endpointCorrelation;
  });
  return factorCholesky(matrix, order) ? matrix : undefined;
}

/** One participant at a time is drawn, and then recorded under one arm or, from the same draws, under both. */
export class Population {
  /** The independent standard normals behind the last participant, under the Gaussian copula. */
  readonly normals: Float64Array;
  /** By row: the least of the planned end, dropout and the terminal event. */
  times: Float64Array = new Float64Array(0);
  /** By endpoint, as pairwise comparisons see it. */
  levels: Level[] = [];
  /** By endpoint: a count's event times, whichever way it is compared. */
  events: RecurrentLevel[] = [];
  private readonly duration: number;
  private readonly factor: Float64Array;
  private readonly terminal: number;
  /** By arm, then endpoint. */
  private readonly margins: Margin[][];
  private readonly directions: number[];
  private readonly scores: Float64Array;
  /** By endpoint: the participant's event times so far drawn. An arm with fewer events takes the first of them. */
  private readonly pools: number[][];
  private readonly poolSizes: Int32Array;
  private plannedEnd = 0;
  private censoring = 0;

  constructor(private readonly hierarchy: Hierarchy) {
    const { endpoints, accrualTime, followUp } = hierarchy;
    this.duration = accrualTime + followUp;
    this.factor = ensured(correlationFactor(hierarchy));
    this.terminal = endpoints.findIndex(({ terminal }) => terminal);
    this.margins = [false, true].map((isTreated) => endpoints.map((it) => marginOf(it, isTreated, this.duration)));
    this.directions = endpoints.map(directionOf);
    this.normals = new Float64Array(endpoints.length);
    this.scores = new Float64Array(endpoints.length);
    this.pools = endpoints.map(() => []);
    this.poolSizes = new Int32Array(endpoints.length);
  }

  /** Replaces the columns with empty ones of this length. */
  allocate(rows: number): void {
    const followUp = (this.times = new Float64Array(rows));
    this.events = this.hierarchy.endpoints.map(({ type }) => {
      const length = type === "count" ? rows : 0;
      return {
        kind: "recurrent",
        followUp,
        starts: new Int32Array(length + 1),
        times: new Float64Array(length),
        tieBreak: "none",
      };
    });
    this.levels = this.hierarchy.endpoints.map(({ type, countRule, threshold = 0 }, at) => {
      if (countRule === "shared") return this.events[at];
      const events = type === "survival" ? new Float64Array(rows) : undefined;
      return { kind: "ordered", values: new Float64Array(rows), events, threshold };
    });
  }

  /** A participant with their own entry and dropout. */
  draw(stream: Stream, shared?: ArrayLike<number>, loading = 0): void {
    const { accrualTime, followUp, dropoutRate } = this.hierarchy;
    this.drawScores(stream, shared, loading);
    this.follow(followUp + (accrualTime > 0 ? accrualTime * stream.uniform() : 0), drawDropout(stream, dropoutRate));
  }

  /** Sets how long the last participant is followed. */
  follow(plannedEnd: number, dropout: number): void {
    this.plannedEnd = plannedEnd;
    this.censoring = Math.min(plannedEnd, dropout);
  }

  /** The participant's normals have the correlation `loading` with `shared`: a cluster's, or a cluster mate's. */
  drawScores(stream: Stream, shared?: ArrayLike<number>, loading = 0): void {
    const { normals, scores, factor } = this;
    const { kendallTau } = this.hierarchy;
    if (kendallTau) this.drawGumbel(stream, 1 - kendallTau);
    else {
      const own = Math.sqrt(1 - loading * loading);
      for (let at = 0; at < normals.length; at++) {
        normals[at] = own * stream.normal() + (shared ? loading * shared[at] : 0);
        let score = 0;
        for (let other = 0; other <= at; other++) score += factor[at * normals.length + other] * normals[other];
        scores[at] = score;
      }
    }
    for (let at = 0; at < scores.length; at++) this.poolSizes[at] = 0;
  }

  /** Rows must be recorded in order, from 0. */
  record(stream: Stream, row: number, arm: number): void {
    const { scores, terminal } = this;
    const { endpoints } = this.hierarchy;
    const margins = this.margins[arm];
    const death = terminal < 0 ? Infinity : margins[terminal](scores[terminal]);
    const time = (this.times[row] = Math.min(this.censoring, death));
    for (let at = 0; at < scores.length; at++) {
      const level = this.levels[at];
      const value = at === terminal ? death : margins[at](scores[at]);
      if (level.kind === "recurrent") this.recordEvents(stream, at, row, value);
      else if (level.events) {
        level.values[row] = Math.min(value, time);
        level.events[row] = Number(value <= time);
      } else if (endpoints[at].type === "count") level.values[row] = -this.recordEvents(stream, at, row, value) / time;
      else {
        const isSeen = time === this.plannedEnd || endpoints[at].observed === "all";
        level.values[row] = isSeen ? this.directions[at] * value : NaN;
      }
    }
  }

  /** Spreads the events evenly over the whole trial, keeps in order those within follow-up, and counts them. */
  private recordEvents(stream: Stream, at: number, row: number, count: number): number {
    const [events, pool] = [this.events[at], this.pools[at]];
    const start = events.starts[row];
    if (events.times.length < start + count) {
      const larger = new Float64Array(2 * (start + count));
      larger.set(events.times);
      events.times = larger;
    }
    while (this.poolSizes[at] < count) pool[this.poolSizes[at]++] = this.duration * stream.uniform();
    const { times } = events;
    let end = start;
    for (let event = 0; event < count; event++) if (pool[event] <= this.times[row]) times[end++] = pool[event];
    if (end - start > 1) sortStretch(times, start, end);
    events.starts[row + 1] = end;
    return end - start;
  }

  /** By a positive stable frailty, worked in logs since its powers overflow as the dependence nears 1. */
  private drawGumbel(stream: Stream, index: number): void {
    const angle = Math.PI * stream.uniform();
    const logFrailty =
      index * Math.log(Math.sin(index * angle)) -
      Math.log(Math.sin(angle)) +
      (1 - index) * Math.log(Math.sin((1 - index) * angle) / stream.exponential());
    for (let at = 0; at < this.scores.length; at++) {
      const hazard = Math.exp(index * Math.log(stream.exponential()) - logFrailty);
      this.scores[at] = hazard < 1 ? -normalQuantile(-Math.expm1(-hazard)) : normalQuantile(Math.exp(-hazard));
    }
  }
}

/** By insertion where the stretch is short, as most are. */
function sortStretch(values: Float64Array, from: number, to: number): void {
  if (to - from > 24) return void values.subarray(from, to).sort();
  for (let next = from + 1; next < to; next++) {
    const value = values[next];
    let at = next;
    for (; at > from && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
