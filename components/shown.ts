// Which parts of the calculator a host page shows.

/** The parts of the Answer tab that a host can leave out. The banner, errors and warnings always show. */
export const figureIds = ["remarks", "check", "diagrams", "curve", "paragraph"] as const;

/** A list that is undefined means all. */
export interface Shown {
  readonly inputs?: readonly string[];
  readonly figures?: readonly string[];
  readonly tabs?: readonly string[];
}

export type Names = string | readonly string[];

/** A list, or text with spaces or commas between its names. "none" is the empty list. */
export const namesIn = (given: Names | null | undefined): string[] | undefined =>
  given === undefined || given === null
    ? undefined
    : String(given)
        .split(/[\s,]+/)
        .filter((name) => name && name !== "none");
