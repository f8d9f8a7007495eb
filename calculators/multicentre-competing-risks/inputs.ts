import { choices, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { outcomeKeys, whenIs } from "../../src/study/outcome-keys.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import { hazardRatioField, withoutScenario as applies } from "../shared/landmark/inputs.ts";

const byCause = { kind: "list", minLength: 2, maxLength: 2, parts: ["Cause 1", "Cause 2"], applies } as const;
const logRatio = { kind: "number", min: -5, max: 5, label: "Log hazard ratio", help: "0 is no effect." } as const;

/** With fewer centres randomised than this, a z test alone overstates the power by about 2 points or more. */
export const manyCentres = 40;

export const fields = {
  scenario: {
    kind: "choice",
    choices: choices({ "dharmarajan-1": "Dharmarajan's centres, with no treatment" }),
    advanced: true,
    group: groups.design,
    label: "Published scenario",
    help: "For the power to detect a correlation between the centre effects.",
  },
  assignment: {
    kind: "choice",
    choices: choices({ "within-cluster": "Patients, within each centre", cluster: "Whole centres" }),
    default: "within-cluster",
    applies,
    group: groups.design,
    label: "Who is randomised?",
    help: "Randomising centres needs far more of them.",
  },
  allocation: { ...keys.allocation, applies },
  hazardRatio: {
    ...hazardRatioField,
    required: true,
    label: "Hazard ratio for cause 1",
    help: "The cause of interest: treated over control, within a centre.",
  },
  competingHazardRatio: {
    ...hazardRatioField,
    default: 1,
    label: "Hazard ratio for cause 2",
    help: "The competing cause. 1 is no effect.",
  },
  direction: { ...outcomeKeys.direction, default: "decrease", applies, advanced: true },
  rates: {
    ...byCause,
    item: { kind: "number", min: 1e-9, max: 1e6, label: "Rate", help: "Events per unit of time." },
    required: true,
    group: groups.effect,
    label: "Event rates under control",
    help: "Events per patient per unit of time, in a typical centre.",
  },
  followUp: {
    kind: "number",
    min: 1e-6,
    max: 1e6,
    required: true,
    applies,
    group: groups.effect,
    label: "Follow-up",
    help: "For every patient, in the same unit of time as the rates.",
  },
  clusters: { ...keys.clusters, min: 4, label: "Number of centres", help: "In both arms together." },
  clusterSize: { ...keys.clusterSize, min: 2, label: "Patients per centre", help: "The average number enrolled." },
  clusterSizeCv: keys.clusterSizeCv,
  centreVariances: {
    ...byCause,
    item: { kind: "number", min: 0, max: 4, label: "Variance", help: "Of the log hazard." },
    default: [0.25, 0.25],
    group: groups.size,
    label: "Variance between centres",
    help: "Of each cause's log hazard. With 0.25, two centres in three lie within 0.6 to 1.6 times the typical rate.",
  },
  centreCorrelation: {
    kind: "number",
    min: -1,
    max: 1,
    default: (draft): number => (draft.scenario === undefined ? 0 : -0.5),
    defaultText: "0, or −0.5 in the scenario",
    group: groups.size,
    label: "Correlation of the two centre effects",
    help: "Negative if centres with more of one cause have less of the other.",
  },
  covariateEffects: {
    ...byCause,
    item: logRatio,
    default: [0, 0],
    advanced: true,
    group: groups.effect,
    label: "Effects of a baseline covariate",
    help: "Log hazard ratios for one standard deviation.",
  },
  centreEffects: {
    kind: "list",
    item: { kind: "list", item: logRatio, minLength: 2, maxLength: 2, label: "Centre", help: "Its two effects." },
    maxLength: 300,
    advanced: true,
    group: groups.simulation,
    label: "Fixed centre effects",
    help: "Pairs of log hazard ratios for the first centres, such as [[0.5, -0.5]], in place of random ones.",
  },
  power: keys.power,
  alpha: keys.alpha,
  sides: keys.sides,
  test: {
    ...keys.test,
    choices: [{ value: "auto", label: `t below ${manyCentres} centres, else z` }, ...keys.test.choices],
    default: "auto",
    applies: whenIs("assignment", "cluster"),
    help: "z overstates the power when few centres are randomised. t allows for that.",
  },
} as const satisfies Fields;

export type Multicentre = StudyOf<typeof fields>;

/** A study of the design `multicentre-competing-risks`. */
export type MulticentreCompetingRisksStudy = StudyInputOf<"multicentre-competing-risks", typeof fields>;

const scenario = {
  assignment: "within-cluster",
  allocation: 0.5,
  hazardRatio: 1,
  competingHazardRatio: 1,
  rates: [1, 1],
  followUp: 0.4,
  centreVariances: [0.25, 0.25],
  covariateEffects: [0.5, 1.25],
} as const;

export type Model = Multicentre & Required<Pick<Multicentre, keyof typeof scenario>>;

/** The study with the scenario's values where it has none of its own. */
export const modelOf = (study: Multicentre): Model => ({ ...scenario, ...study });
