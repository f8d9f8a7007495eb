// Yu (2021): the likelihood of responses when each person has a latent set of treatments that can work for them.
import { dot } from "../../../numerics/cholesky.ts";
import { gaussHermite } from "../../../numerics/quadrature.ts";
import type { Covariates, History } from "./data.ts";
import type { MixtureOptions } from "./keys.ts";
import { pairOf, type ResponseLaw } from "./regimes.ts";

export interface Parameter {
  readonly name: string;
  readonly start: number;
  /** For an intercept: where its slopes are, and which covariates they multiply. */
  readonly slopes?: { readonly from: number; readonly of: keyof Covariates };
}

/** A subgroup is a number whose bit k says whether treatment k can work. A feature is a set of subgroups with one logit. */
function featuresOf({ subgroupModel }: MixtureOptions, count: number): { name: string; members: number[] }[] {
  const subgroups = Array.from({ length: 2 ** count }, (_, z) => z);
  const bits = Array.from({ length: count }, (_, k) => k);
  if (subgroupModel === "saturated")
    return subgroups.slice(1).map((z) => ({ name: `subgroup${bits.map((k) => (z >> k) & 1).join("")}`, members: [z] }));
  const pairs = subgroupModel === "pairwise" ? bits.flatMap((k) => bits.slice(k + 1).map((l) => [k, l])) : [];
  return [...bits.map((k) => [k]), ...pairs].map((set) => ({
    name: `gamma${set.map((k) => k + 1).join("")}`,
    members: subgroups.filter((z) => set.every((k) => (z >> k) & 1)),
  }));
}

const nodeCount = 10;

export class MixtureModel {
  readonly parameters: Parameter[] = [];
  private readonly features: readonly { readonly members: readonly number[]; readonly at: number }[];
  /** Where each kind of parameter starts, or −1. */
  private readonly at: Readonly<Record<"tau" | "slopes" | "mu" | "delta" | "sd", number>>;
  private readonly shares: Float64Array;

  constructor(
    private readonly options: MixtureOptions,
    count: number,
  ) {
    const { subgroupCovariates, responseCovariates, sharedSlopes, naturalResponse, timeEffect, subjectSd, stages } =
      options;
    const { parameters } = this;
    const add = (names: readonly string[], start = 0, slopes?: (index: number) => Parameter["slopes"]): number =>
      names.length === 0
        ? -1
        : parameters.push(...names.map((name, index) => ({ name, start, slopes: slopes?.(index) }))) - names.length;
    const numbered = (name: string, from: number, to: number): string[] =>
      Array.from({ length: to - from + 1 }, (_, k) => name + (from + k));
    const taus = numbered("tau", 1, count);
    const tau = add(taus, naturalResponse ? 3 : 0.5, (k) => ({
      from: count + (sharedSlopes ? 0 : k * responseCovariates.length),
      of: "response",
    }));
    const slopes = add(
      sharedSlopes ? responseCovariates : taus.flatMap((name) => responseCovariates.map((it) => `${name}:${it}`)),
    );
    this.features = featuresOf(options, count).map(({ name, members }) => {
      const from = parameters.length + 1;
      const at = add([name], 0, () => ({ from, of: "subgroup" }));
      add(subgroupCovariates.map((it) => `${name}:${it}`));
      return { members, at };
    });
    const mu = add(naturalResponse ? ["mu"] : [], -2);
    const delta = add(
      { none: [], linear: numbered("delta", 1, count), stage: numbered("delta", 2, stages.length) }[timeEffect],
    );
    this.at = { tau, slopes, mu, delta, sd: add(subjectSd === "estimate" ? ["subjectSd"] : [], 0.3) };
    this.shares = new Float64Array(2 ** count);
  }

  law(theta: Float64Array, { subgroup, response }: Covariates): ResponseLaw {
    const shares = this.sharesAt(theta, subgroup).slice();
    return {
      pair: (a, b) => pairOf(shares, a, b),
      logit: (treatment, stage, isResponsive) => this.logit(theta, response, treatment, stage, isResponsive),
      subjectSd: Math.abs(this.sdOf(theta)),
    };
  }

  /** The log likelihood. The score, which it writes, is the posterior mean of the score were z and u known. */
  logLikelihood(histories: readonly History[], theta: Float64Array, score: Float64Array): number {
    const sd = this.sdOf(theta);
    const { nodes, weights } = gaussHermite(this.options.subjectSd === 0 ? 1 : nodeCount);
    const size = nodes.length;
    const shifts = nodes.map((node) => Math.exp(-sd * node));
    // By course or received treatment, then z, then node: y − p, the likelihood, and the posterior mass.
    const [errors, likelihoods, masses] = [0, 1, 2].map(() => new Float64Array(8 * size));
    const [prior, joint] = [0, 1].map(() => new Float64Array(16));
    const cellOf = new Uint8Array(this.shares.length);
    const least = this.at.mu < 0 ? 1 : 0;
    let total = 0;
    score.fill(0);
    for (let person = 0; person < histories.length; person++) {
      const { count, courses, received, subgroup, response } = histories[person];
      const shares = person === 0 || subgroup.length > 1 ? this.sharesAt(theta, subgroup) : this.shares;
      const cells = 1 << received.length;
      for (let cell = 0; cell < cells; cell++) prior[cell] = joint[cell] = 0;
      for (let z = 0; z < shares.length; z++) {
        let cell = 0;
        for (let slot = 0; slot < received.length; slot++) cell |= ((z >> received[slot]) & 1) << slot;
        prior[(cellOf[z] = cell)] += shares[z];
      }
      for (let at = 0; at < 2 * size * received.length; at++) {
        likelihoods[at] = 1;
        masses[at] = 0;
      }
      for (let index = 0; index < courses.length; index++) {
        const { treatment, stage, response: y } = courses[index];
        for (let z = 0; z < 2; z++) {
          const against =
            z < least ? 0 : Math.exp(-Math.max(-200, this.logit(theta, response, treatment, stage, z === 1)));
          const slot = (2 * received.indexOf(treatment) + z) * size;
          for (let node = 0; node < size; node++) {
            const chance = z < least ? 0 : 1 / (1 + against * shifts[node]);
            errors[(2 * index + z) * size + node] = y - chance;
            likelihoods[slot + node] *= y === 1 ? chance : 1 - chance;
          }
        }
      }
      let likelihood = 1e-300;
      for (let cell = 0; cell < cells; cell++) {
        for (let node = 0; node < size; node++) {
          let mass = weights[node];
          for (let slot = 0; slot < received.length; slot++)
            mass *= likelihoods[(2 * slot + ((cell >> slot) & 1)) * size + node];
          if (mass === 0) continue;
          joint[cell] += mass;
          mass *= prior[cell];
          likelihood += mass;
          for (let slot = 0; slot < received.length; slot++)
            masses[(2 * slot + ((cell >> slot) & 1)) * size + node] += mass;
        }
      }
      total += count * Math.log(likelihood);

      for (const { members, at } of this.features) {
        let excess = 0;
        for (let member = 0; member < members.length; member++)
          excess += shares[members[member]] * (joint[cellOf[members[member]]] / likelihood - 1);
        for (let j = 0; j < subgroup.length; j++) score[at + j] += count * excess * subgroup[j];
      }
      for (let index = 0; index < courses.length; index++) {
        const { treatment, stage } = courses[index];
        for (let z = least; z < 2; z++) {
          const slot = (2 * received.indexOf(treatment) + z) * size;
          let error = 0;
          let spread = 0;
          for (let node = 0; node < size; node++) {
            const part = masses[slot + node] * errors[(2 * index + z) * size + node];
            error += part;
            spread += part * nodes[node];
          }
          this.addResponseScore(score, response, treatment, stage, z === 1, (count * error) / likelihood);
          if (this.at.sd >= 0) score[this.at.sd] += (count * spread) / likelihood;
        }
      }
    }
    return total;
  }

  private sdOf(theta: Float64Array): number {
    return this.options.subjectSd === "estimate" ? theta[this.at.sd] : this.options.subjectSd;
  }

  private sharesAt(theta: Float64Array, covariates: readonly number[]): Float64Array {
    const shares = this.shares.fill(1);
    for (const { members, at } of this.features) {
      const odds = Math.exp(Math.max(-40, Math.min(40, dot(covariates, theta, at))));
      for (let member = 0; member < members.length; member++) shares[members[member]] *= odds;
    }
    let total = 0;
    for (let z = 0; z < shares.length; z++) total += shares[z];
    for (let z = 0; z < shares.length; z++) shares[z] /= total;
    return shares;
  }

  private slopesOf(treatment: number, covariates: readonly number[]): number {
    return this.at.slopes + (this.options.sharedSlopes ? 0 : treatment * (covariates.length - 1)) - 1;
  }

  private logit(
    theta: Float64Array,
    covariates: readonly number[],
    treatment: number,
    stage: number,
    isResponsive: boolean,
  ): number {
    const { at, options } = this;
    if (!isResponsive && at.mu < 0) return -Infinity;
    let logit = at.mu < 0 ? 0 : theta[at.mu];
    if (options.timeEffect === "linear") logit += stage * theta[at.delta + treatment];
    else if (options.timeEffect === "stage" && stage > 0) logit += theta[at.delta + stage - 1];
    if (!isResponsive) return logit;
    const slopes = this.slopesOf(treatment, covariates);
    for (let j = 1; j < covariates.length; j++) logit += theta[slopes + j] * covariates[j];
    return logit + theta[at.tau + treatment];
  }

  /** Adds the residual times the gradient of `logit`. */
  private addResponseScore(
    score: Float64Array,
    covariates: readonly number[],
    treatment: number,
    stage: number,
    isResponsive: boolean,
    error: number,
  ): void {
    const { at, options } = this;
    if (at.mu >= 0) score[at.mu] += error;
    if (options.timeEffect === "linear") score[at.delta + treatment] += stage * error;
    else if (options.timeEffect === "stage" && stage > 0) score[at.delta + stage - 1] += error;
    if (!isResponsive) return;
    const slopes = this.slopesOf(treatment, covariates);
    for (let j = 1; j < covariates.length; j++) score[slopes + j] += error * covariates[j];
    score[at.tau + treatment] += error;
  }
}
