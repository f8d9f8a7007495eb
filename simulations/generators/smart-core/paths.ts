import { cellChance, type SmartPlan } from "../../../calculators/smart-core/plan.ts";
import { structures } from "../../../src/estimators/smart/structure.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { refuse } from "../../../src/study/errors.ts";

const mostRedraws = 10_000;

/** Fills an array with each unit's cell. Units are independent, so one draw settles a1, response and a2 together. */
export function pathDrawer(
  plan: SmartPlan & { readonly redrawEmptyCells?: boolean },
): (stream: Stream, cellOfUnit: Uint8Array) => void {
  const chances = structures[plan.smartType].cells.map((cell) => cellChance(plan, cell));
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
    refuse(
      "redrawEmptyCells",
      "`redrawEmptyCells` is true, but 10,000 draws in a row left a path empty. Enlarge the trial, or set it to false.",
    );
  };
}
