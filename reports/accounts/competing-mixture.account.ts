import { unpublished, type Accounting } from "./account.ts";

const account: Accounting = ({ study, analysis }) => {
  const isClustered = study.clusters !== undefined;
  return {
    opening: [
      `We studied how {treatment} affects which of two competing events comes, {outcome} or {competingEvent}, and how soon, ${isClustered ? "among patients in clusters" : "with an instrument for who receives it"}.`,
    ],
    estimand: "the effect of the exposure on which event comes, as a probit coefficient",
    scale: "probit coefficient",
    uncertain: ["causeEffect", "instrumentStrength"],
    generation: [
      `Each patient's cause came from a probit model, and the time to it from additive hazards, ${isClustered ? "both with normal effects for the cluster" : "both confounded with the exposure"}. Censoring was uniform.`,
    ],
    methods: [
      `The mixture model, its estimating equations and the scenario are those of Dharmarajan (2018), chapter ${isClustered ? 2 : 4}.`,
      unpublished(
        "the grid of times that stands for the integral there",
        analysis?.variance === "analytic" && "the standard errors",
      ),
    ],
  };
};

export default account;
