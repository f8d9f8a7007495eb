// A regime's digits are its frontline treatment, its salvage after resistance and its salvage after progression.
import type { ListField } from "../../study/fields.ts";

export interface Regime {
  readonly frontline: number;
  readonly afterResistance: number;
  readonly afterProgression: number;
}

/** Two digits serve where nobody responds. */
export const regimeNames = (digits: number): string[] =>
  Array.from({ length: 2 ** digits }, (_, index) => `regime${index.toString(2).padStart(digits, "0")}`);

export const digitsOf = (name: string): number => name.length - "regime".length;

export function regimeOf(name: string): Regime {
  const [frontline, afterResistance, afterProgression = 0] = Array.from(name.slice("regime".length), Number);
  return { frontline, afterResistance, afterProgression };
}

export function regimeInWords(name: string): string {
  const { frontline, afterResistance, afterProgression } = regimeOf(name);
  const later = digitsOf(name) === 3 ? ` and ${afterProgression} after progression` : "";
  return `frontline ${frontline}, then salvage ${afterResistance} after resistance${later}`;
}

export const regimeChoices = (...digits: number[]): { value: string; label: string }[] =>
  digits.flatMap(regimeNames).map((value) => ({ value, label: value.replace("regime", "Regime ") }));

export const compareKey = {
  kind: "list",
  item: {
    kind: "choice",
    choices: regimeChoices(3, 2),
    label: "Regime",
    help: "A frontline treatment and its salvages.",
  },
  minLength: 2,
  maxLength: 2,
  distinct: true,
  parts: ["First", "Second"],
  label: "Regimes to compare",
  help: "First minus second. The digits are the frontline treatment, the salvage after resistance and the salvage after progression.",
} as const satisfies ListField;
