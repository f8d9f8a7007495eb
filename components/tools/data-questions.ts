// The options that name a file's codes, as choices among those that it holds. One that the file leaves open is asked.
import { suggestsCensoring } from "../../src/estimators/data/outcomes.ts";
import { show } from "../../src/study/errors.ts";
import { defaultOf, type Draft, type Field, type Fields } from "../../src/study/fields.ts";
import { findColumn } from "../../src/table/columns.ts";
import { valuesIn } from "../../src/table/kinds.ts";
import type { Level } from "../../src/table/levels.ts";
import { missingField } from "../../src/table/missing.ts";
import type { Table } from "../../src/table/table.ts";

const mostChoices = 12;

const isCodedWith = (levels: readonly Level[], control: number): boolean =>
  levels.every(({ code }) => code === 1 || code === control);

const isWords = (levels: readonly Level[]): boolean =>
  levels.length > 0 && levels.every(({ code }) => typeof code === "string");

/** Without a question the file is plain, and the option is folded away. */
function asChoice(field: Field, levels: readonly Level[], question?: string): Field {
  const { label, help, applies } = field;
  const shared = { label: question ? `${label}: ${question}` : label, help, applies, advanced: !question };
  if (levels.length === 0 || levels.length > mostChoices) return { ...field, ...shared };
  const choices = levels.map(({ cell }) => ({ value: cell, label: String(cell) }));
  // With no `choices` of its own, an entry that another column's codes left behind is passed over.
  const one = { ...shared, kind: "choice", choices: [], open: () => choices } as const;
  if (levels.length > 2)
    return { ...shared, kind: "list", item: { ...one, applies: undefined }, maxLength: mostChoices };
  return { ...one, required: question !== undefined, defaultText: "1" };
}

/** A form's box holds one column, so a second one for the clusters, and the columns of visits, have boxes of their own. */
const furtherColumns = {
  clusterWithin: {
    kind: "column",
    advanced: true,
    applies: { only: "with clusters", when: (draft) => Boolean(draft.cluster) },
    label: "Clusters are numbered within",
    help: "If the clusters' labels start again in each arm or centre, that column.",
  },
  visitColumns: {
    kind: "list",
    item: { kind: "column", label: "Visit", help: "" },
    maxLength: 100,
    advanced: true,
    label: "Visits side by side",
    help: "If each visit's outcome has a column, tick them in order of time, and give their times.",
  },
} as const satisfies Fields;

const columnsOfCodes: Readonly<Record<string, readonly string[] | undefined>> = {
  treated: ["treatment"],
  control: ["treatment"],
  event: ["status", "outcome"],
  competingEvent: ["status"],
  categories: ["outcome"],
};

/** A code means something only in its own column, so each column keeps its own entry. Undefined for any other option. */
export function slotOfCode(key: string, draft: Draft): string | undefined {
  const column = columnsOfCodes[key]?.map((other) => draft[other]).find((name) => name !== undefined);
  return columnsOfCodes[key] && `${key} in ${String(column)}`;
}

/** `entryOf` gives what the user has entered for an option. */
export function withQuestions(fields: Fields, table: Table | undefined, entryOf: (key: string) => unknown): Fields {
  if (!table) return fields;
  const columnOf = (key: string): { name: string; levels: readonly Level[] } => {
    const given = key in fields ? (entryOf(key) ?? defaultOf(fields[key], {})) : undefined;
    const name = typeof given === "string" ? findColumn(table, given) : undefined;
    return { name: name ?? "", levels: name === undefined ? [] : valuesIn(table, name) };
  };
  const asked: Record<string, Field> = {};
  const [arms, outcome] = [columnOf("treatment"), columnOf("outcome")];
  // A wedge's treatment may be any share from 0 to 1.
  const areShares =
    "periods" in fields && arms.levels.every(({ code }) => typeof code === "number" && code >= 0 && code <= 1);
  const areArmsOpen = !isCodedWith(arms.levels, 0) && !isCodedWith(arms.levels, -1) && !areShares;
  if (fields.control) {
    const ask = `which in ${show(arms.name)}?`;
    asked.treated = asChoice(fields.treated, arms.levels, areArmsOpen ? ask : undefined);
    asked.control = asChoice(fields.control, arms.levels, areArmsOpen && arms.levels.length > 2 ? ask : undefined);
  }
  const isStatus = "status" in fields || entryOf("type") === "survival";
  const marked = "status" in fields ? columnOf("status") : outcome;
  const isOpen = fields.competingEvent
    ? marked.levels.some(({ code }) => code !== 0 && code !== 1 && code !== 2)
    : isStatus
      ? !isCodedWith(marked.levels, 0) || suggestsCensoring(marked.name)
      : isWords(marked.levels) && marked.levels.length === 2;
  const askEvent = isOpen ? `which in ${show(marked.name)}?` : undefined;
  if (fields.event) asked.event = asChoice(fields.event, marked.levels, askEvent);
  if (fields.competingEvent) asked.competingEvent = asChoice(fields.competingEvent, marked.levels, askEvent);
  if (fields.categories && isWords(outcome.levels) && outcome.levels.length > 2)
    asked.categories = asChoice(fields.categories, outcome.levels, `tick them in order, from lowest to highest`);

  // Each question stands after the column that it concerns.
  const after: Readonly<Record<string, readonly string[] | undefined>> = {
    treatment: ["treated", "control"],
    outcome: ["categories", ...("status" in fields ? [] : ["event"])],
    status: ["event", "competingEvent"],
    cluster: ["clusterWithin"],
  };
  const all: Fields = {
    ...fields,
    ...asked,
    ...("cluster" in fields && { clusterWithin: furtherColumns.clusterWithin }),
    ...(fields.outcome?.kind === "column" && fields.outcome.orSeveral && { visitColumns: furtherColumns.visitColumns }),
  };
  const order = new Set(Object.keys(all).flatMap((key) => [key, ...(after[key] ?? [])]));
  return Object.fromEntries([...order].filter((key) => key in all).map((key) => [key, all[key]]));
}

/** The options as the library takes them. */
export function asOptions({ clusterWithin, visitColumns, ...options }: Draft): Draft {
  const isGiven = (value: unknown): boolean => value !== undefined && !(Array.isArray(value) && value.length === 0);
  const given = Object.entries(options).filter(([key, value]) => key === "covariates" || isGiven(value));
  return {
    ...Object.fromEntries(given),
    ...(isGiven(clusterWithin) && { cluster: [clusterWithin, options.cluster] }),
    ...(isGiven(visitColumns) && { outcome: visitColumns }),
  };
}

/** For wording a message: the labels of a reader's options, and of the file's own. */
export const withFileFields = (fields: Fields): Fields => ({ ...fields, missing: missingField });
