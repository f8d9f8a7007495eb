// The names in a result, such as `winRatio` or `se.kc`, as people read them.
import { describeCell, describeRegime } from "../src/estimators/smart/names.ts";
import { structureOf, type Layout } from "../src/estimators/smart/structure.ts";
import { capitalised } from "../src/study/format.ts";
import type { Analysis } from "../src/study/results.ts";

const abbreviations = /\b(icc|cac|iac|sd|se|cv|reml|rmst|mcse)\b/g;

/** "meanEstimate" as "Mean estimate". */
const inWords = (name: string): string =>
  capitalised(
    name
      .replace(/(?<=[a-z])([A-Z][a-z]+)/g, (word) => ` ${word.toLowerCase()}`)
      .replace(/(?<=[a-z])(?=[A-Z\d])/g, " ")
      .replace(abbreviations, (letters) => letters.toUpperCase()),
  );

const corrections = new Map(
  Object.entries({
    model: "model-based",
    robust: "plain sandwich",
    md: "Mancl-DeRouen",
    kc: "Kauermann-Carroll",
    fg: "Fay-Graubard",
    mbn: "Morel-Bokossa-Neerchal",
    mr: "corrected martingale residuals (MR)",
  }),
);

function correctionLabel(name: string): string {
  const base = corrections.get(name.replace(/mr$/, ""));
  return corrections.get(name) ?? (base ? `${base} with MR` : name);
}

/** A SMART's path or regime is named by its codes, as "1,0,-1". */
function pathLabel(name: string): string {
  const cell = (["prototypical", "responders"] as const)
    .flatMap((smartType) => structureOf({ smartType }).cells)
    .find((other) => other.name === name);
  return cell ? describeCell(cell) : name;
}

function regimeMeanLabel(term: string, layout: Layout): string | undefined {
  const regime = structureOf(layout).regimes.find(({ name }) => term === `mean(${name})`);
  return regime && `Mean under ${describeRegime(regime)}`;
}

const detailNames = new Map(
  Object.entries({
    agreement: "Share treated as the best regime would",
    withinTolerance: "Chance of being within tolerance",
    value: "Mean outcome under the regime",
    optimalValue: "Mean outcome under the best regime",
    estimatedValue: "Estimated mean outcome under the regime",
    regret: "Shortfall from the best regime (regret)",
    treatedShare: "Share recommended treatment",
    cellCounts: "Number on the path",
    rejects: "Significant (1 if so)",
    chiSquare: "Chi-square",
    chiSquareP: "p of the chi-square",
  }),
);

/** What follows a dot is a name, often the user's own, and is kept as it is. */
export function detailLabel(path: string): string {
  const [head, ...rest] = path.split(".");
  const [label, name] = [detailNames.get(head) ?? inWords(head), rest.join(".")];
  const named = head === "se" ? correctionLabel(name) : head === "cellCounts" ? pathLabel(name) : name;
  return name === "" ? label : `${label}: ${named}`;
}

export const isShareDetail = (path: string): boolean =>
  /^(agreement|withinTolerance|treatedShare|censoredShare|exactPick)\b/.test(path);

const termNames = new Map(
  Object.entries({
    treatment1: "Treatment, on the event of interest",
    treatment2: "Treatment, on the competing event",
    itt: "Effect by intention to treat",
    between: "Between clusters",
    within: "Within clusters",
    joint: "Difference in the share alive and well",
    jointControl: "Alive and well, control",
    jointTreated: "Alive and well, treated",
    survivalControl: "Alive, control",
    survivalTreated: "Alive, treated",
  }),
);

const textsIn = (value: unknown): string[] =>
  typeof value === "string" ? [value] : value instanceof Object ? Object.values(value).flatMap(textsIn) : [];

/** A term that is one of the user's columns, or is built from one, keeps its spelling. */
export function termLabel(term: string, analysis: Analysis): string {
  const { method, term: followed, ...options } = analysis;
  // A cause's number may follow a column's name.
  const spellings = [term, term.replace(/\d$/, "")].map((text) => text.toLowerCase());
  if (/^treatment[12]$/.test(term) && options.treatment === "treatment") return termNames.get(term) ?? term;
  const isOwn = textsIn(options).some((text) => spellings.includes(text.toLowerCase()));
  if (isOwn) return term;
  return (
    termNames.get(term) ??
    regimeMeanLabel(term, analysis as Layout) ??
    (/^[a-z]{3}[a-zA-Z]*\d*$/.test(term) ? inWords(term) : term)
  );
}
