// The shapes and comparisons that the samplers of both SMART designs draw.
import type { Draft } from "../src/study/fields.ts";
import type { Dice } from "./sampler.ts";

/** One of the types, or in about a third of studies a tree. `most` is the highest response rate. */
export function anyShape(dice: Dice, most: number): Draft {
  const rate = (): number => dice.between(0.1, most);
  const arm = (name: string): Draft => ({
    name,
    responseRate: rate(),
    nonResponders: dice.oneOf(["Add", "Switch"], ["Add", "Switch"], ["Add", "Switch", "Raise"]),
    ...dice.sometimes(0.2, { responders: ["Stay", "Taper"] }),
  });
  const usual = { name: "Usual" };
  const tree = dice.oneOf(
    [arm("App"), usual],
    [arm("App"), arm("Group"), usual],
    [arm("App"), arm("Group"), arm("Drug")],
  );
  const ofType = {
    smartType: dice.oneOf("prototypical", "prototypical", "adept", "full"),
    responseRate: dice.oneOf<unknown>(rate(), [rate(), rate()]),
    ...dice.allocation(),
    ...dice.sometimes(0.15, { secondAllocation: dice.oneOf(0.333, 0.667, 0.75) }),
  };
  return dice.oneOf<Draft>({ tree }, ofType, ofType);
}

/** For the aims in which the first regime leads the rest, which an arm that randomises both groups cannot have. */
export const simpleShape = (dice: Dice, most: number): Draft => ({
  smartType: dice.oneOf("prototypical", "adept"),
  responseRate: dice.between(0.1, most),
  ...dice.allocation(),
});

export const anyComparison = (dice: Dice): Draft => ({
  aim: dice.oneOf("regimes", "regimes", "first-stage", "second-stage"),
});

/** Non-inferiority, or equivalence, for an effect that is near none. `width` is in standard deviations. */
export const anyMargin = (dice: Dice, width: number): Draft => ({
  effectSize: dice.oneOf(0, 0.05),
  margin: dice.oneOf<unknown>(-width, [-width, width]),
});

/** A baseline alone, or three or more visits. */
export const anyVisits = (dice: Dice): Draft => ({
  aim: dice.oneOf("regimes", "regimes", "first-stage"),
  times: dice.oneOf([0, 1], [0, 1], [0, 6, 12], [0, 1, 2, 3, 4], [0, 4, 8, 24]),
  correlation: dice.oneOf("exchangeable", "exchangeable", "ar1"),
});
