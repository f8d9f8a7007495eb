// The settings that a page shows for its runs. They stand alone, so that it need fetch nothing that simulates.

import type { Fields } from "../../src/study/fields.ts";
import { seedField } from "../../src/random/seed-field.ts";

export const settingFields = {
  replicates: {
    kind: "number",
    whole: true,
    min: 1,
    max: 10_000_000,
    default: 2000,
    label: "Simulated trials",
    help: "Trials with the effect. As many again are run without it.",
  },
  seed: seedField,
} as const satisfies Fields;
