// Periods, visits and times to an event.
import { refuse, show } from "../../study/errors.ts";
import { counted } from "../../study/format.ts";
import { calendarOf } from "../../table/calendar.ts";
import { cellsOf, findColumn, numberIn, numbersIn } from "../../table/columns.ts";
import { levelsOf, placesOf, recoded, sampleOf, type Codes } from "../../table/levels.ts";
import { checkTableSize, rowCount, selectRows } from "../../table/table.ts";
import type { Preparation } from "./preparation.ts";

const mostLabels = 1000;

export function readPeriods(data: Preparation): void {
  const [name] = data.uses("period").map((use) => use.name);
  const order = data.options.periods as Codes | undefined;
  if (name === undefined) return;
  if (order !== undefined) return data.setColumn(name, placesOf(data.table, name, "periods", order));
  const column = levelsOf(data.table, name, (cell) => String(cell).toLowerCase());
  const { levels } = column;
  if (levels.length === 0 || levels.length > mostLabels) return;
  const calendar = calendarOf(levels.map(({ cell }) => cell));
  const holds = `Column ${show(name)} holds ${sampleOf(levels, 4)}`;
  if (calendar === "ambiguous")
    refuse(
      "periods",
      `${holds}, where the day or the month could come first. List them in order in \`periods\`, or write them as 2024-01-31.`,
    );
  if (!calendar) {
    if (levels.some(({ cell }) => !Number.isNaN(numberIn(cell)))) return;
    refuse("periods", `${holds}, whose order in time is not plain. List them in order in \`periods\`.`);
  }
  const { times, unit } = calendar;
  const [first, last] = [Math.min(...times), Math.max(...times)].map((time) => show(levels[times.indexOf(time)].cell));
  const message = `Column ${show(name)} was read as ${unit}: ${counted(new Set(times).size, "period")}, from ${first} to ${last}.`;
  data.notes.push({ code: "periods-read", message, key: "period" });
  data.setColumn(
    name,
    recoded(column, (_, level) => times[level]),
  );
}

/** The square root of the rounding error, as in R's survival package, though here relative to each time. */
const tieTolerance = Math.sqrt(Number.EPSILON);

/** Times made by subtraction differ in their last digits. Each run of such times takes its largest. */
export function tieTimes(data: Preparation): void {
  const names = data.uses("time", "start").map(({ name }) => name);
  const columns = names.map((name) => numbersIn(cellsOf(data.table, name)));
  const sorted = new Float64Array(rowCount(data.table) * columns.length);
  columns.forEach((times, at) => sorted.set(times, at * times.length));
  sorted.sort();
  const tied = new Map<number, number>();
  for (let at = sorted.length - 2; at >= 0; at--) {
    const gap = sorted[at + 1] - sorted[at];
    if (gap > 0 && gap <= tieTolerance * sorted[at]) tied.set(sorted[at], tied.get(sorted[at + 1]) ?? sorted[at + 1]);
  }
  if (tied.size === 0) return;
  names.forEach((name, at) =>
    data.setColumn(
      name,
      Array.from(cellsOf(data.table, name), (cell, row) => tied.get(columns[at][row]) ?? cell),
    ),
  );
  const message = `Took ${counted(tied.size, "time")} as tied with another that differs only by rounding error.`;
  data.notes.push({ code: "times-tied", message });
}

/** Visits side by side become a row for each visit. */
export function stackVisits(data: Preparation): void {
  const { outcome, times, id } = data.options as { outcome: string | string[]; times?: number[]; id: string };
  if (data.reader.reads.shape !== "visit") return;
  if (typeof outcome === "string") {
    if (times) refuse("times", "`times` applies only where `outcome` lists a column for each visit. Leave it out.");
    return;
  }
  if (times?.length !== outcome.length)
    refuse(
      "times",
      `\`times\` is ${show(times)}, but must list a time for each of the ${outcome.length} columns of \`outcome\`.`,
    );
  const visits = outcome.map((name) => cellsOf(data.table, name));
  const people = rowCount(data.table);
  checkTableSize(people * visits.length, Object.keys(data.table.columns).length);
  const personOf = Array.from({ length: people * visits.length }, (_, row) => Math.floor(row / visits.length));
  data.table = selectRows(data.table, personOf);
  data.set({
    outcome: data.addColumn(
      outcome.join(" / "),
      personOf.map((person, row) => visits[row % visits.length][person]),
    ),
    time: data.addColumn(
      "time of visit",
      personOf.map((_, row) => times[row % visits.length]),
    ),
    id: id === "id" && findColumn(data.table, id) === undefined ? data.addColumn(id, personOf) : id,
  });
}
