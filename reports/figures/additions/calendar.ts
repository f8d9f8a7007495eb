// A trial over calendar time: how many have entered, and how many have an outcome or an event, by each date.
import { sequentialDetailsOf } from "../../../calculators/shared/additions/looks/charter.ts";
import { pipelineOf } from "../../../calculators/shared/additions/recruitment.ts";
import { hasCalendar } from "../../../calculators/two-arm/calendar.ts";
import type { TwoArm } from "../../../calculators/two-arm/inputs.ts";
import { analysisDate, eventsBy } from "../../../calculators/two-arm/survival.ts";
import { formatNumber } from "../../../src/study/format.ts";
import { filled } from "../../../src/study/gaps.ts";
import type { Study } from "../../../src/study/results.ts";
import { recruitmentOf } from "../../../src/trial/recruitment.ts";
import { lineChart, type LineChart } from "../../drawing/line-chart.ts";
import type { AddedFigures } from "../additions.ts";

interface Course {
  readonly end: number;
  /** The dates at which a line bends. */
  readonly bends: readonly number[];
  readonly counts: Readonly<Record<string, (date: number) => number>>;
}

function courseOf(study: Study, participants: number): Course | undefined {
  if (study.design === "two-arm" && study.outcome === "survival" && (hasCalendar(study) || study.looks)) {
    const own = study as unknown as TwoArm;
    const recruitment = recruitmentOf(own, own.n);
    return {
      end: analysisDate(own),
      bends: [...recruitment.changes, recruitment.length],
      counts: {
        Enrolled: (date) => own.n * recruitment.shareBy(date),
        Events: (date) => (date > 0 ? eventsBy(own, date) : 0),
      },
    };
  }
  const pipeline = study.endpoints && Number(study.accrualTime) > 0 ? undefined : pipelineOf(study);
  if (!pipeline) return undefined;
  const { recruitment, delay } = pipeline;
  const enrolled = (date: number): number => (date > 0 ? participants * recruitment.shareBy(date) : 0);
  return {
    end: recruitment.length + delay,
    bends: [...recruitment.changes, recruitment.length].flatMap((date) => [date, date + delay]),
    counts: { Enrolled: enrolled, ...(delay > 0 && { "Due for their outcome": (date) => enrolled(date - delay) }) },
  };
}

const calendar: AddedFigures = (result, soFar, design) => {
  const participants = Number(result.participants);
  const course = courseOf(design.resolve?.(result.study) ?? result.study, participants);
  if (!course || !(course.end > 0)) return soFar;
  const { end, bends, counts } = course;
  const looks = sequentialDetailsOf(result)?.looks.flatMap(({ time }) => time ?? []) ?? [];
  const even = Array.from({ length: 21 }, (_, at) => (end * at) / 20);
  const dates = [...new Set([...even, ...bends, ...looks])].filter((date) => date <= end).sort((a, b) => a - b);
  const lines = Object.entries(counts).map(([label, countBy], at, all) => ({
    label,
    isCentral: at === all.length - 1,
    points: dates.map((date) => [date, countBy(date)] as const),
  }));
  const lastCount = Object.values(counts)[lines.length - 1];
  const { about } = result.study;
  const chart: LineChart = {
    x: {
      label: filled(`Time since recruitment began${about?.timeUnit ? " ({timeUnit})" : ""}`, about),
      range: [0, end],
    },
    y: { label: "Expected number", range: [0, 1.05 * participants] },
    series: [
      ...lines,
      ...looks.slice(0, -1).map((date, at) => ({
        label: `Look ${at + 1}`,
        points: [0, participants].map((count) => [date, count] as const),
      })),
    ],
  };
  return [
    ...soFar,
    {
      title: `Recruitment${"Events" in counts ? " and events" : ""} over time`,
      caption: "These are the expected numbers, under the assumed effect.",
      description: `A line chart, which ends at ${formatNumber(end)} with ${formatNumber(Math.round(lastCount(end)))} ${"Events" in counts ? "events" : "participants"}.`,
      draw: (width) => lineChart(chart, width),
      grid: {
        header: [chart.x.label, ...lines.map(({ label }) => label)],
        rows: dates.map((date, at) => [formatNumber(date), ...lines.map(({ points }) => points[at][1].toFixed(0))]),
      },
    },
  ];
};

export default calendar;
