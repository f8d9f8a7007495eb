import { backwardKeys } from "./keys.ts";
import { backwardLearner } from "./learner.ts";

export default backwardLearner("dwols", {
  title: "Dynamic weighted least squares (dWOLS)",
  summary: "Estimates the best rule at each stage by weighted regression, with the double robustness of G-estimation.",
  fields: backwardKeys,
});
