import type { Fields } from "../../src/study/fields.ts";
import { addedKeys, arranged } from "../shared/smart/added-inputs.ts";
import { fields } from "./inputs.ts";

const merged = {
  ...fields,
  ...addedKeys,
  hazardRatio: { ...fields.hazardRatio, not: undefined },
  baselineCorrelation: {
    ...fields.iac,
    applies: { only: "with a `baseline`", when: ({ baseline }) => baseline !== undefined },
    label: "Correlation with the baseline",
    help: "Between one person's outcomes at baseline and at the end. If unsure, lower is safer.",
  },
} as const satisfies Fields;

export const allFields = arranged(merged, {
  smartType: ["tree"],
  allocation: ["regimeContrast"],
  outcome: ["minPerCell"],
  treatedRisk: ["regimeGaps", "regimeRisks", "regimeCovariance"],
  times: ["baseline", "baselineCorrelation"],
  correlation: ["baselineRisk"],
  sides: ["margin", "secondaryAims"],
  decisionTime: ["responseCorrelation", "responseBaseline"],
});
