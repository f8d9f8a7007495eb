import { backwardKeys } from "./keys.ts";
import { backwardLearner } from "./learner.ts";

export default backwardLearner("g-estimation", {
  aliases: ["a-learning"],
  title: "G-estimation (A-learning)",
  summary:
    "Estimates the best rule at each stage, and is consistent if the model of either treatment or outcome is right.",
  fields: backwardKeys,
});
