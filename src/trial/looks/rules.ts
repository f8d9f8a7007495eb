// The rules for stopping at a look, as a study states them.
import { normalCdf, normalQuantile } from "../../numerics/distributions.ts";
import { refuse, show } from "../../study/errors.ts";
import { choices, isRecord, type Draft, type Fields, type Values } from "../../study/fields.ts";
import { listed } from "../../study/format.ts";
import { whenIs } from "../../study/outcome-keys.ts";
import { readFields, readValue } from "../../study/validate.ts";

const spendingRules = {
  "obrien-fleming": "O'Brien-Fleming spending",
  pocock: "Pocock spending",
  "hwang-shih-decani": "Hwang-Shih-DeCani spending",
  power: "Power spending (Kim-DeMets)",
};

const gamma = {
  kind: "number",
  min: -40,
  max: 10,
  applies: whenIs("rule", "hwang-shih-decani"),
  label: "Gamma",
  help: "The lower it is, the less is spent early.",
} as const;

const rho = {
  kind: "number",
  min: 0.1,
  max: 10,
  default: 2,
  applies: whenIs("rule", "power"),
  label: "Rho",
  help: "The higher it is, the less is spent early.",
} as const;

const z = { kind: "number", min: -8, max: 8, label: "Bound on z", help: "The same at every interim look." } as const;

export const efficacyFields = {
  rule: {
    kind: "choice",
    choices: choices({
      ...spendingRules,
      "haybittle-peto": "Haybittle-Peto",
      "classical-obrien-fleming": "O'Brien-Fleming, classical",
      "classical-pocock": "Pocock, classical",
      none: "No early stop",
    }),
    default: "obrien-fleming",
    label: "Rule",
    help: "How the level is shared among the looks.",
  },
  gamma: { ...gamma, default: -4 },
  rho,
  z: { ...z, min: 0, default: 3, applies: whenIs("rule", "haybittle-peto") },
} as const satisfies Fields;

export const futilityFields = {
  rule: {
    kind: "choice",
    choices: choices({
      none: "No early stop",
      ...spendingRules,
      "conditional-power": "Low conditional power",
      z: "A bound on z",
    }),
    default: "none",
    label: "Rule",
    help: "When the trial gives up.",
  },
  gamma: { ...gamma, default: -2 },
  rho,
  z: { ...z, default: 0, applies: whenIs("rule", "z") },
  threshold: {
    kind: "number",
    min: 0.01,
    max: 0.5,
    default: 0.2,
    applies: whenIs("rule", "conditional-power"),
    label: "Least conditional power",
    help: "The trial stops if its chance of passing the last bound is lower.",
  },
  under: {
    kind: "choice",
    choices: choices({ trend: "The trend so far", design: "The assumed effect" }),
    default: "trend",
    applies: whenIs("rule", "conditional-power"),
    label: "Worked out under",
    help: "The effect that the rest of the trial is taken to have.",
  },
  binding: {
    kind: "boolean",
    default: false,
    applies: whenIs("rule", ...Object.keys(spendingRules), "z"),
    label: "Binding",
    help: "A binding rule must be obeyed, and in return lowers the bounds for efficacy.",
  },
} as const satisfies Fields;

export type Efficacy = Values<typeof efficacyFields>;
export type Futility = Values<typeof futilityFields>;

/** A rule's name, or an object with its options. */
export type RuleInput<Rule extends { rule: string }> = Rule["rule"] | Partial<Rule>;

const asObject = (given: unknown): Draft => (isRecord(given) ? given : { rule: given });

export const efficacyOf = (given: unknown): Efficacy =>
  readFields(efficacyFields, asObject(given), { prefix: "efficacy." });
export const futilityOf = (given: unknown): Futility =>
  readFields(futilityFields, asObject(given), { prefix: "futility." });

interface RuleField<Declared extends Fields> {
  readonly kind: "custom";
  readonly valid: string;
  readonly editor: "rule";
  /** For that editor. */
  readonly members: Declared;
  read(value: unknown, path: string): RuleInput<Values<Declared> & { rule: string }>;
}

/** A name stays a name, and an object gets its defaults. */
export const ruleField = <Declared extends typeof efficacyFields | typeof futilityFields>(
  fields: Declared,
): RuleField<Declared> => {
  const valid = `${listed(
    fields.rule.choices.map(({ value }) => `"${value}"`),
    "or",
  )}; or an object with that as its \`rule\`, and any of ${listed(Object.keys(fields).slice(1))}`;
  return {
    kind: "custom",
    valid,
    editor: "rule",
    members: fields,
    read(value: unknown, path: string): RuleInput<Values<Declared> & { rule: string }> {
      if (typeof value !== "string" && !isRecord(value))
        refuse(path, `\`${path}\` is ${show(value)}, but must be ${valid}.`);
      const field = isRecord(value) ? ({ kind: "object", fields, label: "", help: "" } as const) : fields.rule;
      return readValue(field, value, path) as RuleInput<Values<Declared> & { rule: string }>;
    },
  };
};

/** f(t): how much of a level is spent by each share of the information. Undefined for a rule of another kind. */
export function spendingOf(
  { rule, gamma = 0, rho = 1 }: Efficacy | Futility,
  level: number,
): ((share: number) => number) | undefined {
  if (rule === "obrien-fleming") return (t) => 2 * normalCdf(normalQuantile(level / 2) / Math.sqrt(t));
  if (rule === "pocock") return (t) => level * Math.log1p((Math.E - 1) * t);
  if (rule === "hwang-shih-decani")
    return (t) => level * (Math.abs(gamma) < 1e-12 ? t : Math.expm1(-gamma * t) / Math.expm1(-gamma));
  return rule === "power" ? (t) => level * t ** rho : undefined;
}
