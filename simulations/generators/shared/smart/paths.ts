// The shortcut's paths: each unit's cell, with no rows.
import { cellChance, responseRateOf, type SmartPlan } from "../../../../calculators/shared/smart/plan.ts";
import { groupCells, structureOf } from "../../../../src/estimators/smart/structure.ts";
import type { Stream } from "../../../../src/random/stream.ts";
import { Participants } from "../../../../src/trial/participants.ts";
import { cellsIn, hasUsualPaths, mostRedraws, pathStages, refuseRedraws, type RandomisedSmart } from "./stages.ts";

type PathDrawer = (stream: Stream, cellOfUnit: Uint8Array) => void;

/** Both randomisations in blocks of two, as a pilot's size assumes. */
function blockedDrawer(plan: SmartPlan): PathDrawer {
  const groups = [0, 1].map((arm) => [0, 1].map((response) => groupCells(structureOf(plan), arm, response)));
  return (stream, cellOfUnit) => {
    // The treatment that completes each open block: of the first stage, then of each arm's two response groups.
    const owed = [0, 0, 0, 0, 0];
    const assign = (block: number): 1 | -1 => {
      const treatment = (owed[block] === 0 ? stream.chance(0.5) : owed[block] === 1) ? 1 : -1;
      owed[block] = owed[block] === 0 ? -treatment : 0;
      return treatment;
    };
    for (let unit = 0; unit < cellOfUnit.length; unit++) {
      const a1 = assign(0);
      const arm = Number(a1 === -1);
      const response = Number(stream.chance(responseRateOf(plan, arm)));
      const cells = groups[arm][response];
      cellOfUnit[unit] = cells[Number(cells.length > 1 && assign(2 + a1 + response) === -1)];
    }
  };
}

/** The stages themselves, on units that have no rows. */
function stagedDrawer(plan: RandomisedSmart): PathDrawer {
  const [stages, units] = [pathStages(plan, false), new Participants()];
  return (stream, cellOfUnit) => {
    units.units = cellOfUnit.length;
    for (const stage of stages) stage.run(units, stream, "effect");
    cellOfUnit.set(cellsIn(units));
  };
}

/** Fills an array with each unit's cell. Under coins, one draw settles a1, response and a2 together. */
export function pathDrawer(plan: RandomisedSmart): PathDrawer {
  if (!hasUsualPaths(plan)) return stagedDrawer(plan);
  if (plan.aim === "pilot") return blockedDrawer(plan);
  const chances = structureOf(plan).cells.map((cell) => cellChance(plan, cell));
  const last = chances.findLastIndex((chance) => chance > 0);
  // A cell that the response rate rules out is not waited for.
  const everyCell = chances.reduce((bits, chance, cell) => (chance > 0 ? bits | (1 << cell) : bits), 0);
  let total = 0;
  const bounds = Float64Array.from(chances, (chance) => (total += chance));

  return (stream, cellOfUnit) => {
    for (let attempt = 0; attempt < mostRedraws; attempt++) {
      let used = 0;
      for (let unit = 0; unit < cellOfUnit.length; unit++) {
        const draw = stream.uniform();
        let cell = 0;
        for (let bound = 0; bound < last; bound++) cell += Number(draw >= bounds[bound]);
        cellOfUnit[unit] = cell;
        used |= 1 << cell;
      }
      if (!plan.redrawEmptyCells || used === everyCell) return;
    }
    refuseRedraws();
  };
}
