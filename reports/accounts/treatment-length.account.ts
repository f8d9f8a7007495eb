import { unpublished, type Accounting } from "./account.ts";

const account: Accounting = ({ analysis }) => ({
  opening: [
    "We studied rules for when to start treatment, judged by quality-adjusted lifetime, in a cohort whose treatment is not randomised.",
  ],
  estimand:
    "the gain in mean quality-adjusted lifetime up to the horizon, in weeks, from a rule for starting treatment",
  scale: "quality-adjusted weeks",
  uncertain: ["hazardEffect", "qualityPenalty"],
  generation: [
    "Two markers and quality of life declined at random from visit to visit. Starting treatment, dropping out and the weekly chance of death were logistic in the markers. True values were integrated over a fixed set of paths.",
  ],
  methods: [
    "The estimator is that of Sun et al. (2024). Their simulation model, as printed, kills nearly everyone in the first period, so Trialwright uses its own reading of it, which does not reproduce their Table 1.",
    unpublished(analysis?.smallSample === true && "the test's allowance for a few large weights"),
  ],
});

export default account;
