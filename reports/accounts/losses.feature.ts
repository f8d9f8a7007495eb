import type { Accounting } from "./account.ts";

/** These designs lose people over time, and not at a stroke. */
const overTime = ["noncompliance-survival", "qol-survival", "transition-regimes"];

const losses: Accounting = ({ study: { attrition, design } }) => ({
  generation: [
    Number(attrition) > 0 &&
      (overTime.includes(design)
        ? "Times to loss were exponential, and independent of the outcome."
        : `${design === "stepped-wedge" ? "Measurements" : "Participants"} were lost completely at random.`),
  ],
});

export default losses;
