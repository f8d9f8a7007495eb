import { Participants } from "../../../../src/trial/participants.ts";
import { stagesOf, type DesignStages, type TrialKeys } from "../../../../src/trial/stages.ts";
import type { TrialModel } from "../../generator.ts";

/** A shortcut that draws every row by the stages themselves, and saves only the writing and reading of a table. */
export function byRows(
  study: TrialKeys,
  design: DesignStages,
): Pick<TrialModel<Participants>, "stages" | "draw" | "table"> {
  const [stages, trial] = [stagesOf(study, design), new Participants()];
  return {
    stages: design,
    draw(stream, hypothesis) {
      for (const stage of stages) stage.run(trial, stream, hypothesis);
      return trial;
    },
    table: (drawn) => design.table(drawn),
  };
}
