// The works that a text cites, as a list of references, BibTeX and RIS.
import { listed } from "../../src/study/format.ts";
import { version } from "../../src/study/version.ts";
import { bibliography, type Reference } from "./bibliography.ts";

/** As in CITATION.cff. */
export const trialwright: Reference = {
  kind: "software",
  authors: ["The Trialwright contributors"],
  title: "Trialwright: sample size for complex clinical trials, checked by simulation",
  note: `Version ${version}`,
};

function partsOf(author: string): { surname: string; initials: string } {
  const [, surname = author, initials = ""] = /^(.*) ([A-Z]+)$/.exec(author) ?? [];
  return { surname, initials };
}

/** Up to three authors are all named, and more are "et al.". */
export function citedAs({ authors }: Reference): string {
  const surnames = authors.map((author) => partsOf(author).surname);
  return surnames.length > 3 || surnames.includes("others") ? `${surnames[0]} et al` : listed(surnames);
}

/** In the order of the bibliography, and then Trialwright itself. */
export function citedIn(text: string): Reference[] {
  const isCited = (reference: Reference): boolean =>
    new RegExp(
      `(?<!\\w|[A-Z]\\w+ and )${citedAs(reference)}${reference.year ? `\\.?,? \\(?${reference.year}` : "\\b"}`,
    ).test(text);
  return [...bibliography.filter(isCited), trialwright];
}

const kindNotes = { article: "", book: "", thesis: "PhD thesis", manuscript: "Manuscript", software: "Software" };

export function referenceText({ kind, authors, year, title, source, volume, pages, doi, note }: Reference): string {
  const place =
    [kindNotes[kind], source].filter(Boolean).join(", ") +
    (volume ? ` ${volume}` : "") +
    (pages ? `:${pages.replace("-", "–")}` : "");
  const who = authors.join(", ").replace(/, others$/, " et al.");
  return `${[who + (year ? ` (${year})` : ""), title, place, note].filter(Boolean).join(". ")}.${doi ? ` doi:${doi}` : ""}`;
}

export function keyOf({ kind, authors, year, title = "" }: Reference): string {
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, "");
  return kind === "software"
    ? "trialwright"
    : letters(partsOf(authors[0]).surname) + (year ?? letters(title.split(/[ -]/)[0]));
}

/** "Hayes, R. J.", as both formats want it. */
function inverted(author: string): string {
  const { surname, initials } = partsOf(author);
  return initials ? `${surname}, ${initials.replace(/./g, "$&. ").trim()}` : surname;
}

const types = {
  article: { bibtex: "article", source: "journal", ris: "JOUR" },
  book: { bibtex: "book", source: "publisher", ris: "BOOK" },
  thesis: { bibtex: "phdthesis", source: "school", ris: "THES" },
  manuscript: { bibtex: "unpublished", source: "howpublished", ris: "UNPB" },
  software: { bibtex: "misc", source: "howpublished", ris: "COMP" },
};

const present = (
  fields: readonly (readonly [string, string | number | undefined])[],
): (readonly [string, string | number | undefined])[] =>
  fields.filter(([, value]) => value !== undefined && value !== "");

function bibtexEntry(reference: Reference): string {
  const { kind, authors, year, title, source, volume, pages, doi, note } = reference;
  const fields = present([
    ["author", kind === "software" ? `{${authors[0]}}` : authors.map(inverted).join(" and ").replace("ü", '{\\"u}')],
    // The inner braces keep the title's capitals.
    ["title", title && `{${title}}`],
    [types[kind].source, source],
    ["year", year],
    ["volume", volume],
    ["pages", pages?.replace("-", "--")],
    ["doi", doi],
    ["note", note ?? (kind === "manuscript" ? kindNotes[kind] : undefined)],
  ]);
  return `@${types[kind].bibtex}{${keyOf(reference)},\n${fields.map(([name, value]) => `  ${name} = {${value}}`).join(",\n")}\n}\n`;
}

function risEntry({ kind, authors, year, title, source, volume, pages, doi, note }: Reference): string {
  const [first, last] = pages?.split("-") ?? [];
  const fields = present([
    ["TY", types[kind].ris],
    ...authors.filter((author) => author !== "others").map((author) => ["AU", inverted(author)] as const),
    ["TI", title],
    [kind === "article" ? "JO" : "PB", source],
    ["PY", year],
    ["VL", volume],
    ["SP", first],
    ["EP", last],
    ["DO", doi],
    ["N1", note],
  ]);
  return `${fields.map(([tag, value]) => `${tag}  - ${value}\r\n`).join("")}ER  - \r\n`;
}

export const bibtexOf = (references: readonly Reference[]): string => references.map(bibtexEntry).join("\n");

export const risOf = (references: readonly Reference[]): string => references.map(risEntry).join("\r\n");
