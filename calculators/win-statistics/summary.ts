// An effect given as one measure and a share of ties, and an outcome that has them.
import { measureTerms, tieOf, type Chances, type MeasureTerm } from "../../src/estimators/win-statistics/measures.ts";
import { normalQuantile } from "../../src/numerics/distributions.ts";
import { findRoot } from "../../src/numerics/roots.ts";
import { refuse } from "../../src/study/errors.ts";
import { formatNumber } from "../../src/study/format.ts";
import { ensured } from "../../src/study/validate.ts";
import { chancesOf, sharesAt, type Categories } from "./categories.ts";
import type { WinStudy } from "./inputs.ts";
import { remembering } from "../core/memory.ts";

/** `decided` is the share of pairs that are not tied. */
function netBenefitOf(key: MeasureTerm, value: number, decided: number): number {
  if (key === "netBenefit") return value;
  if (key === "winProbability") return 2 * value - 1;
  return ((key === "winRatio" ? decided : 1) * (value - 1)) / (value + 1);
}

export function valueOfNet(key: MeasureTerm, net: number, decided: number): number {
  if (key === "netBenefit") return net;
  if (key === "winProbability") return (1 + net) / 2;
  const whole = key === "winRatio" ? decided : 1;
  return (whole + net) / (whole - net);
}

export function summaryChances(study: WinStudy): Chances {
  const key = ensured(measureTerms.find((term) => study[term] !== undefined));
  const decided = 1 - ensured(study.tieProbability);
  const net = netBenefitOf(key, ensured(study[key]), decided);
  if (Math.abs(net) >= decided * (1 - 1e-12)) {
    const [least, most] = [-decided, decided].map((limit) => formatNumber(valueOfNet(key, limit, decided), 4));
    refuse(
      key,
      `\`${key}\` is ${study[key]}, but must lie above ${least} and below ${most} when \`tieProbability\` is ${study.tieProbability}, as only pairs that are not tied can be won.`,
    );
  }
  return { win: (decided + net) / 2, loss: (decided - net) / 2 };
}

/** Below this share of ties, the outcome is left continuous. */
export const fewestTies = 0.001;

/** Two normal scores a gap apart, cut where a standard normal has the shares h, 2h and so on below it. */
function cutEvenly(width: number, net: number): Categories {
  const cuts = Array.from({ length: Math.ceil(1 / width) - 1 }, (_, at) =>
    normalQuantile(Math.min(1, (at + 1) * width)),
  );
  const apart = (gap: number): Categories => ({ treated: sharesAt(cuts, -gap / 2), control: sharesAt(cuts, gap / 2) });
  if (net === 0) return apart(0);
  const excess = (gap: number): number => {
    const { win, loss } = chancesOf(apart(gap));
    return win - loss - net;
  };
  return apart(findRoot(excess, -40, 40, 1e-12));
}

/** Categories with these chances; undefined where there are too few ties for any. */
export const categoriesWith = remembering((chances: Chances): Categories | undefined => {
  const [tie, net] = [tieOf(chances), chances.win - chances.loss];
  if (tie < fewestTies - 1e-12) return undefined;
  const excess = (width: number): number => tieOf(chancesOf(cutEvenly(width, net))) - tie;
  const widest = 1 - 1e-14;
  return cutEvenly(excess(widest) <= 0 ? widest : findRoot(excess, tie / 2, widest, 1e-15), net);
});

/** How far apart two continuous normal scores are, in standard deviations. */
export const gapWith = ({ win, loss }: Chances): number => Math.SQRT2 * normalQuantile((1 + win - loss) / 2);
