// Outcomes and events, from the codes that a file gives them.
import { refuse, show } from "../../study/errors.ts";
import { counted } from "../../study/format.ts";
import { codeIn } from "../../table/codes.ts";
import { cellsOf, isEmpty, numberIn, numbersOf, refuseCell } from "../../table/columns.ts";
import { codesAmong, levelsOf, matchesOf, placesOf, recoded, sampleOf, type Codes } from "../../table/levels.ts";
import type { Cell } from "../../table/table.ts";
import { isMeasurement } from "./covariates.ts";
import type { Preparation } from "./preparation.ts";

interface Coding {
  readonly event?: Codes;
  readonly competingEvent?: Codes;
  readonly categories?: Codes;
}

function readCauses(data: Preparation, name: string, { event, competingEvent }: Coding): void {
  if (event === undefined && competingEvent === undefined) return;
  const column = levelsOf(data.table, name);
  const [first, second] = Object.entries({ event, competingEvent }).map(([key, codes]) =>
    codes === undefined
      ? refuse(
          key,
          `\`${key}\` is missing. \`event\` and \`competingEvent\` go together. Column ${show(name)} holds ${sampleOf(column.levels)}.`,
        )
      : codesAmong(column, name, key, codes),
  );
  if ([...first].some((code) => second.has(code)))
    refuse("competingEvent", "`competingEvent` and `event` name the same code. Each cause needs its own.");
  data.setColumn(
    name,
    recoded(column, ({ code }) => (first.has(code) ? 1 : second.has(code) ? 2 : 0)),
  );
}

function markEvents(data: Preparation, name: string, event: Codes): void {
  const column = levelsOf(data.table, name);
  const codes = codesAmong(column, name, "event", event);
  const others = column.levels.filter(({ code }) => !codes.has(code));
  if (others.length > 1) {
    const message = `In column ${show(name)}, ${sampleOf(others)} all count as no event.`;
    data.notes.push({ code: "codes-merged", message, key: "event" });
  }
  data.setColumn(name, matchesOf(data.table, name, "event", event));
}

export const suggestsCensoring = (name: string): boolean => /cens|cnsr|^alive|^surviv(ed|or)/i.test(name);

/** A status without a declared code must be 1 and 0, and must not be a flag of censoring. */
export function checkStatus(data: Preparation, name: string, eventKey: string): void {
  const ask = `Set \`${eventKey}\` to the code of an event`;
  if (/^cnsr$/i.test(name))
    refuse(
      eventKey,
      `Column ${show(name)} is CDISC's flag of censoring, which is 0 at an event. ${ask}: 0, if the file follows CDISC.`,
    );
  const stray = levelsOf(data.table, name).levels.find(({ code }) => code !== 0 && code !== 1);
  if (stray)
    refuseCell(
      data.table,
      name,
      stray.firstRow,
      `must hold 1 (yes) or 0 (no). Otherwise set \`${eventKey}\` to the code of an event`,
      eventKey,
    );
  if (suggestsCensoring(name)) {
    const message = `A 1 in column ${show(name)} was taken as an event, though its name suggests the opposite. ${ask} to settle it.`;
    data.suspicions.push({ code: "censoring-flag", message, key: eventKey });
  }
}

const isWord = (cell: Cell): boolean => typeof cell === "string" && Number.isNaN(numberIn(cell));

/** Yes and no become 1 and 0. Other words need an order, or the code of an event. */
function readWords(data: Preparation, name: string): void {
  const cells = cellsOf(data.table, name);
  if (!Array.prototype.some.call(cells, isWord)) return;
  if (!Array.prototype.every.call(cells, (cell: Cell) => isEmpty(cell) || isWord(cell))) return;
  const column = levelsOf(data.table, name);
  if (column.levels.every(({ code }) => typeof code === "number"))
    return data.setColumn(
      name,
      recoded(column, ({ cell }) => codeIn(cell)),
    );
  // Numbers with units, such as "5 kg", are no categories, and the method names the first.
  if (column.levels.length > 20 || column.levels.every(({ cell }) => isMeasurement(cell))) return;
  const holds = `Column ${show(name)} holds words: ${sampleOf(column.levels)}.`;
  const order = "list them from lowest to highest in `categories`";
  if (data.reader.reads.roles.status !== undefined) refuse("categories", `${holds} To score them, ${order}.`);
  refuse(
    column.levels.length === 2 ? "event" : "categories",
    `${holds} Set \`event\` to the one that counts as an event, or ${order}.`,
  );
}

export function readOutcomes(data: Preparation): void {
  const coding = data.options as Coding;
  const { event, categories } = coding;
  const { roles } = data.reader.reads;
  const [status, outcome] = [data.column("status"), data.column("outcome")];
  const marked = roles.status === undefined ? "outcome" : "status";
  if (
    data.options.outcome === undefined &&
    (categories !== undefined || (event !== undefined && marked === "outcome"))
  ) {
    const key = categories === undefined ? "event" : "categories";
    refuse(
      key,
      `\`${key}\` applies only with \`outcome\`. With \`endpoints\`, give it in the endpoint that it concerns.`,
    );
  }
  if (event !== undefined && categories !== undefined && marked === "outcome")
    refuse("categories", "`categories` and `event` both say how to read the outcome. Keep one.");

  if (status !== undefined && roles.status === "cause") readCauses(data, status, coding);
  else if (status !== undefined && event === undefined) checkStatus(data, status, "event");
  const eventColumn = data.column(marked);
  if (event !== undefined && eventColumn !== undefined && roles.status !== "cause")
    markEvents(data, eventColumn, event);
  if (outcome === undefined) return;
  if (categories !== undefined) data.setColumn(outcome, placesOf(data.table, outcome, "categories", categories));
  else if (roles.outcome === "status" && event === undefined) checkStatus(data, outcome, "event");
  else readWords(data, outcome);
}

/** Events out of a denominator. A row of nobody is left out. */
export function checkTotals(data: Preparation): void {
  const { trials, outcome, family = "binomial" } = data.options as Record<string, string | undefined>;
  if (trials === undefined || outcome === undefined) return;
  if (family !== "binomial")
    refuse(
      "trials",
      `\`trials\` is a denominator of people, so \`family\` must be "binomial", but it is ${show(family)}.`,
    );
  const clash = ["event", "categories", "id"].find((key) => data.options[key] !== undefined);
  if (clash)
    refuse(clash, `\`${clash}\` applies only without \`trials\`, as a row then counts many people. Leave it out.`);
  const [events, people] = [numbersOf(data.table, outcome), numbersOf(data.table, trials)];
  events.forEach((count, row) => {
    if (Number.isNaN(count)) return;
    if (!Number.isSafeInteger(people[row]) || people[row] < 0)
      refuseCell(data.table, trials, row, "must hold a whole number of people");
    if (!Number.isInteger(count) || count < 0 || count > people[row])
      refuseCell(
        data.table,
        outcome,
        row,
        `must hold a whole number of events, out of ${counted(people[row], "person", "people")}`,
      );
  });
  data.keepRows((row) => people[row] !== 0, `with nobody in ${show(trials)}`, "trials");
}
