import { ensured } from "../../study/validate.ts";
import { structures, type Regime, type SmartCell, type SmartType } from "./structure.ts";

/** What a SMART is to compare. */
export interface Question {
  readonly smartType: SmartType;
  readonly aim: string;
  readonly compare?: readonly string[];
}

/** Whether the aim is to test one effect. */
export const hasEffect = ({ aim }: { readonly aim?: unknown }): boolean => aim !== "best-regime" && aim !== "pilot";

/** For a second-stage aim, the response status of those compared. */
export function comparedResponse({ aim }: Question): 0 | 1 | undefined {
  return aim === "second-stage" ? 0 : aim === "second-stage-responders" ? 1 : undefined;
}

export const isInSecondStageAim = (question: Question, cell: SmartCell): boolean =>
  cell.a2 !== undefined && cell.response === comparedResponse(question);

export function comparedRegimes({ smartType, compare }: Omit<Question, "aim">): Regime[] {
  return ensured(compare).map((name) => ensured(structures[smartType].regimes.find((regime) => regime.name === name)));
}

/** Whether the aim compares two regimes that start with the same treatment. */
export function sharesFirstTreatment(question: Question): boolean {
  if (question.aim !== "regimes") return false;
  const [first, second] = comparedRegimes(question);
  return first.a1 === second.a1;
}

/** Each regime's coefficient in the effect, for the aims `regimes` and `first-stage`; 0 for an aim with none. */
export function regimeContrast(question: Question): number[] {
  const { regimes } = structures[question.smartType];
  if (!hasEffect(question)) return regimes.map(() => 0);
  if (question.aim === "first-stage") {
    return regimes.map(({ a1 }) => a1 / regimes.filter((other) => other.a1 === a1).length);
  }
  const [first, second] = comparedRegimes(question);
  return regimes.map((regime) => Number(regime === first) - Number(regime === second));
}
