// Endpoints as files code them, and files with a row for each event, which become a row for each participant.
import { refuse, show } from "../../study/errors.ts";
import { formatInput } from "../../study/format.ts";
import { ensured } from "../../study/validate.ts";
import { cellsOf, groupsOf, isEmpty, numbersOf, refuseCell, rowNumber } from "../../table/columns.ts";
import { combinedLabels, matchesOf, placesOf } from "../../table/levels.ts";
import { rowCount, selectRows, type Cell, type Table } from "../../table/table.ts";
import { checkStatus } from "../data/outcomes.ts";
import { columnUses, type Preparation } from "../data/preparation.ts";
import type { EndpointColumns } from "./options.ts";

/** Each participant's rows. */
function rowsByPerson(data: Preparation, id: string): number[][] {
  groupsOf(data.table, id);
  const { index, count } = combinedLabels(data.table, [...data.uses("cluster").map(({ name }) => name), id]);
  const people = Array.from({ length: count }, (): number[] => []);
  index.forEach((person, row) => people[person].push(row));
  return people;
}

/** The one value that a participant's rows give. It may be written on only some of them. */
function sharedValue(table: Table, name: string, rows: readonly number[]): Cell {
  const cells = cellsOf(table, name);
  const [first, ...others] = rows.filter((row) => !isEmpty(cells[row]));
  const stray = others.find((row) => cells[row] !== cells[first]);
  if (stray !== undefined)
    refuseCell(table, name, stray, `row ${rowNumber(table, first)} gives the same participant ${show(cells[first])}`);
  return cells[first] ?? null;
}

/** Each participant's times of one kind of event, in order, and the last time at which they were seen. */
function historiesOf(
  table: Table,
  people: readonly number[][],
  endpoint: EndpointColumns,
  key: string,
): { events: number[]; end: number }[] {
  const [time, status] = [ensured(endpoint.time), ensured(endpoint.status)];
  const [times, isEvent] = [numbersOf(table, time), matchesOf(table, status, key, ensured(endpoint.event))];
  times.forEach((value, row) => {
    if (!(value >= 0)) refuseCell(table, time, row, "must hold a time of at least 0");
    if (isEvent[row] === null) refuseCell(table, status, row, "must say what happened at that time");
  });
  return people.map((rows) => ({
    events: rows.flatMap((row) => (isEvent[row] ? times[row] : [])).sort((a, b) => a - b),
    end: rows.reduce((last, row) => Math.max(last, times[row]), 0),
  }));
}

function gatherEvents(data: Preparation, id: string, endpoints: readonly EndpointColumns[]): void {
  const { table } = data;
  const people = rowsByPerson(data, id);
  const eventKeys = endpoints.flatMap(({ event, type }, at) =>
    event !== undefined && type !== "binary" ? `endpoints[${at}].` : [],
  );
  const carried = columnUses(data.reader, data.options, table).filter(
    ({ key }) => !eventKeys.some((start) => key.startsWith(start)),
  );
  data.table = selectRows(
    table,
    people.map(([first]) => first),
  );
  for (const { name } of carried)
    data.setColumn(
      name,
      people.map((rows) => sharedValue(table, name, rows)),
    );

  const gathered = endpoints.map((endpoint, at): EndpointColumns => {
    if (!eventKeys.includes(`endpoints[${at}].`)) return endpoint;
    const { name, type } = endpoint;
    const histories = historiesOf(table, people, endpoint, `endpoints[${at}].event`);
    const column = (suffix: string, valueOf: (history: (typeof histories)[number]) => Cell): string =>
      data.addColumn(name + suffix, histories.map(valueOf));
    const columns =
      type === "survival"
        ? {
            time: column("Time", ({ events, end }) => events[0] ?? end),
            status: column("Status", ({ events }) => Math.sign(events.length)),
          }
        : {
            time: column("FollowUp", ({ end }) => end),
            status: undefined,
            eventTimes: column("Times", ({ events }) => events.join(";") || null),
          };
    return { ...endpoint, ...columns, event: undefined };
  });
  data.set({ endpoints: gathered });
  const message = `The ${formatInput(rowCount(table))} rows were gathered by column ${show(id)} into one for each participant, whose follow-up ends at their last row.`;
  data.notes.push({ code: "rows-gathered", message, key: "id" });
}

/** An endpoint's `event` or `categories` gives it a column of its own, since two endpoints may share the file's. */
function recodeEndpoints(data: Preparation): void {
  const endpoints = (data.options.endpoints as readonly EndpointColumns[] | undefined)?.map((endpoint, at) => {
    const { name, type, event, categories } = endpoint;
    const option = type === "survival" ? "status" : "outcome";
    const [key, codes, read] =
      event === undefined ? (["categories", categories, placesOf] as const) : (["event", event, matchesOf] as const);
    if (codes === undefined) return endpoint;
    const cells = read(data.table, ensured(endpoint[option]), `endpoints[${at}].${key}`, codes);
    return { ...endpoint, [option]: data.addColumn(name, cells), [key]: undefined };
  });
  data.set({ endpoints });
}

export function arrangeEndpoints(data: Preparation): void {
  const { id, endpoints = [] } = data.options as { id?: string; endpoints?: readonly EndpointColumns[] };
  endpoints.forEach(({ type, event, status }, at) => {
    const key = `endpoints[${at}]`;
    const column = data.column(`${key}.status`);
    if (type === "survival" && event === undefined && column !== undefined) checkStatus(data, column, `${key}.event`);
    if (type !== "recurrent" || (event === undefined && status === undefined)) return;
    const lacking = [
      [`${key}.event`, event],
      [`${key}.status`, status],
      ["id", id],
    ].find(([, value]) => value === undefined)?.[0];
    if (lacking !== undefined)
      refuse(
        String(lacking),
        `\`${String(lacking)}\` is missing. With a row for each event, a recurrent endpoint needs \`status\` and \`event\`, and the analysis \`id\`.`,
      );
  });
  if (id !== undefined && endpoints.some(({ type, event }) => event !== undefined && type !== "binary"))
    gatherEvents(data, id, endpoints);
  recodeEndpoints(data);
}
