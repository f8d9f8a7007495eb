import { NoFormulaError } from "../../src/study/errors.ts";
import type { Design } from "../core/design.ts";
import { fields, isClustered, type CompetingMixture } from "./inputs.ts";

function noFormula(): never {
  const message =
    "No formula gives the precision of the mixture model. Simulate the study, or size it with calibrate. Each trial is refitted 100 times, so start with about 200 trials.";
  throw new NoFormulaError({ key: "scenario", message });
}

const design: Design<CompetingMixture> = {
  id: "competing-mixture",
  title: "Which event, and how soon",
  summary:
    "A mixture model for two competing events, in clustered trials or with an instrument for a confounded treatment.",
  shelf: "specialised",
  place: 4,
  question: "How large a study can tell a treatment's effect on which event comes from its effect on how soon?",
  fields,
  assumptions: ["causeEffect", "hazardEffects", "instrumentStrength", "controlRate"],
  examples: [
    {
      title: "Randomised, in 100 small clusters",
      about: "The model of Dharmarajan's (2018) chapter 2.",
      study: { scenario: "dharmarajan-2", clusters: 100 },
    },
    {
      title: "A confounded exposure with an instrument",
      about: "The model of Dharmarajan's (2018) Table 4.1.",
      study: { scenario: "dharmarajan-4-1", n: 500 },
    },
  ],
  solvable: (draft) => [isClustered(draft) ? "clusters" : "n"],
  formula: noFormula,
  generation: (study) =>
    `Each patient's cause came from a probit model, and the time to it from additive hazards, ${isClustered(study) ? "both with normal effects for the cluster" : "both confounded with the exposure"}. Censoring was uniform.`,
  sources: () => [
    "Published: the mixture model, its estimating equations and the scenarios. Dharmarajan SH (2018), Methods for clustered competing risks data and causal inference using instrumental variables for censored time-to-event data, chapters 2 and 4.",
    "Ours: the grid of times that stands for the paper's integral, and the inputs that change a scenario.",
  ],
};

export default design;
