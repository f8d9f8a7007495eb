import { describe, expect, it } from "vitest";
import { methodsWithTerm } from "../../calculators/dynamic-regime/design.ts";
import { methodText } from "../../reports/text/descriptions.ts";
import { isLearner } from "../../src/estimators/regime/learner.ts";
import { estimators } from "../../src/estimators/registry.ts";
import type { Field } from "../../src/study/fields.ts";

/** The paths of the options of one kind, or of lists of them. */
function pathsOf(field: Field, path: string, isWanted: (field: Field) => boolean): string[] {
  if (isWanted(field)) return [path];
  if (field.kind === "list") return pathsOf(field.item, field.item.kind === "object" ? `${path}[]` : path, isWanted);
  if (field.kind !== "object") return [];
  return Object.entries(field.fields).flatMap(([key, inner]) => pathsOf(inner, `${path}.${key}`, isWanted));
}

describe.each([...new Set(estimators.values())])("$id", (method) => {
  const paths = (isWanted: (field: Field) => boolean) =>
    Object.entries(method.fields)
      .flatMap(([key, field]) => pathsOf(field, key, isWanted))
      .sort();
  const declared = (isTerm: boolean) =>
    Object.keys(method.reads.roles)
      .filter((path) => (method.reads.roles[path] === "term") === isTerm)
      .sort();

  it("gives a role to each option that names columns, and to no other", () => {
    expect(declared(false)).toEqual(paths(({ kind }) => kind === "column"));
    // A SMART's tree lists the names of treatments, and not of columns.
    const texts = paths((field) => field.kind === "list" && field.item.kind === "text");
    expect(declared(true)).toEqual(texts.filter((path) => !path.startsWith("tree[]")));
  });

  it("has the columns that its shape needs", () => {
    const needed = {
      person: [],
      visit: ["id", "visit"],
      "person-period": ["id"],
      "cluster-period": ["cluster", "period"],
    };
    expect(Object.values(method.reads.roles)).toEqual(expect.arrayContaining(needed[method.reads.shape]));
  });

  it("says what it reads and what it equals in R", () => {
    expect(method.inR).toMatch(/^[A-Z`].+\.$/);
    expect(methodText(method)).toMatch(/Data\n {2}It reads one row for each[^]+In R\n/);
  });
});

it("lists for the page the learners that test a term by default", () => {
  const declared = [...estimators]
    .filter(([, method]) => isLearner(method) && method.estimand === "rules" && method.defaultTerm)
    .map(([id]) => id);
  expect([...methodsWithTerm].sort()).toEqual(declared.sort());
});
