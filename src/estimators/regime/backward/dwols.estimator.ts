import { regimeRoles } from "../stage-keys.ts";
import { backwardKeys } from "./keys.ts";
import { backwardLearner } from "./learner.ts";

export default backwardLearner("dwols", {
  title: "Dynamic weighted least squares (dWOLS)",
  summary: "Estimates the best rule at each stage by weighted regression, with the double robustness of G-estimation.",
  reads: { shape: "person", roles: regimeRoles },
  estimand: "rules",
  inR: '`DTRreg::DTRreg(method = "dwols")` gives the same rules. It codes treatment as 0 and 1, so its contrasts are twice ours.',
  fields: backwardKeys,
});
