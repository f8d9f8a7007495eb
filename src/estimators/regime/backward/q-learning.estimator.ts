import { regimeRoles } from "../stage-keys.ts";
import { qLearningKeys } from "./keys.ts";
import { backwardLearner } from "./learner.ts";

export default backwardLearner("q-learning", {
  title: "Q-learning",
  summary: "Estimates the best treatment rule at each stage by regression, working back from the last.",
  reads: { shape: "person", roles: regimeRoles },
  estimand: "rules",
  inR: '`DTRreg::DTRreg(method = "qlearn")` and the qLearn package give the same rules. DTRreg codes treatment as 0 and 1, so its contrasts are twice ours.',
  fields: qLearningKeys,
});
