import type { StudyInputOf } from "../core/design.ts";
import { withSmartAdditions } from "../shared/smart/additions.ts";
import { overTime, type OverTime } from "../shared/smart/over-time.ts";
import { allFields } from "./added-inputs.ts";
import { usualSmart } from "./design.ts";
import { people } from "./formula.ts";
import { wordsOf } from "./wording.ts";

/** A study of the design `smart`. */
export type SmartStudy = OverTime<StudyInputOf<"smart", typeof allFields>>;

const anySmart = withSmartAdditions(usualSmart, {
  fields: allFields,
  assumptions: ["baselineCorrelation"],
  examples: [
    {
      title: "Screen for the best regime",
      about: "An illustration: exclude the three regimes that fall 0.4 standard deviations short of the best.",
      study: { aim: "best-regime", responseRate: 0.4, effectSize: 0.4 },
    },
    {
      title: "A pilot SMART",
      about: "A worked example of the pilot calculator of Kim, Ionides and Almirall (2016).",
      study: { aim: "pilot", responseRate: 0.7, minPerCell: 4 },
    },
    {
      title: "Three arms with usual care, and all their aims",
      about:
        "An illustration: a tree of named treatments, sized for one regime against usual care, with a table of every other comparison.",
      study: {
        tree: [
          { name: "App", responseRate: 0.4, nonResponders: ["Coach", "Text"] },
          { name: "Group", responseRate: 0.5, nonResponders: ["Coach", "Text"] },
          { name: "Usual care" },
        ],
        effectSize: 0.5,
        secondaryAims: "all",
      },
    },
  ],
  unitsOf: () => people,
  wordsOf,
});

export default overTime(anySmart);
