import { secondUnitKey } from "../../src/estimators/smart/tree-keys.ts";
import type { Fields } from "../../src/study/fields.ts";
import { groups } from "../../src/study/keys.ts";
import { addedKeys, arranged } from "../shared/smart/added-inputs.ts";
import { visitKeys, withVisits } from "../shared/smart/inputs.ts";
import { fields } from "./inputs.ts";

const merged = {
  ...fields,
  ...visitKeys,
  ...addedKeys,
  responseRate: { ...addedKeys.responseRate, help: fields.responseRate.help },
  secondUnit: secondUnitKey,
  cac: {
    kind: "number",
    min: 0,
    max: 1,
    required: true,
    applies: withVisits,
    group: groups.effect,
    label: "Cluster autocorrelation (CAC)",
    help: "How much of a cluster's own level lasts from one visit to another. Often 0.7 to 0.9.",
  },
  iac: {
    ...visitKeys.iac,
    required: false,
    default: 0,
    applies: withVisits,
    label: "Individual autocorrelation (IAC)",
    help: "The same for a person's own level. 0 if each visit measures new people.",
  },
  bound: {
    ...visitKeys.bound,
    applies: withVisits,
    help: "For three visits of a continuous outcome with one correlation, which of Seewald's bounds. Other visits always get the sharp one.",
  },
} as const satisfies Fields;

export const allFields = arranged(merged, {
  smartType: ["tree"],
  aim: ["secondUnit"],
  allocation: ["regimeContrast"],
  outcome: ["minPerCell"],
  treatedRisk: ["regimeGaps", "regimeRisks", "regimeCovariance"],
  r2Cluster: ["baseline", "times", "changeTime", "cac", "iac", "baselineRisk", "correlation", "bound"],
  sides: ["margin", "secondaryAims"],
  covariateClip: ["responseCorrelation", "responseBaseline"],
});
