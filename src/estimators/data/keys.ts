// The options that fit a file to a method. They follow from the roles that the method declares.
import { refuse, show } from "../../study/errors.ts";
import { isRecord, type Field, type Fields } from "../../study/fields.ts";
import { readValue } from "../../study/validate.ts";
import { codesField, type Codes } from "../../table/levels.ts";
import { hasRole, type Declaration } from "../declaration.ts";
import { multiplicityOption } from "../multiplicity/rules.ts";

const validSubset = 'columns with the values to keep, such as { "visit": 2 } or the text visit=2';

/** Conditions as a box or a flag takes them: "visit=2; site=A; site=B". */
function conditionsIn(text: string): Record<string, string[]> | undefined {
  const conditions = new Map<string, string[]>();
  for (const part of text.split(";").filter((it) => it.trim() !== "")) {
    const [, column, value] = /^\s*(.+?)\s*==?\s*(.+?)\s*$/s.exec(part) ?? [];
    if (column === undefined) return undefined;
    conditions.set(column, [...(conditions.get(column) ?? []), value]);
  }
  return Object.fromEntries(conditions);
}

const dataKeys = {
  control: {
    ...codesField,
    label: "Control arm",
    help: "The code of the control arm, in a file with more than two. Rows of other arms are left out.",
  },
  multiplicity: multiplicityOption,
  event: {
    ...codesField,
    defaultText: "1",
    label: "Code of an event",
    help: "The code that marks an event, in the status column or else in a binary outcome. Any other marks none.",
  },
  competingEvent: {
    ...codesField,
    defaultText: "2",
    label: "Code of the competing event",
    help: "The code of the competing cause in the status column. Give it together with `event`.",
  },
  categories: {
    ...codesField,
    valid: "a list of the outcome's labels",
    advanced: true,
    label: "Categories of the outcome",
    help: "For an outcome in words: its labels from lowest to highest, which are scored 1, 2 and so on.",
  },
  trials: {
    kind: "column",
    defaultText: "one person in each row",
    advanced: true,
    label: "Denominator",
    help: "The column of how many people a row stands for. The outcome then counts those with an event.",
  },
  start: {
    kind: "column",
    defaultText: "everyone is at risk from 0",
    advanced: true,
    label: "Start of the time at risk",
    help: "For start-stop rows or late entry: a row is at risk after this time, and up to `time`.",
  },
  id: {
    kind: "column",
    advanced: true,
    label: "Participant",
    help: "The column that says whose a row is, so that people are counted and repeats are noticed.",
  },
  times: {
    kind: "list",
    item: { kind: "number", min: 0, max: 1e15, label: "Time", help: "0 for baseline." },
    minLength: 2,
    maxLength: 100,
    distinct: true,
    advanced: true,
    label: "Times of visits side by side",
    help: "Where `outcome` lists a column for each visit, the time of each.",
  },
  periods: {
    ...codesField,
    valid: "a list of the periods' labels",
    advanced: true,
    label: "Periods in order",
    help: "Needed only where the labels are no numbers, dates, months or quarters.",
  },
  categorical: {
    kind: "list",
    item: { kind: "column", label: "Covariate", help: "One of the covariates." },
    maxLength: 50,
    distinct: true,
    advanced: true,
    label: "Covariates that are categories",
    help: "Those whose numbers are only codes, such as sites. A column of words needs no mention.",
  },
  where: {
    kind: "custom",
    valid: validSubset,
    read(given, path): Readonly<Record<string, Codes>> {
      const value = typeof given === "string" ? (conditionsIn(given) ?? given) : given;
      if (!isRecord(value)) refuse(path, `\`${path}\` is ${show(value)}, but must be ${validSubset}.`);
      const field = { ...codesField, label: "", help: "" };
      for (const [column, codes] of Object.entries(value)) readValue(field, codes, `${path}.${column}`);
      return value as Record<string, Codes>;
    },
    defaultText: "every row",
    advanced: true,
    label: "Rows to use",
    help: "Keeps the rows that hold these values, written as visit=2; site=A; site=B.",
  },
} as const satisfies Fields;

export type DataKey = keyof typeof dataKeys;

/** A method, or anything else that reads a table by roles. */
export type TableReader = Pick<Declaration, "reads" | "traits"> &
  Partial<Pick<Declaration, "estimand">> & { readonly fields: Fields };

const comparesArms = ({ estimand = "none", traits }: TableReader): boolean =>
  ["marginal-effect", "conditional-effect", "restricted-mean", "win-probability"].includes(estimand) &&
  !traits?.includes("within-and-between");

/** The options for a file that a reader's roles call for, and that it has not declared itself. */
export function dataFieldsOf(reader: TableReader): Fields {
  const { shape, roles, alsoTakes = [] } = reader.reads;
  const isTaken: Record<DataKey, boolean> = {
    control: roles.treatment === "arm",
    multiplicity: roles.treatment === "arm" && roles.period === undefined && comparesArms(reader),
    event: roles.status !== undefined || roles.outcome !== undefined,
    competingEvent: roles.status === "cause",
    categories: roles.outcome !== undefined,
    trials: alsoTakes.includes("trials"),
    start: alsoTakes.includes("start"),
    id: shape === "person",
    times: shape === "visit",
    periods: hasRole(reader, "period"),
    categorical: hasRole(reader, "covariate") || hasRole(reader, "term"),
    where: true,
  };
  const keys = (Object.keys(dataKeys) as DataKey[]).filter((key) => isTaken[key] && !Object.hasOwn(reader.fields, key));
  // The control arm's code is of use only where the treated arm's is.
  const control = { ...dataKeys.control, applies: (reader.fields.treated as Field | undefined)?.applies };
  return Object.fromEntries(keys.map((key) => [key, key === "control" ? control : dataKeys[key]]));
}

/** Every option of a reader when it is given a file. Some of its own then take a list as well. */
export function fieldsForData(reader: TableReader): Fields {
  const { shape, roles } = reader.reads;
  const widened = (key: string, field: Field): Field => {
    if (key === "treated" && roles.treatment === "arm") return { ...field, ...codesField } as Field;
    const takesList = roles[key] === "cluster" || roles[key] === "strata" || (shape === "visit" && key === "outcome");
    return takesList && field.kind === "column" ? { ...field, orSeveral: true } : field;
  };
  const own = Object.entries(reader.fields).map(([key, field]) => [key, widened(key, field)] as const);
  return { ...Object.fromEntries(own), ...dataFieldsOf(reader) };
}
