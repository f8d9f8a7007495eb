// A margin on the scale of the effect, with the worse side named; and the power at each true effect.
import type { Design } from "../../../calculators/core/design.ts";
import { powerOf } from "../../../calculators/core/power.ts";
import { timingKeyOf } from "../../../calculators/shared/additions/looks/keys.ts";
import { armLevels, isRatio } from "../../../calculators/shared/parallel/effect.ts";
import type { Parallel } from "../../../calculators/shared/parallel/inputs.ts";
import { measureChoices, termOf, type Measure } from "../../../src/estimators/win-statistics/measures.ts";
import { unlessRefused } from "../../../src/study/errors.ts";
import { formatChance, formatNumber, listed } from "../../../src/study/format.ts";
import type { Calculation, Study } from "../../../src/study/results.ts";
import { frame, percent, rangeOf, ticksOf } from "../../drawing/axes.ts";
import {
  box,
  label,
  line,
  polyline,
  shape,
  shortened,
  textWidth,
  type Drawing,
  type Figure,
  type Shape,
} from "../../drawing/svg.ts";
import type { AddedFigures } from "../additions.ts";

interface Scale {
  readonly name: string;
  /** What a value is of, such as "risk". */
  readonly noun: string;
  readonly none: number;
  readonly assumed: number;
  readonly least: number;
  /** Values below the first and above the second are to be ruled out. */
  readonly allowed: readonly [number, number];
  readonly critical: readonly number[];
}

function scaleOf({ study, details }: Calculation, resolved: Study): Scale {
  const [first, second] = [study.margin].flat() as number[];
  const allowed = Array.isArray(study.margin)
    ? ([first, second] as const)
    : details.rejectionSide === "lower"
      ? ([-Infinity, first] as const)
      : ([first, Infinity] as const);
  const shared = {
    allowed,
    critical: study.arms || timingKeyOf(study) ? [] : ([details.criticalEffect ?? []].flat() as number[]),
  };
  if (study.design === "win-statistics") {
    const [name, term] = [
      String(measureChoices.find(({ value }) => value === study.measure)?.label),
      termOf[study.measure as Measure],
    ];
    const none = { winRatio: 1, winOdds: 1, netBenefit: 0, winProbability: 0.5 }[term];
    return { ...shared, name, noun: "value", none, assumed: Number(details[term] ?? NaN), least: none === 0 ? -1 : 0 };
  }
  const own = resolved as Study & Parallel;
  const [[control, treated], noun] = [
    armLevels(own),
    { continuous: "mean", binary: "risk", count: "rate", survival: "hazard" }[own.outcome],
  ];
  if (isRatio(own))
    return {
      ...shared,
      noun,
      name: `Ratio of ${noun}s, treated over control`,
      none: 1,
      assumed: treated / control,
      least: 0,
    };
  return {
    ...shared,
    noun,
    name: `Difference in ${noun}, treated less control`,
    none: 0,
    assumed: treated - control,
    least: -Infinity,
  };
}

const marginsOf = ({ allowed }: Scale): number[] => allowed.filter(Number.isFinite);

function spanOf(scale: Scale): [number, number] {
  const [low, high] = rangeOf([...marginsOf(scale), scale.none, scale.assumed].filter(Number.isFinite));
  const room = (high - low) * (marginsOf(scale).length === 2 ? 0.4 : 0.7);
  return [Math.max(low - room, (low + scale.least) / 2), high + room];
}

/** The stretches that the trial is to rule out, from `top` to `bottom`. */
function ruledOut(scale: Scale, x: (value: number) => number, top: number, bottom: number): Shape[] {
  return spanOf(scale).flatMap((end, side) => {
    const margin = scale.allowed[side];
    if (!Number.isFinite(margin)) return [];
    const [from, to] = [x(end), x(margin)].sort((a, b) => a - b);
    return [
      box(from, top, to - from, bottom - top, { fill: "bad", "fill-opacity": 0.14 }),
      line(x(margin), top, x(margin), bottom, { stroke: "bad", "stroke-width": 2 }),
    ];
  });
}

function drawScale(scale: Scale, room: number): Drawing {
  const [width, [low, high], margins] = [Math.min(room, 640), spanOf(scale), marginsOf(scale)];
  const x = (value: number): number => 2 + ((width - 4) * (value - low)) / (high - low);
  const centred = (at: number, y: number, text: string, fill: "bad" | "accent" | "muted"): Shape => {
    const half = Math.min(width, textWidth(text)) / 2;
    return label(Math.max(half, Math.min(width - half, at)), y, shortened(text, width), {
      fill,
      "text-anchor": "middle",
    });
  };
  const ends =
    margins.length === 2
      ? ["← Too low", "Too high →"]
      : scale.allowed[0] > -Infinity
        ? [`← Worse: a lower ${scale.noun}`, "Better →"]
        : ["← Better", `Worse: a higher ${scale.noun} →`];
  const assumed = Number.isFinite(scale.assumed)
    ? [
        shape("circle", { cx: x(scale.assumed), cy: 78, r: 6, fill: "accent" }),
        centred(x(scale.assumed), 60, `Assumed ${formatNumber(scale.assumed)}`, "accent"),
      ]
    : [];
  const shapes = [
    ...ends.map((text, side) =>
      label(side * width, 9, text, {
        fill: Number.isFinite(scale.allowed[side]) ? "bad" : "muted",
        "font-weight": 600,
        "text-anchor": side ? "end" : "start",
      }),
    ),
    ...ruledOut(scale, x, 44, 92),
    ...margins.map((margin) => centred(x(margin), 33, `Margin ${formatNumber(margin)}`, "bad")),
    line(x(scale.none), 70, x(scale.none), 92, { stroke: "muted", "stroke-dasharray": "3 3" }),
    line(2, 92, width - 2, 92, { stroke: "muted" }),
    ...ticksOf([low, high], Math.min(8, width / 70)).flatMap((tick) => [
      line(x(tick), 92, x(tick), 96, { stroke: "muted" }),
      centred(x(tick), 107, formatNumber(tick, 6), "muted"),
    ]),
    ...assumed,
    centred(width / 2, 128, scale.name, "muted"),
  ];
  return { width, height: 138, shapes };
}

function scaleFigure(scale: Scale): Figure {
  const [lower, upper] = scale.allowed;
  const sides = listed(
    [
      ...(lower > -Infinity ? [`below ${formatNumber(lower)}`] : []),
      ...(upper < Infinity ? [`above ${formatNumber(upper)}`] : []),
    ],
    "or",
  );
  const worse =
    marginsOf(scale).length === 2
      ? ""
      : ` A ${lower > -Infinity ? "lower" : "higher"} ${scale.noun} is taken as worse.`;
  return {
    title: marginsOf(scale).length === 2 ? "The margins" : "The margin",
    caption: `The trial is to rule out the shaded values, ${sides}.${worse}`,
    description: `A scale. ${scale.name}. Values ${sides} are to be ruled out.${worse}`,
    draw: (width) => drawScale(scale, width),
  };
}

/** The planned trial's power if the effect were this. A test keeps its planned side. */
function powerAt(
  design: Design,
  study: Study,
  resolved: Study & Parallel,
  scale: Scale,
  effect: number,
): number | undefined {
  const [[control], none] = [
    armLevels(resolved),
    { effectSize: undefined, relativeReduction: undefined, rateRatio: undefined },
  ];
  if (resolved.outcome === "binary" && !(control + effect > 0 && control + effect < 1)) return undefined;
  const changes = {
    continuous: { difference: effect },
    binary: { treatedRisk: control + effect },
    count: { treatedRate: control * effect },
    survival: { hazardRatio: effect },
  };
  const other = { ...study, ...none, ...changes[resolved.outcome], solveFor: "power" };
  return unlessRefused(() => {
    const formula = design.formula(other, {});
    const comparison = formula.comparison?.(other);
    return comparison
      ? powerOf({ ...comparison, side: scale.allowed[0] > -Infinity ? 1 : -1 }, resolved)
      : formula.power(other);
  });
}

function powerFigure(scale: Scale, powerOfEffect: (effect: number) => number | undefined, power: number): Figure {
  const [low, high] = spanOf(scale);
  const effects = Array.from({ length: 41 }, (_, at) => low + ((high - low) * at) / 40);
  const points = effects.flatMap((effect) =>
    [powerOfEffect(effect) ?? []]
      .flat()
      .filter(Number.isFinite)
      .map((own) => [effect, own] as const),
  );
  const critical = scale.critical.filter((value) => value > low && value < high);
  function draw(width: number): Drawing {
    const height = Math.round(Math.min(300, 170 + width / 4));
    const { x, y, top, bottom, shapes } = frame(
      { label: "True effect", range: [low, high] },
      { label: "Power", range: [0, 1], format: percent },
      width,
      0,
      height,
    );
    const marks = [
      ...ruledOut(scale, x, top, bottom),
      ...critical.map((value) => line(x(value), top, x(value), bottom, { stroke: "ink", "stroke-dasharray": "3 3" })),
      polyline(
        points.map(([effect, own]) => [x(effect), y(own)]),
        { stroke: "accent", "stroke-width": 3 },
      ),
      shape("circle", {
        cx: x(scale.assumed),
        cy: y(power),
        r: 5.5,
        fill: "accent",
        stroke: "paper",
        "stroke-width": 2,
      }),
    ];
    return { width, height, shapes: [...shapes, ...marks] };
  }
  const dashed =
    critical.length > 0
      ? ` An estimate at a dashed line (${listed(critical.map((value) => formatNumber(value)))}) would be just significant.`
      : "";
  return {
    title: "Power by the true effect",
    caption: `The dot is the assumed effect, and the shaded values are to be ruled out.${dashed}`,
    description: `A line chart. The power is ${formatChance(power)} at the assumed effect of ${formatNumber(scale.assumed)}, and falls to the test's level at a margin.`,
    draw,
    grid: {
      header: [scale.name, "Power"],
      rows: points.filter((_, at) => at % 4 === 0).map(([effect, own]) => [formatNumber(effect), formatChance(own)]),
    },
  };
}

const marginFigures: AddedFigures = (result, soFar, design) => {
  const { study } = result;
  if (study.margin === undefined || !["two-arm", "cluster-parallel", "win-statistics"].includes(design.id))
    return soFar;
  const resolved = (design.resolve?.(study) ?? study) as Study & Parallel;
  const scale = scaleOf(result, resolved);
  const hasCurve = design.id !== "win-statistics" && !study.arms && !timingKeyOf(study) && study.events === undefined;
  const curve = hasCurve
    ? [powerFigure(scale, (effect) => powerAt(design, study, resolved, scale, effect), Number(result.power))]
    : [];
  return [scaleFigure(scale), ...soFar, ...curve];
};

export default marginFigures;
