// Periods as people write them: dates, months, quarters, weeks and numbered labels.
import type { Code } from "./codes.ts";

export interface Calendar {
  /** What one step of `times` is. */
  readonly unit: string;
  readonly times: readonly number[];
}

interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

const monthNames = [
  "january",
  "february",
  "march",
  "april",
  "may",
  "june",
  "july",
  "august",
  "september",
  "october",
  "november",
  "december",
];

const monthOf = (text: string): number =>
  /^\d+$/.test(text) ? Number(text) : monthNames.findIndex((name) => name.startsWith(text)) + 1;

/** A two-digit year is taken to lie between 1970 and 2069. */
const yearOf = (text: string): number => Number(text) + (text.length > 2 ? 0 : Number(text) < 70 ? 2000 : 1900);

const year = String.raw`(?<year>(?:19|20)\d\d)`;
const shortYear = String.raw`(?<year>(?:19|20)?\d\d)`;
const monthName = String.raw`(?<month>[a-z]{3,9})\.?`;
const gap = "[-/._ ]";
const clock = String.raw`(?:[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?z?)?`;

const whole = (...patterns: string[]): RegExp[] => patterns.map((pattern) => new RegExp(`^${pattern}$`));

const quarters = whole(`${year}${gap}?q(?<part>[1-4])`, `q(?<part>[1-4])${gap}?${shortYear}`, `${year}(?<part>[1-4])`);
const weeks = whole(String.raw`${year}${gap}?w(?<part>\d\d?)`);
const months = whole(
  String.raw`${year}(?:${gap}|m)(?<month>\d\d?)`,
  String.raw`${year}(?<month>\d\d)`,
  String.raw`(?<month>\d\d?)[-/.]${year}`,
  `${monthName}${gap}?${shortYear}`,
  `${year}${gap}?${monthName}`,
);
const plainDates = whole(
  String.raw`${year}${gap}(?<month>\d\d?)${gap}(?<day>\d\d?)${clock}`,
  String.raw`${year}(?<month>\d\d)(?<day>\d\d)`,
  String.raw`(?<day>\d\d?)${gap}?${monthName}${gap}?${shortYear}${clock}`,
  String.raw`${monthName} (?<day>\d\d?),? ${year}`,
);
const dayFirst = whole(String.raw`(?<day>\d\d?)${gap}(?<month>\d\d?)${gap}${shortYear}${clock}`);
const monthFirst = whole(String.raw`(?<month>\d\d?)${gap}(?<day>\d\d?)${gap}${shortYear}${clock}`);

type Parts = Readonly<Record<string, string>>;

/** The parts of every label, if each has one of these forms. */
function partsOf(labels: readonly string[], forms: readonly RegExp[]): Parts[] | undefined {
  const parts = labels.map((label) => forms.map((form) => form.exec(label)?.groups).find(Boolean));
  return parts.every((it) => it !== undefined) ? parts : undefined;
}

const dayNumber = ({ year, month, day }: Day): number => Date.UTC(year, month - 1, day) / 86_400_000;

const lastDay = ({ year, month }: Day): number => new Date(Date.UTC(year, month, 0)).getUTCDate();

function datesIn(labels: readonly string[], forms: readonly RegExp[]): Calendar | undefined {
  const days = partsOf(labels, forms)?.map(({ year, month, day = "1" }) => ({
    year: yearOf(year),
    month: monthOf(month),
    day: Number(day),
  }));
  if (!days?.every((it) => it.month >= 1 && it.month <= 12 && it.day >= 1 && it.day <= lastDay(it))) return undefined;
  // Months differ in length, but periods that start on the same day of each are meant as equal.
  const isMonthly = days.every(({ day }) => day === days[0].day) || days.every((it) => it.day === lastDay(it));
  return isMonthly
    ? { unit: "months", times: days.map(({ year, month }) => 12 * year + month) }
    : { unit: "dates", times: days.map(dayNumber) };
}

/** Week 1 holds 4 January (ISO 8601), and 1 January 1970 was a Thursday. */
const weekNumber = ({ year, part }: Parts): number =>
  Math.floor((dayNumber({ year: Number(year), month: 1, day: 4 }) + 3) / 7) + Number(part);

/** Times from 0 to 1, so that two readings can be compared. */
function spacing({ times }: Calendar): string {
  const [first, last] = [Math.min(...times), Math.max(...times)];
  return times.map((time) => ((time - first) / (last - first)).toFixed(9)).join();
}

function numbered(labels: readonly string[]): Calendar | undefined {
  const parts = partsOf(labels, [/^(?<before>\p{L}+[ _.]?|\p{L}+-)(?<part>-?\d+)$/u]);
  if (!parts?.every(({ before }) => before === parts[0].before)) return undefined;
  return { unit: "numbered labels", times: parts.map(({ part }) => Number(part)) };
}

/** A spreadsheet keeps a date as days since 30 December 1899. These are the years from 1982 to 2064. */
const isSerialDate = (cell: Code): boolean =>
  Number.isInteger(cell) && Number(cell) >= 30_000 && Number(cell) <= 60_000;

const fromSerialDate = (cell: Code): string =>
  new Date(Date.UTC(1899, 11, 30 + Number(cell))).toISOString().slice(0, 10);

/** The time of each label, or "ambiguous" where days and months could change places, or undefined for no calendar. */
export function calendarOf(cells: readonly Code[]): Calendar | "ambiguous" | undefined {
  const labels = cells.every(isSerialDate)
    ? cells.map(fromSerialDate)
    : cells.map((cell) => String(cell).trim().toLowerCase());
  // 2023.5 is a time in years, and not May.
  if (
    cells.some((cell) => typeof cell === "number" && !Number.isInteger(cell)) &&
    !labels.every((it) => /\.\d\d$/.test(it))
  )
    return undefined;
  const [byQuarter, byWeek] = [partsOf(labels, quarters), partsOf(labels, weeks)];
  if (byQuarter) return { unit: "quarters", times: byQuarter.map(({ year, part }) => 4 * yearOf(year) + Number(part)) };
  if (byWeek) return { unit: "weeks", times: byWeek.map(weekNumber) };
  const [european, american] = [datesIn(labels, dayFirst), datesIn(labels, monthFirst)];
  if (european && american && spacing(european) !== spacing(american)) return "ambiguous";
  return datesIn(labels, months) ?? datesIn(labels, plainDates) ?? european ?? american ?? numbered(labels);
}
