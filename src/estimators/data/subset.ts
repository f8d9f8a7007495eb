// Which rows and arms take part.
import { refuse, show } from "../../study/errors.ts";
import { listed } from "../../study/format.ts";
import { codeIn } from "../../table/codes.ts";
import { cellsOf, isEmpty, refuseCell } from "../../table/columns.ts";
import { codesAmong, levelsOf, listOf, matchesOf, recoded, sampleOf, type Codes } from "../../table/levels.ts";
import type { Preparation } from "./preparation.ts";

export function keepSubset(data: Preparation): void {
  const where = Object.entries((data.options.where ?? {}) as Record<string, Codes>);
  const matches = where.map(([name, codes]) => matchesOf(data.table, name, "where", codes));
  const wanted = where.map(([name, codes]) => `${show(name)} is not ${listed(listOf(codes).map(show), "or")}`);
  if (where.length > 0)
    data.keepRows((row) => matches.every((it) => it[row] === 1), `where ${wanted.join(", or ")}`, "where");
}

/** Where every arm is compared with control: the column that numbers the arms, from 0 for control, and the others' codes. */
export interface ArmCoding {
  readonly column: string;
  readonly labels: readonly string[];
}

const mostArms = 20;

function numberArms(data: Preparation, name: string): void {
  const { treated, control = 0 } = data.options as { treated?: Codes; control?: Codes };
  if (treated !== undefined)
    refuse(
      "treated",
      "`treated` cannot be used with `multiplicity`, which compares every other arm with `control`. Keep one.",
    );
  const column = levelsOf(data.table, name);
  const isControl = codesAmong(column, name, "control", control);
  const others = column.levels
    .filter(({ code }) => !isControl.has(code))
    .sort(({ code: a }, { code: b }) =>
      typeof a === "number" && typeof b === "number"
        ? a - b
        : String(a).localeCompare(String(b), "en", { numeric: true }),
    );
  if (others.length < 1 || others.length > mostArms)
    refuse(
      "treatment",
      `Column ${show(name)} holds ${sampleOf(column.levels)}, but must hold the control's code and 1 to ${mostArms} others.`,
    );
  const gap = column.index.indexOf(-1);
  if (gap >= 0) refuseCell(data.table, name, gap, "every row needs an arm");
  const numbers = recoded(column, (level) => others.indexOf(level) + 1);
  const armCoding: ArmCoding = {
    column: data.addColumn(`${name} (numbered)`, numbers),
    labels: others.map(({ cell }) => String(cell)),
  };
  data.setColumn(
    name,
    recoded(column, ({ code }) => Number(!isControl.has(code))),
  );
  data.set({ armCoding });
}

/** Two of several arms, or several codes for one, as 1 and 0. A plain pair is left to the method. */
export function chooseArms(data: Preparation): void {
  const { treated, control } = data.options as { treated?: Codes; control?: Codes };
  const name = data.column("treatment");
  if (name !== undefined && data.options.multiplicity) return numberArms(data, name);
  if (name === undefined || (control === undefined && !Array.isArray(treated))) return;
  const column = levelsOf(data.table, name);
  const [isTreated, isControl] = (["treated", "control"] as const).map((key) => {
    const [own, other] = key === "treated" ? [treated, control] : [control, treated];
    if (own !== undefined) return codesAmong(column, name, key, own);
    const rest = column.levels.filter(({ code }) => !listOf(other ?? []).some((it) => codeIn(it) === code));
    if (rest.length === 1) return new Set([rest[0].code]);
    return refuse(
      key,
      `Column ${show(name)} holds ${sampleOf(column.levels)}. Set \`${key}\` to the ${key} arm's code, or to a list of its codes.`,
    );
  });
  const both = column.levels.find(({ code }) => isTreated.has(code) && isControl.has(code));
  if (both)
    refuse("control", `\`control\` and \`treated\` both name ${show(both.cell)}. A code can be in only one arm.`);

  const isOther = column.levels.map(({ code }) => !isTreated.has(code) && !isControl.has(code));
  const others = sampleOf(column.levels.filter((_, level) => isOther[level]));
  data.setColumn(
    name,
    recoded(column, ({ code }) => Number(isTreated.has(code))),
  );
  data.set({ treated: undefined });
  data.keepRows((row) => !isOther[column.index[row]], `in neither arm (${others})`, "control");
}

export function dropMissingCovariates(data: Preparation): void {
  // A person's periods form one history, from which no row can be taken.
  if (data.reader.reads.shape === "person-period") return;
  const gapped = data
    .uses("covariate")
    .map(({ name }) => ({ name, cells: cellsOf(data.table, name) }))
    .filter(({ cells }) => Array.prototype.some.call(cells, isEmpty));
  if (gapped.length === 0) return;
  const names = gapped.map(({ name }) => show(name)).join(" or ");
  data.keepRows((row) => !gapped.some(({ cells }) => isEmpty(cells[row])), `with an empty ${names}`);
}
