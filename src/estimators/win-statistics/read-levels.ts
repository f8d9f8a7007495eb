// An endpoint's columns as a level of the hierarchy.
import { counted } from "../../study/format.ts";
import { show } from "../../study/errors.ts";
import type { Warning } from "../../study/results.ts";
import { ensured } from "../../study/validate.ts";
import { spelledNumber } from "../../table/cells.ts";
import { indicatorsOf } from "../../table/codes.ts";
import { cellsOf, isEmpty, numbersOf, refuseCell } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import type { EndpointColumns } from "./options.ts";
import type { Level, RecurrentLevel } from "./pairs/sample.ts";

function amountsOf(table: Table, name: string, what: string): Float64Array {
  const amounts = numbersOf(table, name);
  const negative = amounts.findIndex((amount) => amount < 0);
  if (negative >= 0) refuseCell(table, name, negative, `must hold ${what} of at least 0`);
  return amounts;
}

function readRecurrent(table: Table, endpoint: EndpointColumns, warnings: Warning[]): RecurrentLevel {
  const name = ensured(endpoint.eventTimes);
  const followUp = amountsOf(table, ensured(endpoint.time), "a time");
  const cells = Array.from(cellsOf(table, name));
  // A lone "3,5" could be two events. A comma is a decimal mark only where semicolons are seen to do the joining.
  const mark = cells.some((cell) => /;.*,|,.*;/.test(String(cell))) ? "comma" : "point";
  const timeIn = (text: string): number =>
    mark === "point" && text.includes(",") ? NaN : Number(spelledNumber(text, mark) ?? NaN);
  const starts = new Int32Array(cells.length + 1);
  const times: number[] = [];
  let late = 0;
  cells.forEach((cell, row) => {
    const parts = typeof cell === "string" ? cell.split(";").flatMap((part) => part.trim() || []) : [];
    const own = typeof cell === "number" && !isEmpty(cell) ? [cell] : parts.map(timeIn);
    if (!own.every((time) => time >= 0 && time < Infinity)) {
      refuseCell(table, name, row, 'must hold times of at least 0 joined by semicolons, such as "3;17.5", or be empty');
    }
    for (const time of own.sort((a, b) => a - b)) {
      if (time <= followUp[row]) times.push(time);
      else late++;
    }
    starts[row + 1] = times.length;
  });
  if (late > 0) {
    const message = `Left out ${counted(late, "event")} of column ${show(name)} not within the follow-up in column ${show(endpoint.time)}.`;
    warnings.push({ code: "events-after-follow-up", message, key: "endpoints" });
  }
  return {
    kind: "recurrent",
    followUp,
    starts,
    times: Float64Array.from(times),
    tieBreak: endpoint.tieBreak ?? "none",
  };
}

function readValues(table: Table, { type, outcome, time }: EndpointColumns): Float64Array {
  const name = ensured(outcome);
  if (type === "binary") return indicatorsOf(table, name);
  if (type !== "count") return numbersOf(table, name);
  const counts = amountsOf(table, name, "a count");
  if (time === undefined) return counts;
  return amountsOf(table, time, "a time").map((followUp, row) => {
    if (followUp === 0 && counts[row] > 0) refuseCell(table, time, row, "must be above 0, as the row has events");
    return counts[row] / followUp;
  });
}

export function readLevel(table: Table, endpoint: EndpointColumns, warnings: Warning[]): Level {
  const { type, threshold = 0 } = endpoint;
  if (type === "recurrent") return readRecurrent(table, endpoint, warnings);
  if (type === "survival") {
    const events = indicatorsOf(table, ensured(endpoint.status));
    const times = amountsOf(table, ensured(endpoint.time), "a time");
    return {
      kind: "ordered",
      values: times.map((time, row) => (Number.isNaN(events[row]) ? NaN : time)),
      events,
      threshold,
    };
  }
  const sign = endpoint.better === "higher" ? 1 : -1;
  return {
    kind: "ordered",
    values: readValues(table, endpoint).map((value) => sign * value),
    events: undefined,
    threshold,
  };
}
