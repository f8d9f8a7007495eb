import { regimeRoles } from "../stage-keys.ts";
import { backwardKeys } from "./keys.ts";
import { backwardLearner } from "./learner.ts";

export default backwardLearner("g-estimation", {
  aliases: ["a-learning"],
  title: "G-estimation (A-learning)",
  summary:
    "Estimates the best rule at each stage, and is consistent if the model of either treatment or outcome is right.",
  reads: { shape: "person", roles: regimeRoles },
  estimand: "rules",
  inR: '`DTRreg::DTRreg(method = "gest")` gives the same rules. It codes treatment as 0 and 1, so its contrasts are twice ours.',
  fields: backwardKeys,
});
