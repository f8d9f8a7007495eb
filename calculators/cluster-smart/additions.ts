import type { StudyInputOf } from "../core/design.ts";
import { withSmartAdditions } from "../shared/smart/additions.ts";
import { overTime, type OverTime } from "../shared/smart/over-time.ts";
import { isMultilevel } from "../shared/smart/study.ts";
import { allFields } from "./added-inputs.ts";
import { usualClusterSmart } from "./design.ts";
import { clusters } from "./formula.ts";
import { clustersOfPeople } from "./multilevel.ts";
import { wordsOf } from "./wording.ts";

/** A study of the design `cluster-smart`. */
export type ClusterSmartStudy = OverTime<StudyInputOf<"cluster-smart", typeof allFields>>;

const anySmart = withSmartAdditions(usualClusterSmart, {
  fields: allFields,
  assumptions: ["cac", "iac", "correlation"],
  examples: [
    {
      title: "Screen for the best regime",
      about: "An illustration: exclude the three regimes that fall 0.3 standard deviations short of the best.",
      study: { aim: "best-regime", responseRate: 0.3, effectSize: 0.3, clusterSize: 10, icc: 0.05 },
    },
    {
      title: "A pilot in clinics",
      about: "An illustration: enough clinics to see every treatment path at least twice.",
      study: { aim: "pilot", responseRate: 0.4, minPerCell: 2, clusterSize: 10 },
    },
    {
      title: "Three arms with usual care, and a baseline",
      about:
        "An illustration: a tree of named treatments in clinics, with the outcome measured before and after, and two secondary aims.",
      study: {
        tree: [
          { name: "Training", responseRate: 0.4, nonResponders: ["Coaching", "Feedback"] },
          { name: "Toolkit", responseRate: 0.3, nonResponders: ["Coaching", "Feedback"] },
          { name: "Usual care" },
        ],
        effectSize: 0.3,
        baseline: "ancova",
        cac: 0.8,
        iac: 0.5,
        clusterSize: 15,
        icc: 0.05,
        secondaryAims: {
          "First step": { aim: "first-stage", compare: ["Training", "Toolkit"] },
          "Second step": { aim: "second-stage", effectSize: 0.4 },
        },
      },
    },
    {
      title: "Patients randomised again within clinics",
      about:
        "An illustration of a multilevel SMART: clinics draw the first treatment, and their patients who do not respond the second.",
      study: { secondUnit: "person", responseRate: 0.4, effectSize: 0.4, clusterSize: 20, icc: 0.05 },
    },
  ],
  unitsOf: (study) => (isMultilevel(study) ? clustersOfPeople : clusters),
  wordsOf,
});

export default overTime(anySmart);
