// What people share beyond their arm and cluster: a stratum, a site's own effect, a subcluster or group, a subgroup.
// Each is a stage that follows the outcomes, and moves them.
import type { ByArm } from "../../../../src/models/glm/restricted-risks.ts";
import { allocator } from "../../../../src/trial/allocator.ts";
import type { Participants } from "../../../../src/trial/participants.ts";
import type { Stage } from "../../../../src/trial/stage.ts";
import type { Stream } from "../../../../src/random/stream.ts";

/** A beta risk with this mean, whose people have this correlation. */
export const drawRisk = (stream: Stream, mean: number, icc: number): number =>
  icc > 1e-12 && mean > 0 && mean < 1 ? stream.beta((mean * (1 - icc)) / icc, ((1 - mean) * (1 - icc)) / icc) : mean;

/** `sd` is the outcome's, in which a loss that depends on it is measured. */
function move({ y, score }: Participants, sd: number, by: (row: number) => number): void {
  for (let row = 0; row < y.length; row++) {
    const shift = by(row);
    y[row] += shift;
    score[row] += shift / sd;
  }
}

/** Null trials keep the sites' own effects, since the claim is about their mean. `stratum effect` is kept by row, for a baseline. */
export const strataEffects = (stratumSd: number, siteSd: number, sd: number): Stage => ({
  name: "strata",
  drawsOutcomes: true,
  needsRows: true,
  run(trial, stream) {
    const { stratum, unit, received } = trial;
    const [levels, effects] = ["stratum level", "site effect"].map((name) => stream.normals(trial.byUnit(name)));
    const shared = trial.byRow("stratum effect");
    for (let row = 0; row < shared.length; row++) shared[row] = stratumSd * levels[stratum[unit[row]]];
    move(trial, sd, (row) => shared[row] + (received[row] > 0 ? siteSd * effects[stratum[unit[row]]] : 0));
  },
});

/** Each arm's people are put in groups in their order of entry. The column `group` is NaN for those who are in none. */
export const formGroups = (sizes: ByArm): Stage => ({
  name: "group",
  needsRows: true,
  run(trial) {
    const [{ assigned }, group, placed] = [trial, trial.byRow("group"), [0, 0]];
    for (let row = 0; row < group.length; row++) {
      const arm = assigned[row];
      group[row] = sizes[arm] > 1 ? 1 + Math.floor(placed[arm]++ / sizes[arm]) : NaN;
    }
  },
});

export interface Nest {
  /** A number that the rows of one subcluster or group share, or NaN. */
  readonly keyOf: (trial: Participants) => (row: number) => number;
  /** By arm: the SD of a nest's effect on a continuous outcome, or the correlation that it gives a binary one. */
  readonly spreads: ByArm;
  /** Of a continuous outcome. */
  readonly sd?: number;
}

/** A binary outcome is drawn afresh, at a beta risk about the person's `level`. */
export const nestEffects = ({ keyOf, spreads, sd }: Nest): Stage => ({
  name: "nests",
  drawsOutcomes: true,
  needsRows: true,
  run(trial, stream) {
    const [{ y, score, assigned, received }, level, keyAt] = [trial, trial.byRow("level"), keyOf(trial)];
    const drawn = new Map<number, number>();
    function shared(row: number, key: number): number {
      const spread = spreads[Number(assigned[row] > 0)];
      const value = drawn.get(key) ?? (sd ? spread * stream.normal() : drawRisk(stream, level[row], spread));
      drawn.set(key, value);
      return value;
    }
    if (sd) return move(trial, sd, (row) => (Number.isNaN(keyAt(row)) ? 0 : shared(row, keyAt(row))));
    for (let row = 0; row < y.length; row++) {
      // Those who switch treatment have another mean risk, and so a draw of their own.
      const key = 2 * keyAt(row) + Number(received[row] !== assigned[row]);
      if (!Number.isNaN(key)) score[row] = y[row] = Number(stream.chance(shared(row, key)));
    }
  },
});

/** The treated gain `difference` × (subgroup − π), so that their mean effect is 0. With an `icc` of 1, whole units are members. */
export function subgroupEffects(share: number, icc: number, difference: number, sd: number): Stage {
  const deal = allocator({ shares: [1 - share, share] });
  return {
    name: "subgroups",
    drawsOutcomes: true,
    needsRows: true,
    run(trial, stream, hypothesis) {
      const [{ arm, unit, received }, byUnit, subgroup] = [trial, trial.byUnit("subgroup"), trial.byRow("subgroup")];
      for (const own of icc === 1 ? [0, 1] : []) {
        const dealt = arm.filter((each) => each === own);
        deal(dealt, stream);
        for (let at = 0, next = 0; at < arm.length; at++) if (arm[at] === own) byUnit[at] = dealt[next++];
      }
      for (let at = 0; icc < 1 && at < byUnit.length; at++) byUnit[at] = drawRisk(stream, share, icc);
      for (let row = 0; row < subgroup.length; row++) subgroup[row] = Number(stream.chance(byUnit[unit[row]]));
      if (hypothesis === "effect") move(trial, sd, (row) => received[row] * difference * (subgroup[row] - share));
    },
  };
}
