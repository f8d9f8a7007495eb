import { qLearningKeys } from "./keys.ts";
import { backwardLearner } from "./learner.ts";

export default backwardLearner("q-learning", {
  title: "Q-learning",
  summary: "Estimates the best treatment rule at each stage by regression, working back from the last.",
  fields: qLearningKeys,
});
