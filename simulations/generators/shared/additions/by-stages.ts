import type { DesignStages } from "../../../../src/trial/stages.ts";
import type { TrialModel } from "../../generator.ts";

function noShortcut(): never {
  throw new Error("This trial is drawn by its stages alone.");
}

/** For a model that has no shortcut. */
export const byStagesAlone = (stages: DesignStages): Pick<TrialModel<unknown>, "stages" | "draw" | "table"> => ({
  stages: { ...stages, respond: { ...stages.respond, needsRows: true } },
  draw: noShortcut,
  table: noShortcut,
});
